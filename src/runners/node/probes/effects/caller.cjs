const { fileURLToPath } = require('node:url');

/** These compile a module when a test first asks for it. They keep caches and start compilers. */
const loaders =
  /\/node_modules\/(?:@jest\/transform|tsx|ts-node|jiti|pirates|@babel\/register|@swc-node|esbuild-register)\//;

/** Which is nearer on the stack: 'project' or 'loader'. Nothing if neither is on it. */
function findCaller(root) {
  for (const file of filesOnStack()) {
    if (file.startsWith(__dirname)) continue;
    if (file.startsWith(`${root}/`) && !file.includes('/node_modules/', root.length)) return 'project';
    if (loaders.test(file)) return 'loader';
  }
  return undefined;
}

function filesOnStack() {
  const { prepareStackTrace, stackTraceLimit } = Error;
  Object.assign(Error, { prepareStackTrace: (_, sites) => sites, stackTraceLimit: 100 });
  try {
    const names = new Error().stack.map((site) => site.getFileName() ?? '');
    return names.map((name) => (name.startsWith('file:') ? fileURLToPath(name) : name));
  } catch {
    return [];
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

module.exports = { findCaller };

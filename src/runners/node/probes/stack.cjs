// Reads the stack, for the watchers of effects and of reads.
const { fileURLToPath } = require('node:url');

/** Up to `limit` frames, nearest first and without the watchers' own: V8's `site`, and the path of its `file`. */
function readStack(limit) {
  const { prepareStackTrace, stackTraceLimit } = Error;
  Object.assign(Error, { prepareStackTrace: (_, sites) => sites, stackTraceLimit: limit });
  try {
    const frames = new Error().stack.map((site) => ({ file: toPath(site.getFileName() ?? ''), site }));
    return frames.filter(({ file }) => !file.startsWith(__dirname));
  } catch {
    return [];
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

function isProjectFile(file, root) {
  return file.startsWith(`${root}/`) && !file.includes('/node_modules/', root.length);
}

function toPath(name) {
  return name.startsWith('file:') ? fileURLToPath(name) : name;
}

module.exports = { isProjectFile, readStack };

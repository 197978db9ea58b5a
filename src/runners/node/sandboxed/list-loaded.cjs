// Tells serve-in-children.mjs which files this process loaded, so that it notices when one of them is replaced.
const { openSync, writeSync } = require('node:fs');
const { fileURLToPath } = require('node:url');

const { GHOST_LOADED: list } = process.env;

if (list) {
  // A process that a test starts must keep quiet.
  delete process.env.GHOST_LOADED;
  const descriptor = openSync(list, 'a');
  process.on('exit', () => {
    const paths = [...Object.keys(require.cache), ...listScripts()];
    writeSync(descriptor, `${paths.join('\0')}\0`);
  });
}

/** Only the inspector knows of ES modules. */
function listScripts() {
  if (!process.features.inspector) return [];
  const session = new (require('node:inspector').Session)();
  const urls = [];
  session.connect();
  session.on('Debugger.scriptParsed', ({ params }) => urls.push(params.url));
  session.post('Debugger.enable');
  session.disconnect();
  return urls
    .filter((url) => url.startsWith('file:///') && !/%2f/i.test(url))
    .map((url) => fileURLToPath(url));
}

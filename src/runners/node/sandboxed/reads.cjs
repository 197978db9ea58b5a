// Notes which of the project's files a process opens.
const fs = require('node:fs');
const { syncBuiltinESMExports } = require('node:module');
const { isAbsolute, resolve, sep } = require('node:path');
const { fileURLToPath } = require('node:url');

let isWatching = false;
/** The recording that is under way. */
let current;

/** Until `stop`, which gives the paths. */
function watchReads(root) {
  current = { root, paths: new Set() };
  if (!isWatching) wrapReaders();
  isWatching = true;
  const { paths } = current;
  return {
    stop() {
      current = undefined;
      return [...paths];
    },
  };
}

/** Once, since jest's and graceful-fs's copies of these functions outlive a recording. */
function wrapReaders() {
  for (const name of ['readFile', 'readFileSync', 'open', 'openSync']) wrap(fs, name);
  for (const name of ['readFile', 'open']) wrap(fs.promises, name);
  syncBuiltinESMExports();
}

function wrap(holder, name) {
  holder[name] = new Proxy(holder[name], {
    apply(original, self, values) {
      if (current) note(values[0]);
      return Reflect.apply(original, self, values);
    },
  });
}

function note(file) {
  const address = typeof file === 'string' ? resolve(file) : file?.href;
  const path = typeof address === 'string' && toProjectFile(current.root, address);
  if (path) current.paths.add(path);
}

/** The path, if this path or URL names a file of the project that is not installed. */
function toProjectFile(root, address) {
  if (address.includes('/node_modules/')) return undefined;
  const path = address.startsWith('file:///') ? toPath(address) : address;
  return isAbsolute(path) && path.startsWith(root + sep) ? path : undefined;
}

function toPath(url) {
  try {
    return fileURLToPath(url);
  } catch {
    return '';
  }
}

module.exports = { toProjectFile, watchReads };

// Starts the worker inside a running test. jest gives each test file a realm of its own, with its own `Array`,
// `Error` and `Math`, so the worker's code is evaluated there, as the one script that the build makes of it.
const { Buffer } = require('node:buffer');
const { readFileSync } = require('node:fs');
const { createRequire } = require('node:module');
const { dirname, join } = require('node:path');
const { URL, fileURLToPath, pathToFileURL } = require('node:url');

const script = join(__dirname, '../worker/in-runner.cjs');
const probesKey = Symbol.for('ghost.probes');

/** `load` imports as the test does, and `cache` is its `require.cache`. It never settles: Ghost ends the process. */
function serveInRealm(realm, load, cache) {
  // The runner would lay these at its test, and end it.
  for (const event of ['uncaughtException', 'unhandledRejection', 'SIGINT'])
    process.removeAllListeners(event);
  refuseInterruptListeners();
  loadEsbuild();
  // A set-up file may have loaded instrumented code already.
  if (!realm[probesKey]) {
    const probes = evaluate(realm, join(__dirname, '../probes/runtime/probes.cjs'), {});
    Object.defineProperty(realm, probesKey, { value: probes });
  }
  const importMeta = {
    url: pathToFileURL(script).href,
    dirname: dirname(script),
    resolve: (name) => pathToFileURL(require.resolve(name)).href,
  };
  const requireUrl = (name) => require(name.startsWith('file:') ? fileURLToPath(name) : name);
  // A DOM replaces or hides some of Node's globals.
  const worker = evaluate(realm, script, { require: requireUrl, importMeta, process, Buffer, URL });
  worker.serveInRunner({ load, list: () => listModules(realm, cache) });
  return new Promise(() => {});
}

/** The worker interrupts a call with SIGINT. jest listens for it around each write to its cache, and then leaves it deadly. */
function refuseInterruptListeners() {
  const { on } = process;
  process.on = (event, listener) => (event === 'SIGINT' ? process : on.call(process, event, listener));
}

function evaluate(realm, path, names) {
  const module = {};
  const code = `${readFileSync(path, 'utf8')}\n//# sourceURL=${path}`;
  realm.Function('module', ...Object.keys(names), code)(module, ...Object.values(names));
  return module.exports;
}

/** Each module that the runner has loaded, as its path and its exports. */
function listModules({ __vitest_worker__: vitest }, cache) {
  const nodes = vitest?.evaluatedModules?.idToModuleMap ?? vitest?.moduleCache;
  const modules = nodes ? [...nodes] : Object.keys(cache ?? {}).map((path) => [path, cache[path]]);
  return modules.map(([path, module]) => [path, module?.exports]);
}

/** The worker strips types with it. It refuses to load beside the `Uint8Array` of vitest's jsdom. */
function loadEsbuild() {
  const { Uint8Array: replaced } = globalThis;
  globalThis.Uint8Array = Object.getPrototypeOf(Buffer);
  try {
    createRequire(require.resolve('tsx'))('esbuild');
  } finally {
    globalThis.Uint8Array = replaced;
  }
}

module.exports = { serveInRealm };

// Compiles a test file and what it imports before the recording begins. While V8 counts calls it optimizes nothing,
// and a compiler such as ts-jest's takes half as long again. jest keeps the results, and compiles whatever this misses.
const { toProjectFile } = require('../../node/sandboxed/reads.cjs');

/** An import in compiled code, such as `const cart_1 = require("./cart");`. One inside a function may never run. */
const topLevelRequire = /^(?=\S).*?\brequire\(["']([^"']+)["']\)/gm;
/** As in `jest.mock("./cart", () => …)`, after which the module is not loaded. */
const mockWithFactory = /\.mock\(["']([^"']+)["'],/g;

/** `runtime` and `resolver` are jest's. */
function compileAhead(entries, { root, runtime, resolver }) {
  const files = new Set(entries);
  const mocked = new Set();
  const resolveAll = (file, code, pattern) =>
    [...code.matchAll(pattern)].flatMap(([, name]) => resolve(resolver, file, name));
  for (const file of files) {
    if (mocked.has(file) || !toProjectFile(root, file) || file.endsWith('.json')) continue;
    const code = compile(runtime, file);
    for (const path of resolveAll(file, code, mockWithFactory)) mocked.add(path);
    for (const path of resolveAll(file, code, topLevelRequire)) files.add(path);
  }
}

/** jest meets the same error when it loads the file, and reports it then. */
function compile(runtime, file) {
  try {
    if (runtime.unstable_shouldLoadAsEsm(file)) return '';
    return runtime.transformCache ? runtime.transformCache.transform(file) : runtime.transformFile(file);
  } catch {
    return '';
  }
}

function resolve(resolver, file, name) {
  try {
    return [resolver.resolveStubModuleName(file, name) ?? resolver.resolveModule(file, name)];
  } catch {
    return [];
  }
}

module.exports = { compileAhead };

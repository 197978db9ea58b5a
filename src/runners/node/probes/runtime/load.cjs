// This text is copied, on one line, into instrumented files and into tests.
// biome-ignore lint/correctness/noUnusedVariables: the copy calls it
function loadProbes(path) {
  const key = Symbol.for('ghost.probes');
  if (!globalThis[key]) {
    // Module mocks do not reach `getBuiltinModule`, but spies on `readFileSync` do.
    const fs = process.getBuiltinModule('fs');
    const bytes = new Uint8Array(65536);
    const file = fs.openSync(path);
    const length = fs.readvSync(file, [bytes]);
    fs.closeSync(file);
    const code = process.getBuiltinModule('buffer').Buffer.from(bytes).toString('utf8', 0, length);
    const module = {};
    Function('module', `${code}\n//# sourceURL=ghost-probes`)(module);
    Object.defineProperty(globalThis, key, { value: module.exports });
  }
  return globalThis[key];
}

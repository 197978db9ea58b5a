// Is appended to each probed source. Logs which test file runs a statement.
// biome-ignore lint/correctness/noUnusedVariables: the calls are inserted into that source
function logSlipProbe(log, probe) {
  const testFile = globalThis.__vitest_worker__?.filepath ?? globalThis.expect?.getState?.().testPath;
  const line = `${probe}\t${testFile ?? findTestFileOnStack() ?? ''}\n`;
  logSlipProbe.logged ??= new Set();
  if (logSlipProbe.logged.has(line)) return;
  logSlipProbe.logged.add(line);
  process.getBuiltinModule('node:fs').appendFileSync(log, line);
}

// Mocha does not tell. A frame reads "at Context.<anonymous> (/app/test/user.test.js:12:3)".
function findTestFileOnStack() {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 100;
  const { stack } = new Error();
  Error.stackTraceLimit = limit;
  return stack.match(/\/[^\s():]+\.(test|spec)\.\w+(?=:)/)?.[0];
}

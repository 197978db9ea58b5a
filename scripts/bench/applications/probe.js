// Is appended to each probed source. Logs which test file runs a statement, where the runner tells.
// biome-ignore lint/correctness/noUnusedVariables: the calls are inserted into that source
function logSlipProbe(log, probe) {
  const testFile = globalThis.__vitest_worker__?.filepath ?? globalThis.expect?.getState?.().testPath ?? '';
  const line = `${probe}\t${testFile}\n`;
  logSlipProbe.logged ??= new Set();
  if (logSlipProbe.logged.has(line)) return;
  logSlipProbe.logged.add(line);
  process.getBuiltinModule('node:fs').appendFileSync(log, line);
}

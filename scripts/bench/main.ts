export {};

const benchmarks = new Map<string, () => Promise<{ run(args: string[]): Promise<void> }>>([
  ['applications', () => import('./applications/applications.js')],
  ['backfill', () => import('./backfill/backfill.js')],
  ['bugs', () => import('./bugs/bugs.js')],
  ['coverage', () => import('./coverage/coverage.js')],
  ['fixes', () => import('./fixes/fixes.js')],
  ['latency', () => import('./latency/latency.js')],
  ['page', () => import('./page/page.js')],
  ['recording', () => import('./recording/recording.js')],
  ['scale', () => import('./scale/scale.js')],
  ['selection', () => import('./selection.js')],
  ['soak', () => import('./soak/soak.js')],
  ['symbols', () => import('./symbols.js')],
  ['toolchains', () => import('./toolchains/toolchains.js')],
  ['prompts', () => import('./prompts.js')],
]);

const [name = '', ...args] = process.argv.slice(2);
const load = benchmarks.get(name);
if (!load) {
  console.error(
    `Usage: npm run bench -- <${[...benchmarks.keys()].join(' | ')}> [options]\ndocs/benchmarks.md lists the options.`,
  );
  process.exit(2);
}
await (await load()).run(args);

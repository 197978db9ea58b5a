import { copyFileSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { confined } from '../confined.js';
import { type Ghost, scratchFolder, writeFiles } from '../installed.js';
import { sum, timed } from '../table.js';
import { nodeTools } from '../tools.js';
import { type Measurement, type Mutation, passesOf, type Steps, summaryOf } from './measurement.js';
import { prepare, type Subject } from './subjects.js';

const packages = ['vitest@4', 'nyc@17', '@stryker-mutator/core@9', '@stryker-mutator/vitest-runner@9'];
const vitest = [
  'node',
  'node_modules/vitest/vitest.mjs',
  'run',
  '--configLoader',
  'runner',
  '--no-cache',
  '--pool',
  'threads',
];

export interface NpmMeasurement extends Measurement {
  statements: number;
  branches: number;
}

export async function measureNpm(ghost: Ghost, subject: Subject, steps: Steps): Promise<NpmMeasurement> {
  const tools = await nodeTools('coverage-node', packages);
  const { root, files } = await prepare(subject);
  const [events, seconds] = await timed(() => ghost(root, 'generate', ...files));
  console.error(`${subject.name}: ${root}`);
  mkdirSync(join(root, 'node_modules'), { recursive: true });
  for (const name of readdirSync(tools).filter((one) => !existsSync(join(root, 'node_modules', one))))
    symlinkSync(join(tools, name), join(root, 'node_modules', name));
  return {
    ...summaryOf(root, events, seconds),
    ...(await coverageOf(root, files)),
    passes: await passesOf(steps, () => confined(root, vitest)),
    mutation: steps.mutants ? await mutationOf(root, files) : undefined,
  };
}

/** By istanbul, as the published figures are. It counts statements, where c8 counts lines, comments included. */
async function coverageOf(
  project: string,
  files: string[],
): Promise<{ statements: number; branches: number }> {
  const root = scratchFolder('istanbul');
  cpSync(project, root, { recursive: true, verbatimSymlinks: true });
  copyFileSync(new URL('dump-coverage.mjs', import.meta.url), join(root, 'dump-coverage.mjs'));
  writeFiles(root, {
    'vitest.config.mjs': "export default { test: { setupFiles: ['dump-coverage.mjs'] } };",
    '.nycrc.json': JSON.stringify({ include: files, 'es-modules': true }),
  });
  const nyc = ['node', 'node_modules/nyc/bin/nyc.js'];
  // A file that no test loads counts too.
  await confined(root, [...nyc, '--all', '--silent=true', 'node', '--version']);
  await confined(root, [...nyc, 'instrument', '--in-place', '.']);
  await confined(root, vitest);
  await confined(root, [...nyc, 'report', '--reporter', 'json-summary', '--reporter', 'json']);
  console.error(`  istanbul: ${root}`);
  const { total, ...byFile } = JSON.parse(readFileSync(join(root, 'coverage/coverage-summary.json'), 'utf8'));
  const missing = files.filter((file) => !byFile[join(root, file)]);
  if (missing.length > 0) throw new Error(`istanbul left out ${missing.join(', ')} in ${root}`);
  return { statements: total.statements.pct / 100, branches: total.branches.pct / 100 };
}

/** Every other stretch of a hundred lines, which halves the time. A short file is one stretch. */
function stretchesOf(root: string, files: string[]): string[] {
  const stretches = files.flatMap((file) => {
    const { length } = readFileSync(join(root, file), 'utf8').split('\n');
    return Array.from(
      { length: Math.ceil(length / 100) },
      (_, at) => `${file}:${100 * at + 1}-${Math.min(100 * at + 100, length)}`,
    );
  });
  return stretches.filter((_, at) => at % 2 === 0);
}

async function mutationOf(root: string, files: string[]): Promise<Mutation> {
  const settings = {
    testRunner: 'vitest',
    plugins: ['@stryker-mutator/vitest-runner'],
    vitest: { related: false },
    mutate: stretchesOf(root, files),
    inPlace: true,
    ignoreStatic: true,
    concurrency: 2,
    timeoutMS: 2000,
    reporters: ['json'],
  };
  writeFiles(root, { 'stryker.config.json': JSON.stringify(settings) });
  const { passed, output } = await confined(root, [
    'node',
    'node_modules/@stryker-mutator/core/bin/stryker.js',
    'run',
  ]);
  if (!passed) throw new Error(`Stryker failed in ${root}:\n${output.slice(-2000)}`);
  const report: { files: Record<string, { mutants: { status: string }[] }> } = JSON.parse(
    readFileSync(join(root, 'reports/mutation/mutation.json'), 'utf8'),
  );
  const count = (...statuses: string[]) =>
    sum(
      Object.values(report.files).map(
        ({ mutants }) => mutants.filter(({ status }) => statuses.includes(status)).length,
      ),
    );
  return { killed: count('Killed', 'Timeout'), covered: count('Killed', 'Timeout', 'Survived') };
}

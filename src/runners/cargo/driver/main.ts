// In the sandbox: builds and runs the tests of Rust files.
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { listAncestors } from '../../../languages/paths.js';
import { mayHaveExamples } from '../../../languages/rust/examples.js';
import { isTrial, mayBeGhosts } from '../../../project/ghost-files.js';
import { type DriverJob, type DriverReport, drive, isSelected, selectedTests } from '../../driver/job.js';
import {
  type BuildContext,
  build,
  type CargoUncompiled,
  checkExamples,
  explainBuildFailure,
} from './build.js';
import { BuildFolder } from './build-folder.js';
import { Cargo, type CargoDetails } from './cargo.js';
import { runDocTests } from './doc-tests.js';
import { findLeftOut } from './left-out.js';
import { FileRunner } from './run-file.js';
import { holds, type Package, readPackage } from './targets.js';

/** An example is compiled in the time that it has. */
const leastDocLimitMs = 40_000;

const docSuite = 'docs';

const settings = {
  CARGO_NET_OFFLINE: 'true',
  CARGO_TERM_COLOR: 'never',
  CARGO_TERM_QUIET: 'false',
  CARGO_CACHE_AUTO_CLEAN_FREQUENCY: 'never',
  CARGO_PROFILE_DEV_DEBUG: 'line-tables-only',
  CARGO_PROFILE_TEST_DEBUG: 'line-tables-only',
  // Only for panics: an error that carried a backtrace would print differently.
  RUST_BACKTRACE: process.env.GHOST_MUTANT ? '0' : '1',
  RUST_LIB_BACKTRACE: '0',
};

// The driver ends what hangs by itself: one program holds the tests of many files, and rustdoc tells of no start.
await drive<CargoDetails>((job, files, report) => report.building(() => runPackage(job, files, report)));

async function runPackage(
  job: DriverJob<CargoDetails>,
  files: string[],
  report: DriverReport,
): Promise<void> {
  const { cargo, host } = job.details;
  Object.assign(process.env, settings, { PATH: `${dirname(cargo)}${delimiter}${process.env.PATH}` });
  // Such as sccache, which needs its server. An empty one also has cargo ask the compiler about itself at each call.
  if (mayNameWrapper(job.folder)) process.env.RUSTC_WRAPPER = '';
  const found = await readPackage(job.details);
  if (typeof found === 'string') {
    for (const file of files) report.refuse(file, explainBuildFailure([found]));
    return;
  }
  const { workspace, features } = found;
  const crates = found.crates.filter(({ requiredFeatures }) =>
    requiredFeatures.every((name) => features.enabled.has(name)),
  );
  const folder = await BuildFolder.take(job, workspace);
  try {
    const context = {
      root: job.root,
      cargo: new Cargo(cargo, folder.env, workspace, features.flags),
      ledger: folder.ledger,
      host,
      crates,
    };
    const failed = await runFiles(context, found, folder, job.details, files, report);
    if (failed) report.send({ type: 'uncompiled', ...failed.uncompiled });
  } finally {
    folder.close();
  }
}

function mayNameWrapper(folder: string): boolean {
  const configurations = listAncestors(folder).flatMap((one) => [
    join(one, '.cargo/config.toml'),
    join(one, '.cargo/config'),
  ]);
  const texts = configurations.filter(existsSync).map((file) => readFileSync(file, 'utf8'));
  return [...Object.keys(process.env), ...texts].some((text) => /rustc.wrapper|^\s*include\b/im.test(text));
}

async function runFiles(
  context: BuildContext,
  found: Package,
  folder: BuildFolder,
  details: CargoDetails,
  files: string[],
  report: DriverReport,
): Promise<CargoUncompiled | undefined> {
  const wanted = context.crates.filter((crate) => crate.hasTests && files.some((file) => holds(crate, file)));
  const library = context.crates.find(({ hasDocTests }) => hasDocTests);
  const documented = files.filter((file) => library && holds(library, file) && wantsExamples(file));
  const programs = await build(context, wanted);
  if ('uncompiled' in programs) return programs;
  const whole = files.filter((file) => !isTrial(file) && !selectedTests(file));
  const features = { ...found.features, enabled: new Set([...found.features.enabled, ...programs.features]) };
  for (const file of whole) {
    const leftOut = findLeftOut(found.crates, features, file);
    if (leftOut) report.send({ type: 'left-out', ...leftOut });
  }
  // Once for the package, in a file of the person's.
  const personsFile = whole.find((file) => !mayBeGhosts(file));
  const broken = personsFile && (await checkExamples(context));
  if (personsFile && broken) report.failFile(personsFile, broken);
  for (const [{ name }, launch] of programs.launches)
    if (isTrial(name)) launch.executable = folder.keep(launch.executable);
  // Trials take long with their mutants. Other tests run in place, where they find the package's programs.
  if (files.every(isTrial)) folder.release();

  for (const file of files) {
    const error = programs.refused.get(file);
    if (error) report.refuse(file, error);
  }
  const runnable = files.filter((file) => !programs.refused.has(file));
  await new FileRunner(context, programs, details, report).run(runnable);
  const waiting = runnable.filter((file) => documented.includes(file));
  for (const file of runnable) report.send({ type: waiting.includes(file) ? 'pause' : 'done', file });
  if (!library || waiting.length === 0) return undefined;
  const limitMs = Math.max(leastDocLimitMs, 2000 * details.limitSeconds);
  const examples = await runDocTests(context, library, waiting, limitMs);
  if ('uncompiled' in examples) return examples;
  if (!Array.isArray(examples)) {
    for (const file of waiting) report.refuse(file, examples);
    return undefined;
  }
  const results = examples.map((example) => ({ ...example, suite: [docSuite] })).filter(isSelected);
  for (const file of waiting) {
    for (const result of results) if (result.file === file) report.send({ type: 'result', ...result });
    report.send({ type: 'done', file });
  }
  return undefined;
}

function wantsExamples(file: string): boolean {
  const isAsked = selectedTests(file)?.some(([suite]) => suite === docSuite) ?? true;
  return isAsked && mayHaveExamples(readFileSync(file, 'utf8'));
}

// Builds the programs of tests, and tells a fault of a test from one of the source.
import { fileURLToPath } from 'node:url';
import { groupBy } from '../../../project/collections.js';
import { summariseErrors } from '../../driver/job.js';
import type { RunnerError } from '../../process/runner-message.js';
import type { Cargo, CargoResult, CrateError, TestProgram } from './cargo.js';
import { explainBuildFailure, type FileError } from './errors.js';
import { withTrueTimes } from './freshness.js';
import { isTestCode, isTestFile, SourceFile } from './source-file.js';
import { type Crate, toTargetFlag } from './targets.js';

export interface BuildContext {
  root: string;
  cargo: Cargo;
  ledger: string;
  host: string;
  /** All of the package's. */
  crates: Crate[];
}

export interface Programs {
  launches: Map<Crate, TestProgram>;
  /** The package's features that they have. */
  features: string[];
  /** The files that cannot run. */
  refused: Map<string, FileError>;
  /** The tests that were taken out, so that the others compile. */
  removed: { file: string; name: string; suite: string[]; error: FileError }[];
}

export type CargoUncompiled = { uncompiled: Pick<RunnerError, 'message' | 'frames'> };

const runner = JSON.stringify([process.execPath, fileURLToPath(new URL('tell-launch.js', import.meta.url))]);

/** Test code that does not compile is taken out, until the rest does. */
export async function build(context: BuildContext, wanted: Crate[]): Promise<Programs | CargoUncompiled> {
  const programs: Programs = { launches: new Map(), features: [], refused: new Map(), removed: [] };
  const refuse = (crate: Crate, error: FileError) => {
    for (const { file } of crate.modules) if (!programs.refused.has(file)) programs.refused.set(file, error);
  };
  for (let left = wanted; left.length > 0; ) {
    const built = await withTrueTimes(context.root, context.ledger, () => compile(context, left));
    const blocked = built.ok ? undefined : findSourceFault(context, built);
    if (blocked && 'uncompiled' in blocked) return blocked;
    if (blocked || built.ok) {
      programs.features = built.features;
      for (const crate of left) {
        const launch = built.launches.get(crate.root);
        if (launch) programs.launches.set(crate, launch);
        else refuse(crate, blocked ?? explainBuildFailure(built.lines));
      }
      break;
    }
    const stuck = new Set<string>();
    for (const [file, errors] of groupBy(built.errors, (error) => error.file))
      if (!takeOut(context, file, errors, programs)) for (const { target } of errors) stuck.add(target);
    const faulty = left.filter(({ root }) => stuck.has(root));
    for (const crate of stuck.size > 0 && faulty.length === 0 ? left : faulty) {
      const own = built.errors.filter(({ target }) => faulty.length === 0 || target === crate.root);
      refuse(crate, toCompileFailure(own));
      left = left.filter((one) => one !== crate);
    }
  }
  return programs;
}

/** Nothing if all errors are in test code. */
export function findSourceFault(
  { root, crates }: BuildContext,
  { errors, lines }: CargoResult,
): CargoUncompiled | FileError | undefined {
  const inSource = errors.filter((error) => !isTestCode(crates, error));
  if (errors.length === 0 || inSource.some(({ target }) => !target.startsWith(`${root}/`)))
    return explainBuildFailure(lines, inSource);
  return inSource.length > 0 ? { uncompiled: summariseErrors(inSource) } : undefined;
}

async function compile({ cargo, host, crates }: BuildContext, wanted: Crate[]): Promise<CargoResult> {
  const setting = `--config=target.${JSON.stringify(host)}.runner=${runner}`;
  const built = await cargo.run(['test', setting, ...wanted.map(toTargetFlag)]);
  const untried = wanted.filter(
    ({ kind, root }) => kind === 'test' && !built.errors.some(({ target }) => target === root),
  );
  const goesOn = built.errors.length > 0 && built.errors.every((error) => isTestCode(crates, error));
  if (!goesOn || untried.length === 0) return built;
  // `cargo test` stops at the first target that fails, which would cost a turn for each.
  const more = await cargo.run(['build', '--profile=test', '--keep-going', ...untried.map(toTargetFlag)]);
  return { ...built, errors: [...built.errors, ...more.errors] };
}

/** The tests that have the errors, or else all the file's test code. False if its crate cannot do without. */
function takeOut(
  { root, crates }: BuildContext,
  file: string,
  errors: CrateError[],
  programs: Programs,
): boolean {
  const source = new SourceFile(file);
  const { tests } = source;
  const byTest = groupBy(errors, ({ line }) =>
    source.findEnclosingItems(line).findLast((item) => tests.includes(item)),
  );
  const faulty = tests.filter((test) => byTest.has(test));
  if (!byTest.has(undefined)) {
    for (const test of faulty) {
      const around = source.items.filter((one) => one.items && one.start < test.start && test.end < one.end);
      const error = toCompileFailure(byTest.get(test) ?? []);
      programs.removed.push({ file, name: test.name, suite: around.map(({ name }) => name), error });
    }
    return source.blank(faulty, root);
  }
  programs.refused.set(file, toCompileFailure(errors));
  if (!isTestFile(crates, file))
    return source.blank(
      source.items.filter(({ isForTests }) => isForTests),
      root,
    );
  const isLeaf = tests.length > 0 && !crates.some((crate) => crate.root === file);
  return isLeaf && source.blank([{ start: 0, end: source.text.length }], root);
}

const toCompileFailure = (errors: CrateError[]): FileError => ({
  ...summariseErrors(errors),
  type: 'CompileError',
});

// Builds the programs of tests, and tells whether a failure is a test's, the source's or the machine's.
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { groupBy } from '../../../project/collections.js';
import { type CompileError, type ErrorSummary, type FileError, summariseErrors } from '../../driver/job.js';
import type { RunnerError } from '../../process/runner-message.js';
import { withTrueTimes } from './build-folder.js';
import type { Cargo, CargoResult, CrateError, TestProgram } from './cargo.js';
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

export type CargoUncompiled = { uncompiled: ErrorSummary };

const awk = '/usr/bin/awk';
const findScript = (name: string): string => fileURLToPath(new URL(name, import.meta.url));
const runner = JSON.stringify(
  existsSync(awk)
    ? [awk, '-f', findScript('tell-launch.awk')]
    : [process.execPath, findScript('tell-launch.js')],
);

/** For a build that fails through no fault of the code. */
const remedies: [RegExp, string][] = [
  [
    /requires rustc|rustc [\d.]+ is not supported|feature `edition\d+` is required|lock file version/,
    'This package or a dependency asks for a newer Rust than is installed. Run `rustup update`.',
  ],
  [
    /offline|no matching package named|failed to (download|unpack)|Read-only file system/,
    'A crate is not downloaded, and Ghost builds offline. Run `cargo fetch`.',
  ],
  [
    /failed to find a workspace root|failed to read `[^`]*Cargo\.toml`/,
    'A package or the workspace lies outside the project, where the sandbox hides it. Name its folder in GHOST_SANDBOX_READ.',
  ],
  [/linker `.*` not found/, 'Rust needs a linker. Install a C compiler, such as gcc.'],
  [
    /failed to run custom build command/,
    'A build script failed. Install what it needs; it has no network here, and GHOST_SANDBOX_ENV and GHOST_SANDBOX_READ can show it more.',
  ],
];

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

/** `cargo test` fails if one in examples/ does not compile. Only a check: linking would hold up every save. */
export async function checkExamples(context: BuildContext): Promise<RunnerError | undefined> {
  const { root, ledger, cargo, crates } = context;
  const roots = crates.filter(({ kind, hasTests }) => kind === 'example' && !hasTests).map((one) => one.root);
  if (roots.length === 0) return undefined;
  const checked = await withTrueTimes(root, ledger, () => cargo.run(['check', '--examples']));
  const errors = checked.errors.filter(({ target }) => roots.includes(target));
  if (errors.length === 0) return undefined;
  const { message, frames } = summariseErrors(errors);
  return {
    assertion: false,
    message: `\`cargo test\` fails, since an example does not compile: ${message}`,
    frames,
  };
}

export function explainBuildFailure(printed: string[], errors: CompileError[] = []): FileError {
  const output = [...printed, summariseErrors(errors).message].join('\n');
  const message = output.slice(Math.max(0, output.search(/^error/m)));
  const remedy = remedies.find(([sign]) => sign.test(message))?.[1];
  return {
    message,
    frames: [],
    environment: remedy ?? 'Run `cargo test` in this package, and fix what it reports.',
  };
}

import { fileURLToPath } from 'node:url';
import { groupBy } from '../../../project/group-by.js';
import { summaryOf } from '../../driver/compile-errors.js';
import type { RunnerError } from '../../process/runner-message.js';
import type { Built, Cargo, CrateError, Launch } from './cargo.js';
import { environmentFault, type Refusal } from './errors.js';
import { withTrueTimes } from './freshness.js';
import { isTestCode, isTestFile, SourceFile } from './source-file.js';
import { type Crate, selectorOf } from './targets.js';

export interface SourceContext {
  root: string;
  cargo: Cargo;
  ledger: string;
  host: string;
  /** All of the package's. */
  crates: Crate[];
}

export interface Programs {
  launches: Map<Crate, Launch>;
  /** The package's features that they have. */
  features: string[];
  /** The files that cannot run. */
  refused: Map<string, Refusal>;
  /** The tests that were taken out, so that the others compile. */
  removed: { file: string; name: string; suite: string[]; error: Refusal }[];
}

export type Uncompiled = { uncompiled: Pick<RunnerError, 'message' | 'frames'> };

const runner = JSON.stringify([process.execPath, fileURLToPath(new URL('tell-launch.js', import.meta.url))]);

/** Test code that does not compile is taken out, until the rest does. */
export async function build(context: SourceContext, wanted: Crate[]): Promise<Programs | Uncompiled> {
  const programs: Programs = { launches: new Map(), features: [], refused: new Map(), removed: [] };
  const refuse = (crate: Crate, error: Refusal) => {
    for (const { file } of crate.modules) if (!programs.refused.has(file)) programs.refused.set(file, error);
  };
  for (let left = wanted; left.length > 0; ) {
    const built = await withTrueTimes(context.root, context.ledger, () => compile(context, left));
    const blocked = built.ok ? undefined : faultOfSource(context, built);
    if (blocked && 'uncompiled' in blocked) return blocked;
    if (blocked || built.ok) {
      programs.features = built.features;
      for (const crate of left) {
        const launch = built.launches.get(crate.root);
        if (launch) programs.launches.set(crate, launch);
        else refuse(crate, blocked ?? environmentFault(built.lines));
      }
      break;
    }
    const stuck = new Set<string>();
    for (const [file, errors] of groupBy(built.errors, (error) => error.file))
      if (!takeOut(context, file, errors, programs)) for (const { target } of errors) stuck.add(target);
    const faulty = left.filter(({ root }) => stuck.has(root));
    for (const crate of stuck.size > 0 && faulty.length === 0 ? left : faulty) {
      const own = built.errors.filter(({ target }) => faulty.length === 0 || target === crate.root);
      refuse(crate, refusalOf(own));
      left = left.filter((one) => one !== crate);
    }
  }
  return programs;
}

/** Nothing if all errors are in test code. */
export function faultOfSource(
  { root, crates }: SourceContext,
  { errors, lines }: Built,
): Uncompiled | Refusal | undefined {
  const inSource = errors.filter((error) => !isTestCode(crates, error));
  if (errors.length === 0 || inSource.some(({ target }) => !target.startsWith(`${root}/`)))
    return environmentFault(lines, inSource);
  return inSource.length > 0 ? { uncompiled: summaryOf(inSource) } : undefined;
}

async function compile({ cargo, host, crates }: SourceContext, wanted: Crate[]): Promise<Built> {
  const setting = `--config=target.${JSON.stringify(host)}.runner=${runner}`;
  const built = await cargo.run(['test', setting, ...wanted.map(selectorOf)]);
  const untried = wanted.filter(
    ({ kind, root }) => kind === 'test' && !built.errors.some(({ target }) => target === root),
  );
  const goesOn = built.errors.length > 0 && built.errors.every((error) => isTestCode(crates, error));
  if (!goesOn || untried.length === 0) return built;
  // `cargo test` stops at the first target that fails, which would cost a turn for each.
  const more = await cargo.run(['build', '--profile=test', '--keep-going', ...untried.map(selectorOf)]);
  return { ...built, errors: [...built.errors, ...more.errors] };
}

/** The tests that have the errors, or else all the file's test code. False if its crate cannot do without. */
function takeOut(
  { root, crates }: SourceContext,
  file: string,
  errors: CrateError[],
  programs: Programs,
): boolean {
  const source = new SourceFile(file);
  const { tests } = source;
  const byTest = groupBy(errors, ({ line }) => source.itemsAt(line).findLast((item) => tests.includes(item)));
  const faulty = tests.filter((test) => byTest.has(test));
  if (!byTest.has(undefined)) {
    for (const test of faulty) {
      const around = source.items.filter((one) => one.items && one.start < test.start && test.end < one.end);
      const error = refusalOf(byTest.get(test) ?? []);
      programs.removed.push({ file, name: test.name, suite: around.map(({ name }) => name), error });
    }
    return source.blank(faulty, root);
  }
  programs.refused.set(file, refusalOf(errors));
  if (!isTestFile(crates, file))
    return source.blank(
      source.items.filter(({ isForTests }) => isForTests),
      root,
    );
  const isLeaf = tests.length > 0 && !crates.some((crate) => crate.root === file);
  return isLeaf && source.blank([{ start: 0, end: source.text.length }], root);
}

const refusalOf = (errors: CrateError[]): Refusal => ({ ...summaryOf(errors), type: 'CompileError' });

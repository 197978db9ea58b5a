// Refuses tests for what their code would do on another machine, and for what importing it does.
import type { SourceContext } from '../analyse/source-context.js';
import type { Attempt, StackPlace } from '../contracts/attempts.js';
import { type Declaration, isSymbol } from '../contracts/code-model.js';
import type { Candidate } from '../contracts/generator.js';
import type { TestCode } from '../contracts/test-syntax.js';
import { GhostError } from '../project/error.js';
import { isTrial, mayBeGhosts } from '../project/ghost-files.js';
import { groupByFile, runInTrialFiles } from '../runners/try-out.js';
import { type CodeUnit, explainLook, type FileChanges, openFileChanges } from './file-changes.js';
import { copyTest } from './instrumented-source.js';
import { lastTest, type Rounds } from './stability.js';

/** No test of the module can be kept, since each would import it. */
export class ImportEffectError extends GhostError {
  constructor(effect: string) {
    super(
      'import-effect',
      `${effect}.\nEvery run of a test would do so. Move that into a function, or into a block that runs only when the file is the program.`,
    );
  }
}

/** The rounds' refusals, one for each candidate, and those that its attempts add. Throws an `ImportEffectError`. */
export async function refuseAttempts(
  context: SourceContext,
  candidates: Candidate[],
  { refusals, attempts: { byTest, outside } }: Rounds,
): Promise<Rounds['refusals']> {
  if (outside.length === 0 && byTest.flat().length === 0) return refusals;
  const changes = await openFileChanges(context);
  const tests = candidates.map(({ test }) => test);
  const onImport = await findImportEffect(context, changes, tests, outside);
  if (onImport) throw new ImportEffectError(onImport);
  return candidates.map(
    (candidate, at) => refusals[at] ?? findHarmfulLook(context, changes, candidate, byTest[at] ?? []),
  );
}

function findHarmfulLook(
  context: SourceContext,
  changes: FileChanges,
  candidate: Candidate,
  attempts: Attempt[],
): string | undefined {
  // What the person's own fixtures and hooks look at, they look at for every test.
  const looks = attempts.filter(({ places }) => !isPersonsTestCode(context, places.at(-1)));
  const [first] = looks;
  if (!first) return undefined;
  const called = changes.find([candidate.symbol, ...listNamed(context, changes, candidate)], 'anything');
  if (called) return explainLook(first.text, called);
  // A framework runs more than the test names, such as middleware.
  for (const { text, places } of looks) {
    const change = changes.find(listRunning(context, places), 'calls');
    if (change) return explainLook(text, change);
  }
  return undefined;
}

/** The declarations that a test imports or names as members. A harness's application is not among them. */
function listNamed(
  { served }: SourceContext,
  changes: FileChanges,
  { test, symbol }: Candidate,
): Declaration[] {
  const harness = served?.get(symbol.name);
  const imports = test.imports.filter(({ local }) => !harness?.imports.some((one) => one.local === local));
  const imported = new Set(imports.map(({ name, local }) => name ?? local));
  const members = new Set([test.code, ...test.support].join('\n').match(/(?<=\.)[\w$]+/g));
  return changes.loaded.filter(
    (one) => imported.has(one.name) || (isSymbol(one) && members.has(one.ownName)),
  );
}

/** The functions on the stack. If the outermost has no name, a module was being loaded. */
function listRunning({ index }: SourceContext, places: StackPlace[]): CodeUnit[] {
  return places.flatMap(({ file, name }, at): CodeUnit[] => {
    const model = index.graph.file(file);
    if (!model || model.test) return [];
    const named = model.symbols.filter(({ ownName }) => ownName === name);
    return named.length === 0 && at === places.length - 1 ? [file] : named;
  });
}

/**
 * No stack tells a set-up file's import from a test's under every runner. So a test that imports nothing runs too, and
 * what happens beside it happens whether or not Ghost's tests are there.
 */
async function findImportEffect(
  context: SourceContext,
  changes: FileChanges,
  tests: TestCode[],
  outside: Attempt[],
): Promise<string | undefined> {
  const listEffects = (attempts: Attempt[]) =>
    attempts.flatMap((attempt) => explainImportEffect(context, changes, attempt) ?? []);
  const suspected = listEffects(outside);
  if (suspected.length === 0 || tests.length === 0) return undefined;
  const nothing = {
    imports: [],
    setup: [],
    expression: '0',
    expected: { kind: 'equals' as const, value: '0' },
  };
  const idle = context.syntax.fromCase('idle', nothing, context.placement.dialect);
  const anyway = new Set(listEffects(await watchOutsideTests(context, [idle])).map(withoutDetails));
  const isNew = (effect: string) => !anyway.has(withoutDetails(effect));
  if (!suspected.some(isNew)) return undefined;
  // The gate's run also held tests without a label, whose doings read like an import's.
  return listEffects(await watchOutsideTests(context, tests)).find(isNew);
}

function explainImportEffect(
  context: SourceContext,
  changes: FileChanges,
  { kind, text, places }: Attempt,
): string | undefined {
  const module = places.at(-1)?.file;
  if (!module || places.some(({ file }) => isTrial(file) || context.index.graph.file(file)?.test))
    return undefined;
  const cause = `when ${module} is imported, ${text}`;
  if (kind === 'effect') return cause;
  const change = changes.find(listRunning(context, places), 'calls');
  return change && explainLook(cause, change);
}

/** Such as the time in the name of a log, which differs from run to run. */
function withoutDetails(effect: string): string {
  return effect.replace(/\d+/g, '');
}

async function watchOutsideTests(context: SourceContext, tests: TestCode[]): Promise<Attempt[]> {
  const probes = await context.language.probes();
  const labelled = tests.map((test, at) => copyTest(context, probes, test, { label: `t${at}` }));
  const groups = groupByFile(context.syntax, labelled).map((group) => [
    ...group,
    ...lastTest(context, probes),
  ]);
  const { toolchain } = context.runEnvironment;
  const { attempts } = await runInTrialFiles(context, groups, {
    env: (box) => toolchain.watchEnvironment?.(box) ?? {},
  });
  return attempts.get('') ?? [];
}

function isPersonsTestCode({ index }: SourceContext, place: StackPlace | undefined): boolean {
  return place !== undefined && Boolean(index.graph.file(place.file)?.test) && !mayBeGhosts(place.file);
}

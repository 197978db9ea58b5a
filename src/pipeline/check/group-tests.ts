// Sorts the selected test files by their runners, with Ghost's own files as the write lane will leave them.

import type { SourceContext } from '../../analyse/source-context.js';
import { withLayer } from '../../analyse/source-context.js';
import type { Emit } from '../../contracts/events.js';
import type { RunEnvironment, Toolchain } from '../../contracts/runner.js';
import type { Layer } from '../../contracts/sandbox.js';
import type { TestGroup } from '../../judge/evidence/examined.js';
import { GhostError } from '../../project/error.js';
import { configuredCommand, startsRunner } from '../../runners/command/detect.js';
import { changeSuite } from '../../suite/change-suite.js';
import { applyChange } from '../../suite/changed-text.js';
import { parseSuiteFile } from '../../suite/suite.js';
import type { RunOptions } from '../open-context.js';
import { openRunEnvironment, openSuiteContext } from '../open-context.js';
import { findOutdatedTests, renameClashingTests } from '../outdated-tests.js';
import type { Session } from '../session.js';
import type { CheckRequest } from './request.js';
import { setAsideConflicts } from './set-aside-conflicts.js';

export interface GroupedTests {
  groups: TestGroup[];
  /** How many outdated tests were left out, by test file. */
  outdated: Map<string, number>;
  problems: GhostError[];
}

/** Code here is input for tests, in any language, so it is no fault that nothing can run it. */
const amongFixtures = /(^|\/)(fixtures?|__fixtures__|testdata)\//i;

/** `groupTests` for a check, which also tells or mends what would fail the person's own test command. */
export async function prepareGroups(
  session: Session,
  { occasion, changed, signal, asSaved, onSelected }: CheckRequest,
  selected: string[],
  unindexed: Map<string, Toolchain>,
): Promise<GroupedTests & { partlyTested: Set<string> }> {
  const { files, problems, partlyTested } = setAsideConflicts(session, selected, changed);
  const grouped = await groupTests(session, files, { signal, asSaved }, unindexed);
  // `generate` has said by now why it could not mend them.
  if (occasion !== 'generate') grouped.problems.push(...problems);
  const mayWrite = occasion !== 'check';
  for (const [file, count] of mayWrite ? [] : grouped.outdated) {
    const message = `${file} has tests of code, examples or first drafts that are gone, and ${count} did not run.\nThey can fail your own test command until \`ghost generate\` updates the file.`;
    session.emit({ type: 'notice', message });
  }
  for (const group of grouped.groups) await resolveNameClashes(group, mayWrite, session.emit);
  onSelected?.(
    grouped.groups.flatMap(({ files, suites }) => [...files.slice(0, 1), ...[...suites.keys()].slice(0, 1)]),
  );
  return { ...grouped, partlyTested };
}

/** Keeps the order of `files`. `unindexed` has the toolchains of those that are no source. */
export async function groupTests(
  session: Session,
  files: string[],
  runOptions: RunOptions,
  unindexed = new Map<string, Toolchain>(),
): Promise<GroupedTests> {
  const groups = new Map<Toolchain, TestGroup>();
  const outdated = new Map<string, number>();
  const problems: GhostError[] = [];
  // Where it runs, it stands in for a runner that it starts itself, and for one that Ghost cannot set up.
  const configured = configuredCommand(session.project);
  const command = configured && files.includes(configured.declaredIn) ? configured : undefined;

  const add = (file: string, runEnvironment: RunEnvironment, layer: Layer = new Map()): TestGroup => {
    const { toolchain } = runEnvironment;
    const group: TestGroup = groups.get(toolchain) ?? { runEnvironment, files: [], suites: new Map() };
    group.runEnvironment = withLayer(
      group.runEnvironment,
      new Map([...(runEnvironment.layer ?? []), ...layer]),
    );
    group.files.push(file);
    groups.set(toolchain, group);
    return group;
  };
  const addOwn = async (file: string, context: SourceContext) => {
    const text = await readCurrentText(context, file, outdated);
    if (text !== undefined && context.syntax.isEmpty(text, context.placement.dialect)) return;
    const suite = text === undefined ? undefined : parseSuiteFile(context, file, text);
    if (!suite) add(file, context.runEnvironment);
    else
      add(file, context.runEnvironment, new Map([[file, suite.text]])).suites.set(file, { context, suite });
  };
  const addPersons = async (file: string) => {
    const runEnvironment = await openRunEnvironment(session, file, runOptions, unindexed.get(file));
    const { runner, place } = runEnvironment.toolchain;
    if (!unindexed.has(file) && !runner.collects(file)) return;
    const isOwnCommand = place === undefined;
    if (!isOwnCommand && command && startsRunner(command, runner.name)) return;
    add(file, runEnvironment);
  };

  for (const file of files) {
    try {
      const context = !session.index.problem(file) && (await openSuiteContext(session, file, runOptions));
      if (context) await addOwn(file, context);
      else await addPersons(file);
    } catch (error) {
      if (!(error instanceof GhostError)) throw error;
      if (!command && !amongFixtures.test(file)) problems.push(error);
    }
  }
  return { groups: [...groups.values()], outdated, problems };
}

/** Without its outdated tests: one import of a deleted symbol would fail every test in the file. */
async function readCurrentText(
  context: SourceContext,
  file: string,
  counts: Map<string, number>,
): Promise<string | undefined> {
  const suite = parseSuiteFile(context, file, context.index.text(file) ?? '');
  if (!suite) return undefined;
  const outdated = await findOutdatedTests(context, suite);
  if (outdated.remove.length > 0) counts.set(file, outdated.remove.length);
  return applyChange(context, file, suite.text, outdated);
}

/** A name that is declared twice stops the person's own test command, and the save of a test starts no write lane. */
async function resolveNameClashes({ suites }: TestGroup, mayWrite: boolean, emit: Emit): Promise<void> {
  for (const [file, { context, suite }] of suites) {
    if (!context.placement.dialect.taken?.length) continue;
    const saved = context.index.text(file) ?? '';
    // What is run has given way already, so a file that is run as it was saved has no clash.
    if (suite.text === saved) continue;
    const replace = renameClashingTests(context, parseSuiteFile(context, file, saved)?.own ?? []);
    if (replace.length === 0) continue;
    const clash = `${file} declares a name that another file now has`;
    if (mayWrite) {
      await changeSuite(context, file, { replace });
      emit({ type: 'notice', message: `${clash}, so Ghost renamed its own.` });
    } else {
      const message = `${clash}.\nThat fails your own test command until \`ghost generate\` updates the file.`;
      emit({ type: 'notice', message });
    }
  }
}

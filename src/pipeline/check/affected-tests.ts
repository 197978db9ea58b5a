import { type SourceContext, withLayer } from '../../analyse/source-context.js';
import type { RunEnvironment } from '../../contracts/run-environment.js';
import type { Toolchain } from '../../contracts/toolchain.js';
import { GhostError } from '../../project/error.js';
import { configuredCommand, startsRunner } from '../../runners/command/detect.js';
import { changedText } from '../../suite/changed-text.js';
import { parseSuiteFile, type SuiteFile } from '../../suite/suite.js';
import { openSuiteContext } from '../open-suite.js';
import { openRunEnvironment, type RunOptions } from '../open-target.js';
import { outdatedTests } from '../outdated-tests.js';
import type { Session } from '../session.js';

/** The test files that one runner takes in one run. */
export interface TestGroup {
  runEnvironment: RunEnvironment;
  files: string[];
  /** Ghost's own files among them, as they are run. */
  suites: Map<string, { context: SourceContext; suite: SuiteFile }>;
}

export interface AffectedTests {
  groups: TestGroup[];
  /** How many outdated tests were left out, by test file. */
  outdated: Map<string, number>;
  problems: GhostError[];
}

/** Code here is input for tests, in any language, so it is no fault that nothing can run it. */
const amongFixtures = /(^|\/)(fixtures?|__fixtures__|testdata)\//i;

/** Sorts test files by their runners, in the order given. `unindexed` has the toolchains of those that are no source. */
export async function affectedTests(
  session: Session,
  files: string[],
  runOptions: RunOptions,
  unindexed = new Map<string, Toolchain>(),
): Promise<AffectedTests> {
  const affected: AffectedTests = { groups: [], outdated: new Map(), problems: [] };
  const groups = new Map<Toolchain, TestGroup>();
  // Where it runs, it stands in for a runner that it starts itself, and for one that Ghost cannot set up.
  const configured = configuredCommand(session.project);
  const command = configured && files.includes(configured.declaredIn) ? configured : undefined;
  for (const file of files) {
    try {
      const context = session.index.problem(file)
        ? undefined
        : await openSuiteContext(session, file, runOptions);
      const runEnvironment =
        context?.runEnvironment ?? (await openRunEnvironment(session, file, runOptions, unindexed.get(file)));
      const { toolchain } = runEnvironment;
      const isOwnCommand = toolchain.place === undefined;
      if (!context && !unindexed.has(file) && !toolchain.runner.collects(file)) continue;
      if (!context && !isOwnCommand && command && startsRunner(command, toolchain.runner.name)) continue;
      const group: TestGroup = groups.get(toolchain) ?? { runEnvironment, files: [], suites: new Map() };
      const text = context && (await currentText(context, file, affected.outdated));
      if (context && text !== undefined && context.syntax.isEmpty(text, context.placement.dialect)) continue;
      const suite = context && text !== undefined ? parseSuiteFile(context, file, text) : undefined;
      if (context && suite) group.suites.set(file, { context, suite });
      const layer = new Map([
        ...(runEnvironment.layer ?? []),
        ...(suite ? [[file, suite.text] as const] : []),
      ]);
      groups.set(toolchain, {
        ...group,
        runEnvironment: withLayer(group.runEnvironment, layer),
        files: [...group.files, file],
      });
    } catch (error) {
      if (!(error instanceof GhostError)) throw error;
      if (!command && !amongFixtures.test(file)) affected.problems.push(error);
    }
  }
  return { ...affected, groups: [...groups.values()] };
}

/** The file as the write lane will leave it: one import of a deleted symbol would fail every test in it. */
async function currentText(
  context: SourceContext,
  file: string,
  counts: Map<string, number>,
): Promise<string | undefined> {
  const suite = parseSuiteFile(context, file, context.index.text(file) ?? '');
  if (!suite) return undefined;
  const outdated = await outdatedTests(context, suite);
  if (outdated.remove.length > 0) counts.set(file, outdated.remove.length);
  return changedText(context, file, suite.text, outdated);
}

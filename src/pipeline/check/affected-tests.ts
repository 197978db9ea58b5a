import type { Toolchain } from '../../languages/contract/toolchain.js';
import { GhostError } from '../../project/error.js';
import { type Site, withLayer } from '../../run/site.js';
import type { Workplace } from '../../run/workplace.js';
import { configuredCommand, startsRunner } from '../../runners/command/detect.js';
import { changedText } from '../../suite/changed-text.js';
import { parseSuiteFile, type SuiteFile } from '../../suite/suite.js';
import { openSuiteSite } from '../open-suite.js';
import { type Manner, openWorkplace } from '../open-target.js';
import { outdatedTests } from '../outdated-tests.js';
import type { Session } from '../session.js';

/** The test files that one runner takes in one run. */
export interface TestGroup {
  workplace: Workplace;
  files: string[];
  /** Ghost's own files among them, as they are run. */
  suites: Map<string, { site: Site; suite: SuiteFile }>;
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
  manner: Manner,
  unindexed = new Map<string, Toolchain>(),
): Promise<AffectedTests> {
  const affected: AffectedTests = { groups: [], outdated: new Map(), problems: [] };
  const groups = new Map<Toolchain, TestGroup>();
  // Where it runs, it stands in for a runner that it starts itself, and for one that Ghost cannot set up.
  const configured = configuredCommand(session.project);
  const command = configured && files.includes(configured.declaredIn) ? configured : undefined;
  for (const file of files) {
    try {
      const site = session.index.problem(file) ? undefined : await openSuiteSite(session, file, manner);
      const workplace = site?.workplace ?? (await openWorkplace(session, file, manner, unindexed.get(file)));
      const { toolchain } = workplace;
      const isOwnCommand = toolchain.place === undefined;
      if (!site && !unindexed.has(file) && !toolchain.runner.collects(file)) continue;
      if (!site && !isOwnCommand && command && startsRunner(command, toolchain.runner.name)) continue;
      const group: TestGroup = groups.get(toolchain) ?? { workplace, files: [], suites: new Map() };
      const text = site && (await currentText(site, file, affected.outdated));
      if (site && text !== undefined && site.syntax.isEmpty(text, site.placement.dialect)) continue;
      const suite = site && text !== undefined ? parseSuiteFile(site, file, text) : undefined;
      if (site && suite) group.suites.set(file, { site, suite });
      const layer = new Map([...(workplace.layer ?? []), ...(suite ? [[file, suite.text] as const] : [])]);
      groups.set(toolchain, {
        ...group,
        workplace: withLayer(group.workplace, layer),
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
  site: Site,
  file: string,
  counts: Map<string, number>,
): Promise<string | undefined> {
  const suite = parseSuiteFile(site, file, site.index.text(file) ?? '');
  if (!suite) return undefined;
  const outdated = await outdatedTests(site, suite);
  if (outdated.remove.length > 0) counts.set(file, outdated.remove.length);
  return changedText(site, file, suite.text, outdated);
}

import type { CodeIndex } from '../../analyse/code-index.js';
import type { Witness } from '../../contracts/finding.js';
import type { RunEnvironment } from '../../contracts/run-environment.js';
import type { Past } from '../../judge/past.js';
import { filesAt } from '../../project/git.js';
import type { TestGroup } from './affected-tests.js';
import { failingAtBase, failingAtHead } from './failing-at-base.js';
import { type Failed, passing, passingBefore } from './rerun.js';

export interface Inquiry {
  index: CodeIndex;
  past: Past;
  /** Every state of the code in which a test may have passed, the likeliest first. */
  earlierStates(): AsyncIterable<Past>;
  /** The files that are being checked. */
  changed: string[];
  /** Under `check --since`: the commit that they differ from. */
  base?: string;
  /** See `CheckRequest`. */
  asSaved?: boolean;
  /** Files were saved just now, as opposed to named in a command. */
  saved: boolean;
  /** The witnesses of the open findings, by key. */
  known: Map<string, Witness>;
}

export interface Runs {
  passesNow: Failed[];
  passedIn: Map<Failed, Past>;
  /** Under `ghost check`: those that fail at the base too or, with none, at the last commit. */
  inherited?: Failed[];
  /** The test files that are as that commit has them, or else the last one. */
  committed: Set<string>;
}

/** Runs failed tests once more on this code, and on earlier versions. */
export async function runAgain(
  { runEnvironment, files }: Pick<TestGroup, 'runEnvironment' | 'files'>,
  failed: Failed[],
  inquiry: Inquiry,
  oldOf: (one: Failed) => Witness | undefined,
): Promise<Runs> {
  const { index, changed, base } = inquiry;
  const doubtful = failed.filter(({ failure }) => !failure.environment);
  // The work under review may have brought the need, and code that says what the machine lacks may be mistaken.
  const hindered = failed.filter((one) => {
    const { environment, kind, isClaim } = one.failure;
    return base ? environment && kind !== 'timeout' : isClaim && oldOf(one)?.verdict !== 'environment';
  });
  const [passesAlone, passedIn, committed] = await Promise.all([
    // A hang is not waited for twice.
    passing(
      runEnvironment,
      doubtful.filter(({ failure }) => failure.kind !== 'timeout'),
    ),
    passingBefore(runEnvironment, [...doubtful, ...hindered], inquiry.earlierStates()),
    committedTests(runEnvironment, doubtful, inquiry),
  ]);
  // Not flaky, but failed by what an earlier file leaves behind. It is judged among the same files.
  const dependent = await failingAmongOthers(runEnvironment, passesAlone, files);
  for (const one of dependent) passedIn.delete(one);
  for (const entry of await passingBefore(runEnvironment, dependent, inquiry.earlierStates(), files))
    passedIn.set(...entry);
  const passesNow = passesAlone.filter((one) => !dependent.includes(one));
  const neverPassed = doubtful.filter((one) => !passedIn.has(one) && !passesNow.includes(one));
  let inherited: Failed[] | undefined;
  if (base) inherited = await failingAtBase(runEnvironment, index, { since: base, changed }, neverPassed);
  else if (inquiry.asSaved) inherited = await failingAtHead(runEnvironment, index, neverPassed);
  return { passesNow, passedIn, inherited, committed };
}

async function failingAmongOthers(
  runEnvironment: RunEnvironment,
  passesAlone: Failed[],
  files: string[],
): Promise<Failed[]> {
  if (files.every((file) => passesAlone.some((one) => one.file === file))) return [];
  const passes = await passing(runEnvironment, passesAlone, files);
  return passesAlone.filter((one) => !passes.includes(one));
}

async function committedTests(
  { project }: RunEnvironment,
  failed: Failed[],
  { index, saved, base }: Inquiry,
): Promise<Set<string>> {
  const files = saved ? [] : [...new Set(failed.map(({ file }) => file))];
  const committed = await filesAt(project.root, base ?? 'HEAD', files);
  // git may have checked a file out with other line ends.
  const plain = (bytes?: Buffer) => bytes?.toString('latin1').replaceAll('\r\n', '\n');
  return new Set(
    files.filter((file) => committed.has(file) && plain(committed.get(file)) === plain(index.bytes(file))),
  );
}

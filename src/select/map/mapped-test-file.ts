// What the test map holds of one test file: how a run becomes such an entry, and how a later run adds to it.

import type { Recording, Stretch } from '../../contracts/recording.js';
import type { TestId, TestOutcome } from '../../contracts/results.js';
import { groupBy } from '../../project/collections.js';
import type { MappedTestFile, TestsAlike } from '../../state/test-map.js';
import { anyFunction, type Names, nameFunction } from './names.js';

type Ran = Pick<MappedTestFile, 'shared' | 'groups'>;

/** What ran for the whole file, and for each of its tests. A test that no stretch names may have run anything. */
export function readStretches({ stretches, modules }: Recording, results: TestOutcome[], names: Names): Ran {
  const functionsRun = stretches.map((stretch) => toNumbers(stretch, names));
  const byScope = new Map<string, number[]>();
  for (const [at, { scopes }] of stretches.entries()) {
    for (const key of new Set(scopes.map(keyTitles))) byScope.set(key, [...(byScope.get(key) ?? []), at]);
  }
  const collect = (places: number[]) => unite(...places.map((at) => functionsRun[at] ?? []));

  const groups = new Map<string, TestsAlike>();
  for (const { suite, name, outcome } of results) {
    const titles = [...suite, name];
    const own = byScope.get(keyTitles(titles));
    const around = suite.flatMap((_, at) => byScope.get(keyTitles(suite.slice(0, at + 1))) ?? []);
    const status = outcome.status === 'failed' ? 'due' : outcome.status;
    const key = [status, own, around].join(' ');
    // A runner skips a marked test before it begins, whatever the code does.
    const unseen = own || status === 'skipped' ? [] : [[names.add(anyFunction)], ...functionsRun];
    const group = groups.get(key) ?? {
      ran: unite(collect([...(own ?? []), ...around]), ...unseen),
      tests: [],
      status,
    };
    group.tests.push(titles);
    groups.set(key, group);
  }
  const unwatched = Object.keys(modules).filter((file) => modules[file]?.length === 0);
  const shared = unite(
    collect(byScope.get(keyTitles([])) ?? []),
    unwatched.map((file) => names.add(nameFunction(file, anyFunction))),
  );
  return { shared, groups: joinAlike([...groups.values()]) };
}

/** A test that runs without the others may find less done for it, or more. So nothing that it ran before is dropped. */
export function addPartialRun(earlier: MappedTestFile, fresh: MappedTestFile): MappedTestFile {
  const rerun = new Map<string, TestsAlike[]>();
  for (const group of fresh.groups) {
    for (const key of group.tests.map(keyTitles)) rerun.set(key, unite(rerun.get(key) ?? [], [group]));
  }
  const places = new Map(fresh.groups.map((group, at) => [group, at]));
  const groups: TestsAlike[] = [];
  for (const old of earlier.groups) {
    const findNow = (titles: string[]) => rerun.get(keyTitles(titles)) ?? [];
    const parts = groupBy(old.tests, (titles) =>
      findNow(titles)
        .map((group) => places.get(group))
        .join(),
    );
    for (const tests of parts.values()) {
      // Several tests can have one name.
      const now = findNow(tests[0] ?? []);
      groups.push(now.length > 0 ? { ...addRerun(old, now), tests } : { ...old, tests });
    }
  }
  return {
    ...earlier,
    loads: unite(earlier.loads, fresh.loads),
    sharesLoads: earlier.sharesLoads || fresh.sharesLoads,
    reads: unite(earlier.reads, fresh.reads),
    shared: unite(earlier.shared, fresh.shared),
    groups: joinAlike(groups),
  };
}

function addRerun(old: TestsAlike, now: TestsAlike[]): Omit<TestsAlike, 'tests'> {
  const { status } = now.find((group) => group.status === 'due') ?? now[0] ?? old;
  const latest = new Set(now.flatMap(({ ran }) => ran));
  const formerly = old.ran.filter((one) => !latest.has(one));
  return { ran: [...formerly, ...latest], status, ...(formerly.length > 0 && { formerly }) };
}

/** The tests for which one of these functions ran. */
export function findGroups(
  { shared, groups }: MappedTestFile,
  functions: Set<number | undefined>,
): TestsAlike[] {
  const isWanted = (number: number) => functions.has(number);
  return shared.some(isWanted) ? groups : groups.filter(({ ran }) => ran.some(isWanted));
}

export function listTestIds(file: string, groups: TestsAlike[]): TestId[] {
  return groups.flatMap(({ tests }) =>
    tests.map((titles) => ({ file, suite: titles.slice(0, -1), name: titles.at(-1) ?? '' })),
  );
}

export function keyTitles(titles: string[]): string {
  return titles.map((title) => `${title}\0`).join('');
}

export function unite<T>(...lists: T[][]): T[] {
  return [...new Set(lists.flat())];
}

function joinAlike(groups: TestsAlike[]): TestsAlike[] {
  const sort = (numbers: number[]) => numbers.toSorted((a, b) => a - b);
  const alike = groupBy(
    groups,
    ({ ran, formerly = [], status }) => `${status} ${sort(ran)} ${sort(formerly)}`,
  );
  return [...alike.values()].map((same) => ({
    ...(same[0] as TestsAlike),
    tests: same.flatMap(({ tests }) => tests),
  }));
}

function toNumbers({ functions, isOpaque }: Stretch, names: Names): number[] {
  const numbers = isOpaque ? [names.add(anyFunction)] : [];
  for (const [file, called] of Object.entries(functions))
    for (const name of called) numbers.push(names.add(nameFunction(file, name)));
  return numbers;
}

import { passesEveryRound } from '../../gate/stability.js';
import type { Candidate } from '../../generate/candidate.js';
import { GhostError } from '../../project/error.js';
import { groupBy } from '../../project/group-by.js';
import { hashOf } from '../../project/hash.js';
import { runTests } from '../../run/run-tests.js';
import { type Site, siblingOf, withLayer } from '../../run/site.js';
import { changedText, changeSuite, type NewTest, readSuiteFile } from '../../suite/change-suite.js';
import type { OwnTest } from '../../suite/suite.js';

/** The last of the gate, then the write. `replaced` go in the same step. Gives the candidates that were kept. */
export async function keepTests(site: Site, chosen: Candidate[], replaced: OwnTest[]): Promise<Candidate[]> {
  const byFile = groupBy(chosen, (candidate) => fileFor(site, candidate));
  const going = groupBy(replaced, ({ testFile }) => testFile);
  const [stable, ...fitting] = await Promise.all([
    passesEveryRound(
      site,
      chosen.map(({ test }) => test),
    ),
    ...[...byFile].map(([path, candidates]) => passingInPlace(site, path, candidates, going.get(path))),
  ]);
  const kept = chosen.filter(
    (candidate, at) => stable[at] && fitting.some((passing) => passing.includes(candidate)),
  );
  site.workplace.signal?.throwIfAborted();
  for (const path of new Set([...byFile.keys(), ...going.keys()])) {
    const add = kept.filter((candidate) => fileFor(site, candidate) === path).map(asNewTest);
    await changeSuite(site, path, { add, remove: going.get(path) });
  }
  return kept;
}

/** A module mock changes every test in its file, so tests with the same mocks share a file of their own. */
function fileFor({ syntax, placement }: Site, { test }: Candidate): string {
  if (!syntax.needsOwnFile(test)) return placement.testFile;
  return siblingOf(placement.testFile, `mocked_${hashOf(...test.support).slice(0, 4)}`);
}

/** Runs the file as it would be written. A candidate that fails there, or fails a neighbour, is left out. */
async function passingInPlace(
  site: Site,
  path: string,
  candidates: Candidate[],
  remove: OwnTest[] = [],
): Promise<Candidate[]> {
  const { text } = await readSuiteFile(site, path);
  const draft = changedText(site, path, text, { add: candidates.map(asNewTest), remove });
  const names = (site.syntax.list(draft, site.placement.dialect) ?? []).map(({ name }) => name);
  const before = new Set(
    site.syntax
      .list(changedText(site, path, text, { remove }), site.placement.dialect)
      ?.map(({ name }) => name),
  );
  const added = names.filter((name) => !before.has(name));
  const run = await runTests(withLayer(site.workplace, new Map([[path, draft]])), [path]);
  if (run.status === 'broken') throw new GhostError('broken-runner', run.message);
  if (run.results.length === 0) {
    throw new GhostError(
      'not-collected',
      `${site.workplace.toolchain.framework} does not collect ${path}, so Ghost wrote no tests there.\nSet [tests] output_dir in ghost.toml to a folder that it does collect.`,
    );
  }
  const passed = new Set(
    run.results.filter(({ outcome }) => outcome.status === 'passed').map(({ name }) => name),
  );
  if (!run.results.some(({ name }) => name === ''))
    return candidates.filter((_, at) => passed.has(added[at] ?? ''));
  if (candidates.length === 1) return [];
  const half = Math.ceil(candidates.length / 2);
  return [
    ...(await passingInPlace(site, path, candidates.slice(0, half), remove)),
    ...(await passingInPlace(site, path, candidates.slice(half), remove)),
  ];
}

const asNewTest = ({ test, symbol, basis }: Candidate): NewTest => ({ test, symbol: symbol.name, basis });

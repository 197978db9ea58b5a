// Chooses tests by what they prove. The search narrows its many inputs with this, and the gate has the last word.
import type { CodeSymbol } from '../contracts/code-model.js';
import type { Basis } from '../contracts/finding.js';
import type { MeasuredCandidate, Strength } from '../contracts/generator.js';
import { type InstrumentedSource, listBranches } from './instrumented-source.js';
import type { PersonsTests } from './persons-tests.js';

/** The branches that some tests take, and the mutants that they kill, all together. */
export class Proof {
  readonly branches = new Set<number>();
  readonly kills = new Set<number>();

  constructor(strengths: Strength[] = []) {
    for (const strength of strengths) this.add(strength);
  }

  add({ branches, kills }: Strength): void {
    for (const id of branches) this.branches.add(id);
    for (const id of kills) this.kills.add(id);
  }

  /** The part of a test's strength that is not proved yet. */
  findGain({ branches, kills }: Strength): Strength {
    return {
      branches: branches.filter((id) => !this.branches.has(id)),
      kills: kills.filter((id) => !this.kills.has(id)),
    };
  }
}

/**
 * Goes through the tests in order of preference. `weigh` gives a test with its strength if it is worth keeping
 * beside `proof`, which then grows by it.
 */
export async function keepTestsThatAdd<Test, Kept extends { strength: Strength }>(
  tests: Iterable<Test>,
  proof: Proof,
  weigh: (test: Test) => Promise<Kept | undefined> | Kept | undefined,
): Promise<Kept[]> {
  const chosen: Kept[] = [];
  for (const test of tests) {
    const kept = await weigh(test);
    if (!kept) continue;
    chosen.push(kept);
    proof.add(kept.strength);
  }
  return chosen;
}

const usualMost = 8;
/** Beyond the usual number, only a new branch earns a test. */
const most = 24;
/** In mutants. */
const branchWorth = 3;

/** The few that prove as much as all of them, best first. The first stays, as the ordinary case. */
export function minimiseTests<Test extends { strength: Strength }>(tests: Test[]): Test[] {
  const prove = (some: Test[]) => new Proof(some.map(({ strength }) => strength));
  const rate = (test: Test, proof: Proof, countsMutants: boolean) => {
    const { branches, kills } = proof.findGain(test.strength);
    return branchWorth * branches.length + (countsMutants ? kills.length : 0);
  };
  let chosen = tests.slice(0, 1);
  while (chosen.length < most) {
    const proof = prove(chosen);
    const worths = tests.map((test) => rate(test, proof, chosen.length < usualMost));
    const best = tests[worths.indexOf(Math.max(1, ...worths))];
    if (!best) break;
    chosen.push(best);
  }
  for (const test of chosen.slice(1).reverse()) {
    const others = chosen.filter((other) => other !== test);
    if (rate(test, prove(others), true) === 0) chosen = others;
  }
  return chosen;
}

const surestFirst: Basis[] = ['stated', 'inferred', 'observed'];
/** Each costs a run of the person's tests. A mutant that was not tried counts as killed by them. */
const mostMutantRuns = 4;

/**
 * Chooses, for one symbol, the candidates that run it and that are a stated example, or add a branch or kill a
 * mutant that no existing test does. None repeats a call of the person's. `proof` is that of old and new together.
 */
export async function selectCandidates(
  target: InstrumentedSource,
  symbol: CodeSymbol,
  candidates: MeasuredCandidate[],
  { suite, personsTests }: { suite: Strength[]; personsTests: PersonsTests },
): Promise<{ chosen: MeasuredCandidate[]; proof: Proof }> {
  const own = new Set(listBranches(target, symbol).map(({ id }) => id));
  const runsSymbol = ({ branches }: Strength) => branches.some((id) => own.has(id));
  const personCovers = await personsTests.branches();
  const personsStrength = { branches: [...personCovers], kills: [] };
  const personRunsIt = runsSymbol(personsStrength);
  const proof = new Proof([personsStrength, ...suite]);
  // With the whole suite measured, the aim is its gaps: a test that stays on the person's ground would repeat theirs.
  const fillsGaps = personsTests.isMeasured && !suite.some(runsSymbol);
  const isPersonsGround = ({ branches }: Strength) =>
    branches.length > 0 && branches.every((id) => personCovers.has(id));
  // Code that is evaluated at compile time can take no probe, so nothing could show what its first tests add.
  const isUnmeasured =
    own.size === 0 && symbol.kind !== 'class' && !target.language.probesEverySymbol && suite.length === 0;

  const escapesPerson = (id: number) => !personRunsIt || personsTests.known(id) === false;
  const countKillers = (id: number) =>
    candidates.filter(({ strength }) => strength.kills.includes(id)).length;
  let mutantRuns = 0;
  const killsSomethingNew = async (kills: number[]): Promise<boolean> => {
    const open = kills.filter((id) => personsTests.known(id) !== true);
    if (open.some(escapesPerson)) return true;
    // The mutant that fewest candidates kill is the likeliest to have escaped the person too.
    const [hardest] = open.sort((a, b) => countKillers(a) - countKillers(b));
    return hardest !== undefined && mutantRuns++ < mostMutantRuns && !(await personsTests.kills(hardest));
  };

  // A first set of tests shows both a yes and a no, even where no branch tells them apart.
  const unshown = new Set(personRunsIt || suite.length > 0 ? [] : ['true', 'false']);
  const readAnswer = ({ case: found }: MeasuredCandidate) =>
    found?.expected.kind === 'equals' ? found.expected.value.toLowerCase() : '';

  const chosen = await keepTestsThatAdd(candidates.toSorted(byPreference), proof, async (candidate) => {
    const { strength, basis, inherited, showsNewStatus } = candidate;
    if (own.size > 0 && !showsNewStatus && !runsSymbol(strength)) return undefined;
    if (fillsGaps && !inherited && !showsNewStatus && isPersonsGround(strength)) return undefined;
    const { branches, kills } = proof.findGain(strength);
    if (branches.length === 0 && !inherited && (await personsTests.repeats(candidate))) return undefined;
    const isWanted = basis === 'stated' || inherited || showsNewStatus || branches.length > 0 || isUnmeasured;
    const isNewAnswer = unshown.delete(readAnswer(candidate));
    if (!isWanted && !isNewAnswer && !(await killsSomethingNew(kills))) return undefined;
    return { ...candidate, adds: { branches: branches.length, mutants: kills.filter(escapesPerson).length } };
  });
  return { chosen, proof };
}

function byPreference(one: MeasuredCandidate, other: MeasuredCandidate): number {
  const rank = ({ basis, inherited }: MeasuredCandidate) => (inherited ? -1 : surestFirst.indexOf(basis));
  // An input that a model chose reads better than one that a search found.
  const searched = ({ basis, healed }: MeasuredCandidate) => Number(basis === 'observed' && !healed);
  return rank(one) - rank(other) || searched(one) - searched(other);
}

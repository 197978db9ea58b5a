import type { CodeSymbol } from '../contracts/code-model.js';
import type { Basis } from '../contracts/finding.js';
import type { Candidate, Strength } from '../contracts/generator.js';
import { branchesOf, type InstrumentedSource } from './instrumented-source.js';
import type { PersonsTests } from './persons-tests.js';

export type Measured = Candidate & { strength: Strength };

export interface Selection {
  chosen: Measured[];
  /** What all the tests prove together, the chosen ones included. */
  covered: Set<number>;
  killed: Set<number>;
}

const surestFirst: Basis[] = ['stated', 'inferred', 'observed'];

/** Each costs a run of the person's tests. A mutant that was not tried counts as killed by them. */
const mostMutantRuns = 4;

/**
 * Chooses, for one symbol, the candidates that run it and that are a stated example, or add a branch or kill a
 * mutant that no existing test does. None repeats a call of the person's.
 */
export async function select(
  target: InstrumentedSource,
  symbol: CodeSymbol,
  candidates: Measured[],
  existing: { suite: Strength[]; person: PersonsTests },
): Promise<Selection> {
  const own = new Set(branchesOf(target, symbol).map(({ id }) => id));
  const personCovers = await existing.person.branches();
  const covered = new Set([...personCovers, ...existing.suite.flatMap(({ branches }) => branches)]);
  const killed = new Set(existing.suite.flatMap(({ kills }) => kills));
  const personRunsIt = [...own].some((id) => personCovers.has(id));
  // With the whole suite measured, the aim is its gaps: a test that stays on the person's ground would repeat theirs.
  const fillsGaps =
    existing.person.isMeasured && !existing.suite.some(({ branches }) => branches.some((id) => own.has(id)));
  const isTrodden = ({ branches }: Strength) =>
    branches.length > 0 && branches.every((id) => personCovers.has(id));
  // Code that is evaluated at compile time can take no probe, so nothing could show what its first tests add.
  const isUnmeasured =
    own.size === 0 &&
    symbol.kind !== 'class' &&
    !target.language.probesEverySymbol &&
    existing.suite.length === 0;
  const killers = (id: number) => candidates.filter(({ strength }) => strength.kills.includes(id)).length;
  let runs = 0;

  const killsSomethingNew = async ({ kills }: Strength): Promise<boolean> => {
    const open = kills.filter((id) => !killed.has(id) && existing.person.known(id) !== true);
    if (open.some((id) => !personRunsIt || existing.person.known(id) === false)) return true;
    // The mutant that fewest candidates kill is the likeliest to have escaped the person too.
    const [hardest] = open.sort((a, b) => killers(a) - killers(b));
    return hardest !== undefined && runs++ < mostMutantRuns && !(await existing.person.kills(hardest));
  };

  const chosen: Measured[] = [];
  const rank = ({ basis, inherited }: Measured) => (inherited ? -1 : surestFirst.indexOf(basis));
  // An input that a model chose reads better than one that a search found.
  const searched = ({ basis, healed }: Measured) => Number(basis === 'observed' && !healed);
  for (const candidate of candidates.toSorted((a, b) => rank(a) - rank(b) || searched(a) - searched(b))) {
    const { strength, basis, inherited, baseline } = candidate;
    if (own.size > 0 && !baseline && !strength.branches.some((id) => own.has(id))) continue;
    if (fillsGaps && !inherited && !baseline && isTrodden(strength)) continue;
    const branches = strength.branches.filter((id) => !covered.has(id)).length;
    if (branches === 0 && !inherited && (await existing.person.repeats(candidate))) continue;
    const adds = basis === 'stated' || inherited || baseline || branches > 0 || isUnmeasured;
    if (!adds && !(await killsSomethingNew(strength))) continue;
    const mutants = strength.kills.filter(
      (id) => !killed.has(id) && (!personRunsIt || existing.person.known(id) === false),
    );
    chosen.push({ ...candidate, adds: { branches, mutants: mutants.length } });
    for (const id of strength.branches) covered.add(id);
    for (const id of strength.kills) killed.add(id);
  }
  return { chosen, covered, killed };
}

// Calls a symbol with many inputs, steered by coverage, and records what the few that matter did.

import type { CodeSymbol } from '../../contracts/code-model.js';
import type { Candidate, Strength } from '../../contracts/generator.js';
import { hasBuiltinGenerator } from '../../contracts/language.js';
import type { Branch } from '../../contracts/probes.js';
import { belongsToSymbol } from '../../gate/instrumented-source.js';
import { Proof } from '../../gate/select.js';
import { findTakenBranches } from '../../gate/strength.js';
import { canCall } from '../access.js';
import type { Corpus } from '../corpus.js';
import type { Generator, GeneratorContext, Proposal } from '../generator.js';
import { changesModule } from '../inputs/effects.js';
import type { PreparedSymbol } from '../inputs/subject.js';
import type { Trial } from '../inputs/trials.js';
import { keepStable } from './checks.js';
import { CheckChooser, toFullStrength } from './choose.js';
import { Search } from './search.js';
import { writeTitles } from './titles/titles.js';

/** Of `search_seconds`. */
const share = 0.5;
/** So many of a helper's callers go after its branches and mutants. The others only take what they come across. */
const mostPursuers = 3;

/** What these give is no promise: any other hash, or form of state, would do as well. */
const internalMethod = /^__(hash|reduce(_ex)?|[gs]etstate|getnewargs(_ex)?|sizeof|del)__$/;
const onlyForPython =
  'only Python reads what it gives\nTest what it is for, such as that equal values are one key, or that a copy is equal.';

export async function createSearchGenerator({
  target,
  access,
  otherTests,
}: GeneratorContext): Promise<Generator> {
  const helpers = new HelperProof(target.instrumented.branches, await findTakenBranches(target, otherTests));
  return {
    async *propose(symbol, corpus, draft) {
      if (!hasBuiltinGenerator(target.language) || !canCall(access, symbol)) return;
      if (target.served?.has(symbol.name) || corpus.hasScenarios) return;
      if (internalMethod.test(symbol.ownName)) return yield { kind: 'nothing', reason: onlyForPython };
      // A constructor is explored as its class.
      if ((await draft.mayObserve()) && symbol.role !== 'constructor')
        yield* explore(symbol, corpus, helpers);
    },
  };
}

/** Searches, chooses the checks that prove most, and names them. */
export async function* explore(
  symbol: CodeSymbol,
  corpus: Corpus,
  helpers: HelperProof,
): AsyncGenerator<Proposal> {
  const trials = await corpus.open(share);
  if ('reason' in trials) return yield { kind: 'nothing', reason: trials.reason };
  const { subject } = trials;
  const { context, plan, owned } = subject;
  const { instrumented, syntax, placement, worker } = context.target;
  const isOwn = (name: string) => belongsToSymbol(name, plan.subject.symbol);
  const focus = new Set([...owned].filter((name) => isOwn(name) || helpers.isPursued(name)));
  await new Search({ ...subject, focus }, trials).run();
  yield { kind: 'inputs' };

  const findEntered = (ids: number[]) =>
    new Set(ids.map((id) => instrumented.branches[id]?.symbol ?? '').filter((name) => focus.has(name)));
  const entered = findEntered(trials.all.flatMap(({ result }) => result.branches));
  const { mutated, mutants, branches } = findGoals(subject, entered, helpers);
  const chooser = new CheckChooser(trials, branches, mutants);
  const { chosen, unstable } = await chooser.choose();
  // A mutant may have left a wrong value in a cache.
  if (chooser.mutantCalls > 0 && mutated.some((one) => changesModule(context, one))) await worker.restart();
  if (chosen.length === 0) return yield { kind: 'nothing', reason: explainNoTests(trials.all, unstable) };

  const titles = writeTitles(context, plan, await keepStable(subject, chosen, 'thoroughly'));
  const checks = [...titles.keys()];
  const candidates = checks.map(
    (check): Candidate => ({
      symbol,
      basis: 'observed',
      case: check.case,
      test: syntax.fromCase(titles.get(check) ?? symbol.name, check.case, placement.dialect),
      strength: toFullStrength(check),
    }),
  );
  helpers.note(findEntered(checks.flatMap(({ result }) => result.branches)), checks.map(toFullStrength));
  yield { kind: 'tests', candidates };
}

/** What the tests should take and kill: all of the symbol's own, and of its helpers what no other test proves yet. */
function findGoals({ context, plan, owned }: PreparedSymbol, entered: Set<string>, helpers: HelperProof) {
  const { source, instrumented } = context.target;
  const isOwn = (name: string) => belongsToSymbol(name, plan.subject.symbol);
  const mutated = source.symbols
    .filter(({ name }) => entered.has(name))
    .sort((one, other) => Number(isOwn(other.name)) - Number(isOwn(one.name)));
  const mutants = mutated
    .flatMap(({ name }) => instrumented.mutants.filter((mutant) => mutant.symbol === name))
    .filter((mutant) => isOwn(mutant.symbol) || !helpers.kills.has(mutant.id));
  const branches = instrumented.branches.filter(
    (branch) => owned.has(branch.symbol) && (isOwn(branch.symbol) || !helpers.branches.has(branch.id)),
  );
  return { mutated, mutants, branches: new Set(branches.map(({ id }) => id)) };
}

/** What the tests of a file's other symbols prove about the private helpers that they share, so that no caller proves it again. */
export class HelperProof extends Proof {
  private readonly pursuers = new Map<string, number>();

  /** `taken` are those of the file's `branches` that tests already in the suite take. */
  constructor(branches: Branch[], taken: number[]) {
    super([{ branches: taken, kills: [] }]);
    for (const id of taken) this.pursuers.set(branches[id]?.symbol ?? '', mostPursuers);
  }

  isPursued(helper: string): boolean {
    return (this.pursuers.get(helper) ?? 0) < mostPursuers;
  }

  note(entered: Set<string>, strengths: Strength[]): void {
    for (const helper of entered) this.pursuers.set(helper, (this.pursuers.get(helper) ?? 0) + 1);
    for (const strength of strengths) this.add(strength);
  }
}

function explainNoTests(trials: Trial[], unstable: boolean): string {
  const outcomes = trials.map(({ result }) => result.outcome);
  if (unstable) return 'its result changes from one call to the next';
  const effect = trials.find(({ result }) => result.effect)?.result.effect;
  if (effect) return effect;
  if (outcomes.some(({ status }) => status === 'returned')) {
    const [lack] = outcomes.flatMap((one) => ('failure' in one && one.failure.environment) || []);
    if (lack) return `it cannot do its work here (${lack.replaceAll('\n', ' ')})`;
    return 'it neither returns nor changes anything that a test can check';
  }
  const [first] = outcomes;
  if (!first) return 'its arguments are too large to write in a test';
  if (!('failure' in first)) return 'it hung or ended the process when it was called';
  const { environment, type, message } = first.failure;
  const cause =
    environment?.replaceAll('\n', ' ') ?? [type, message.split('\n')[0]].filter(Boolean).join(': ');
  if (first.status === 'unusable' && first.stage === 'import')
    return `its module cannot be imported (${cause})`;
  return `it failed on every input that Ghost could build (${cause})`;
}

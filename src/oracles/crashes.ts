// The oracles for an error that nobody raised on purpose, and for a loop that does not end.
import type { Suspicion } from '../contracts/generator.js';
import type { Shape } from '../contracts/values.js';
import { type InputChange, listChanges } from '../generate/inputs/changes.js';
import { type Input, listValues } from '../generate/inputs/input.js';
import { splitInput } from '../generate/inputs/parts.js';
import { listReached } from '../generate/inputs/reached.js';
import type { Trial } from '../generate/inputs/trials.js';
import {
  classifyEdge,
  findEdgeSentence,
  isMild,
  isTyped,
  joinDocs,
  narrowDocs,
  restricts,
} from './domain.js';
import type { Oracle, TriedInputs } from './oracle.js';

/** What an oracle holds against one trial. */
type Charge = Pick<Suspicion, 'firm' | 'objection'>;

export const crashOracle: Oracle = { inspect: findCrash };

/** An error that nobody raised on purpose, on an input that the types and the docs allow. */
function findCrash({ subject, trials, plain }: TriedInputs): Suspicion | undefined {
  const { context, plan } = subject;
  const docs = joinDocs(plan);
  const works = trials.some(({ input, result }) => input === plain && result.outcome.status === 'returned');
  // Another input can return another function, which the arguments that were made for the first do not fit.
  const arities = new Set<number>();
  for (const { input, result } of trials)
    if (result.outcome.status === 'returned' && result.outcome.parameters && !input.after?.length)
      arities.add(result.outcome.parameters.length);
  const mayMisfit = ({ after = [] }: Input) => after.length > 0 && arities.size > 1;
  return pickGravest('crash', trials, ({ input, result: { outcome } }) => {
    if (outcome.status !== 'raised' || outcome.deliberate || outcome.failure.environment) return undefined;
    const { failure } = outcome;
    const isInSource = failure.frames.some(
      ({ file }) => context.target.index.graph.file(file)?.test === false,
    );
    if (!isInSource || (failure.type && docs.includes(failure.type))) return undefined;
    const faults = context.values.classifyFailure(failure);
    if (faults.includes('slip')) return { firm: true, objection: 'and no input should cause that' };
    if (faults.includes('likely-slip'))
      return { firm: false, objection: 'which looks like a slip in the code' };
    const change = works && !mayMisfit(input) ? soleChange(input, plain) : undefined;
    if (!change) return undefined;
    const promised = findPromise(docs, change);
    if (promised) return promised;
    if (!change.slot?.declared) return undefined;
    if (faults.includes('unhandled') && isListed(input, change) && !restricts(docs, change.name)) {
      // A key may also be missing from the receiver's data, or from another argument's.
      const looksUp =
        change.value &&
        change.value.kind !== 'nothing' &&
        (plan.owner || listValues(input).some(({ kind }) => kind === 'map'));
      if (looksUp && !faults.includes('no-items')) return undefined;
      return { firm: !looksUp, objection: `but the type of ${change.slot.name} allows that input` };
    }
    // A list with no items has no mean, no largest and no first, whatever its type says. An empty text is a text.
    const isEmpty =
      change.whole &&
      change.value?.kind === 'string' &&
      change.value.value === '' &&
      faults.includes('no-items');
    const isAllowed = isEmpty && isTyped(input) && !restricts(docs) && standsAlone(input);
    return isAllowed ? allowedByType(change) : undefined;
  });
}

export const hangOracle: Oracle = { inspect: findHang };

/** A loop that does not end on a small input, where other inputs finish. */
function findHang({ subject: { context, plan }, trials, plain }: TriedInputs): Suspicion | undefined {
  const docs = joinDocs(plan);
  if (!trials.some(({ sound }) => sound)) return undefined;
  // Recursion can take very long on a small input, and still end.
  const recurses = listReached(context, plan.subject.symbol).some(({ name, uses }) =>
    uses.some(({ path, call }) => call && path.at(-1) === name.split('.').at(-1)),
  );
  return pickGravest('hang', trials, ({ input, result: { outcome } }) => {
    if (outcome.status !== 'timed-out' || outcome.cause !== 'steps') return undefined;
    const isSmall = listValues(input).every(
      (value) => value.kind !== 'number' || (Number.isInteger(value.value) && Math.abs(value.value) <= 10),
    );
    if (!isSmall) return undefined;
    const change = soleChange(input, plain);
    const promised = change && findPromise(docs, change);
    if (promised) return promised;
    if (!isTyped(input) || restricts(docs) || recurses) return undefined;
    if (isMild(input, 10))
      return {
        firm: true,
        objection: 'although its types allow that input, and nothing in its docs rules it out',
      };
    return change && classifyEdge(change.value) ? allowedByType(change) : undefined;
  });
}

/** The first that is firm, else the first. */
function pickGravest(
  kind: Suspicion['kind'],
  trials: Trial[],
  charge: (trial: Trial) => Charge | undefined,
): Suspicion | undefined {
  let first: Suspicion | undefined;
  for (const trial of trials) {
    const charged = charge(trial);
    if (!charged) continue;
    const suspicion = { kind, call: trial.call, outcome: trial.result.outcome, ...charged };
    if (suspicion.firm) return suspicion;
    first ??= suspicion;
  }
  return first;
}

/** If the input is the ordinary one but for one place in the call's own arguments, that place is to blame. */
function soleChange(input: Input, plain: Input): InputChange | undefined {
  const [change, ...more] = listChanges(input, plain);
  const sameHistory =
    input.before.length === plain.before.length && input.before[0]?.symbol === plain.before[0]?.symbol;
  if (!change?.slot || more.length > 0 || !sameHistory) return undefined;
  return input.call.slots.includes(change.slot) ? change : undefined;
}

/** The docs say what such an input gives. Of several arguments, they must name the one. */
function findPromise(docs: string, { value, whole, slot, undo }: InputChange): Charge | undefined {
  const edge = whole ? classifyEdge(value) : undefined;
  const sentence = edge && findEdgeSentence(narrowDocs(docs, slot?.name), edge);
  const isAlone = undo().call.row.filter((one) => one?.kind === value?.kind).length === 1;
  const isMeant =
    sentence && (sentence.split(/\W+/).includes(slot?.name ?? '') || (isAlone && edge !== 'zero'));
  return isMeant ? { firm: true, objection: `but its docs say: "${sentence.slice(0, 140)}"` } : undefined;
}

/** The type lists this very value: a missing one, or a member of an enum or a union. */
function isListed(input: Input, { value, whole, slot }: InputChange): boolean {
  if (!value) return whole && Boolean(slot?.optional);
  const lists = (shape: Shape) => shape.kind === 'choice' && shape.values.includes(value);
  return splitInput(input).parts.some((part) => part.value === value && lists(part.own));
}

/** No other argument is an index into it, a key of it, or its like. */
function standsAlone(input: Input): boolean {
  return input.before.length === 0 && input.call.row.filter(Boolean).length === 1;
}

function allowedByType({ slot }: InputChange): Charge {
  return { firm: false, objection: `and neither the type of ${slot?.name} nor the docs rule that input out` };
}

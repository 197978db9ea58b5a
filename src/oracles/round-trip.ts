// The oracle for a pair such as `encode` and `decode`, where the one should undo the other.
import type { Case } from '../contracts/cases.js';
import type { CodeSymbol } from '../contracts/code-model.js';
import type { Suspicion } from '../contracts/generator.js';
import type { Value } from '../contracts/values.js';
import type { CallResult, SymbolCall } from '../contracts/worker.js';
import { type Input, toInvocation, withStep } from '../generate/inputs/input.js';
import { isSame } from '../generate/inputs/shapes/merge.js';
import type { PreparedSymbol } from '../generate/inputs/subject.js';
import { splitWords } from '../graph/words.js';
import { writeCase } from '../runners/worker/write-call.js';
import { classifyEdge, restricts } from './domain.js';
import type { Oracle, TriedInputs } from './oracle.js';

const inverses = new Map([
  ['encode', 'decode'],
  ['serialize', 'deserialize'],
  ['serialise', 'deserialise'],
  ['pack', 'unpack'],
  ['compress', 'decompress'],
  ['encrypt', 'decrypt'],
  ['escape', 'unescape'],
  ['quote', 'unquote'],
  ['marshal', 'unmarshal'],
  ['dumps', 'loads'],
  ['encipher', 'decipher'],
  ['to', 'from'],
]);
/** Docs such as "collapses runs of spaces" own up to a loss. */
const lossy = /\b(lossy|collaps|strip|trim|normali[sz]|ignor|drop|remov|round|truncat)/i;
/** ASCII, with no space at either end. */
const printable = /^[!-~]([ -~]*[!-~])?$/;
/** What fills a last block, such as `==`. */
const padding = /^[\s=]{0,16}$/;
const mostTrips = 120;
/** Runs and repeats trouble an encoding more than its branches show. */
const telling = ['aaaaaaaaaaaab', 'aab', 'abab'];

interface Trip {
  payload: Value;
  request: SymbolCall;
  check: Case;
  result: CallResult;
}

export const roundTripOracle: Oracle = { inspect: findBrokenRoundTrip };

/** An input that does not come back from the symbol's inverse. */
async function findBrokenRoundTrip({
  subject,
  trials,
  plain,
  budget,
}: TriedInputs): Promise<Suspicion | undefined> {
  const { context, plan, pool } = subject;
  const { symbol } = plan.subject;
  const inverse = findInverse(subject);
  const [usual, ...settings] = plain.call.row;
  if (!inverse || !usual || subject.drawsByChance || lossy.test(symbol.docs)) return undefined;
  const variesPayload = ({ before, call: { row } }: Input) =>
    before === plain.before && row.slice(1).every((value, at) => isSame(value, settings[at]));
  const returning = trials.filter(
    ({ sound, result, input }) => sound && result.outcome.status === 'returned' && variesPayload(input),
  );
  if (returning[0]?.input !== plain) return undefined;
  const inputs = returning.slice(0, mostTrips).map(({ input }) => input);
  if (usual.kind === 'string' && returning.length > 20)
    for (const value of telling)
      inputs.push(withStep(plain, plain.before.length, [{ ...usual, value }, ...settings]));
  const planned = inputs.flatMap((input) => planTrip(subject, inverse, input) ?? []);
  const results = await budget.evaluate(planned.map(({ request }) => request));
  const trips = planned.map((trip, at) => ({ ...trip, result: results[at] as CallResult }));
  const [first] = trips;
  // A pair that drops spaces and signs from the ordinary input is meant to.
  const strips = first !== undefined && !comesBack(first, false);
  const judged = trips.filter(
    ({ result: { outcome } }) => outcome.status === 'returned' || outcome.status === 'raised',
  );
  const broken = judged.filter((trip) => !comesBack(trip, strips));
  const someHold = judged.some((trip) => comesBack(trip, strips) && !classifyEdge(trip.payload));
  const restricted = restricts(`${symbol.docs}\n${inverse.docs}`);
  let mild = strips
    ? undefined
    : broken.find((trip) => trip === first || isMildPayload(trip.payload, pool.strings));
  if (!someHold) mild ??= broken[0];
  let found = mild;
  if (!restricted && !strips)
    found ??= broken.find(({ payload }) => payload.kind === 'string' && printable.test(payload.value));
  const isAlike = ({ payload, result: { outcome, observation } }: Trip) =>
    outcome.status === 'returned' &&
    observation?.expected.kind === 'equals' &&
    context.values.readValue(observation.expected.value)?.kind === payload.kind;
  // If nothing comes back, and not even as the same kind of value, the two are no pair.
  if (!found || (!someHold && !isAlike(found))) return undefined;
  return {
    kind: 'round-trip',
    firm:
      found === mild && !restricted && (someHold || !settings.some(Boolean)) && !/^to/.test(symbol.ownName),
    call: found.check,
    outcome: found.result.outcome,
    check: found.check,
    objection: `but ${inverse.ownName} should undo ${symbol.ownName}`,
  };
}

/** A small whole number, or a text of letters and of the signs that the code names. */
function isMildPayload(payload: Value, named: string[]): boolean {
  if (payload.kind === 'number')
    return Number.isInteger(payload.value) && payload.value > 0 && payload.value < 100;
  if (payload.kind !== 'string' || payload.value === '') return false;
  return [...payload.value].every((letter) => /[a-z]/i.test(letter) || named.includes(letter));
}

function findInverse({ context, plan }: PreparedSymbol): CodeSymbol | undefined {
  const { ownName, parent, role } = plan.subject.symbol;
  const words = splitWords(ownName);
  const wanted = words
    .map((word, at) => ((word !== 'to' || at === 0) && inverses.get(word)) || word)
    .join(' ');
  if (wanted === words.join(' ')) return undefined;
  return context.target.source.symbols.find(
    (one) =>
      one.access &&
      !one.stub &&
      one.parent === parent &&
      one.role === role &&
      splitWords(one.ownName).join(' ') === wanted,
  );
}

/** The inverse takes the other arguments by their names. Nothing if it lacks one, or needs one more. */
function planTrip(
  { context, plan }: PreparedSymbol,
  inverse: CodeSymbol,
  input: Input,
): Omit<Trip, 'result'> | undefined {
  const { slots, row } = input.call;
  const [payload] = row;
  if (!payload || !['string', 'number', 'list', 'map'].includes(payload.kind)) return undefined;
  const given = inverse.parameters.map(({ name, kind }, at) => {
    const position = slots.findLastIndex((slot, own) => own > 0 && slot.name === name);
    return { name, kind, value: at === 0 ? payload : row[position] };
  });
  const isComplete =
    given.every(({ value }, at) => value || inverse.parameters[at]?.optional) &&
    given.filter(({ value }) => value).length === row.filter(Boolean).length;
  if (!isComplete) return undefined;
  const reach = context.target.syntax.reach({ symbol: inverse, placement: context.placement });
  const request = {
    invocation: toInvocation(plan, input),
    view: { kind: 'passed-on', to: { symbol: inverse, arguments: given }, reach },
    expected: { kind: 'equals', value: payload },
  } satisfies SymbolCall;
  return { payload, request, check: writeCase(context, request) };
}

/** Letter case, padding, rounding, quotes and the kind of bracket make no difference. With `strips`, neither do spaces and signs. */
function comesBack(
  { payload, check: { expected }, result: { meets, outcome, observation } }: Trip,
  strips: boolean,
): boolean {
  if (meets || (outcome.status === 'returned' && !observation)) return true;
  if (observation?.expected.kind === 'raises' || !observation || expected.kind === 'raises') return false;
  const { value } = observation.expected;
  if (payload.kind === 'number')
    return Math.abs(Number(value) - payload.value) <= Math.max(0.5, Math.abs(payload.value) / 1000);
  const noise = strips || payload.kind !== 'string' ? /[^\p{L}\d]/gu : /^b?['"]|['"]$/g;
  const strip = (text: string) =>
    text
      .replace(/^(b(?=['"])|Buffer\.from)/, '')
      .replace(noise, '')
      .toLowerCase();
  const back = strip(value);
  const sent = strip(expected.value);
  return value.startsWith('Buffer') || (back.startsWith(sent) && padding.test(back.slice(sent.length)));
}

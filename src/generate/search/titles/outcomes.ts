// The part of a title that says what the call does: "returns an empty list", "raises ValueError", "updates total".
import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { CallState } from '../../../contracts/worker.js';
import { buildSet } from '../../../languages/common/values/tables.js';
import type { InputContext } from '../../inputs/context.js';
import { type CheckedTrial, readBooleanAnswer } from '../checks.js';
import { type Constants, isWord } from './values.js';

const emptyValues = new Map([
  ["''", 'an empty string'],
  ['""', 'an empty string'],
  ['[]', 'an empty list'],
  ['()', 'an empty tuple'],
  ['set()', 'an empty set'],
  ['new Set()', 'an empty set'],
  ['new Map()', 'an empty map'],
  ['{}', 'no entries'],
]);

/** Nothing for a result that has no plainer words than its value. */
export function describeOutcome(
  context: InputContext,
  check: CheckedTrial,
  constants: Constants,
): string | undefined {
  const { expected } = check.case;
  const { view } = check.request;
  if (expected.kind === 'raises') {
    const verb = context.target.language.id === 'python' ? 'raises' : 'throws';
    const error = expected.error?.replace(/^.*\./, '');
    if (error && !/^(Error|Exception)$/.test(error)) return `${verb} ${error}`;
    return /^[a-z ]{3,30}$/i.test(expected.message ?? '') ? `${verb} "${expected.message}"` : verb;
  }
  if (view?.kind === 'afterwards') return check.asks ?? 'calls nothing';
  if (check.asks && !/^(true|false|null|undefined|None)$/i.test(expected.value)) return check.asks;
  if (view?.kind === 'state') return describeEffect(check, view.of);
  if (check.input.call.symbol.kind === 'class') return 'is built';
  if (view) return undefined;
  const answer = readBooleanAnswer(check);
  if (answer) return `returns ${answer}`;
  const result = describeResult(context, check, expected.value, constants);
  return result && `returns ${result}`;
}

function describeResult(
  { values }: InputContext,
  { input }: CheckedTrial,
  literal: string,
  constants: Constants,
): string | undefined {
  if (values.isNothing(literal) || /^(null|NaN|-1|0)$/.test(literal)) return literal;
  const empty = emptyValues.get(literal);
  if (empty) return empty;
  const { slots, row } = input.after?.at(-1) ?? input.call;
  const same = slots.filter((_, at) => row[at] && values.write(row[at]) === literal);
  const result = values.readValue(literal);
  const plain = result?.kind === 'number' || result?.kind === 'string' ? result.value : undefined;
  const isConstant =
    plain !== undefined && constants.has(plain) && (typeof plain === 'number' || isWord(plain));
  if (isConstant) return String(plain);
  if (/^\d{1,6}$/.test(literal)) return literal;
  const [only] = same;
  if (only && same.length === 1)
    return /^\w{3,}$/.test(only.name) ? `${only.name} unchanged` : 'its input unchanged';
  return /^[A-Z]\w*\.([A-Z]\w*)$/.exec(literal)?.[1];
}

function describeEffect({ input, isUnchanged }: CheckedTrial, state: CallState): string {
  const calledBack = isUnchanged ? 'does not call back' : 'calls back';
  if (state.kind === 'recorded') return calledBack;
  if (state.kind === 'scaffold') {
    const [value] = input.call.row
      .filter((one) => one?.kind === 'file' || (one?.kind === 'function' && one.role))
      .slice(state.index);
    if (value?.kind === 'function') return calledBack;
  }
  const what = nameState(
    state,
    input.call.slots.map(({ name }) => name),
  );
  return isUnchanged ? `leaves ${what} unchanged` : `updates ${what}`;
}

function nameState(state: CallState, parameters: string[]): string {
  if (state.kind === 'field') return state.name;
  if (state.kind === 'scaffold') return 'the file';
  if (state.kind === 'argument') return /^\w+$/.exec(parameters[state.position] ?? '')?.[0] ?? 'its argument';
  const getter = state.kind === 'method' ? state.symbol.ownName : '';
  return (
    /^(?:get_?)?([a-z]\w{2,})$/i.exec(getter)?.[1]?.replace(/^[A-Z]/, (first) => first.toLowerCase()) ??
    'its state'
  );
}

const verbs = buildSet(
  `add append apply build calculate capitalize check clamp clean clear collect combine compare compute convert copy count
   create decode delete divide drop encode escape extract fetch fill filter find flatten format generate get group insert
   invert join list load make map merge move multiply normalise normalize pad parse pick read remove render repeat replace
   resolve return reverse round serialize set sort split strip subtract sum swap take transform trim truncate turn update
   validate wrap write yield`,
);

/** The first sentence of the docs, if it is short and says in plain words what the symbol does. */
export function summariseDocs({ docs }: CodeSymbol): string | undefined {
  const [sentence = ''] = docs.slice(0, 300).split(/\.(?:\s|$)|\n\s*(?:\n|[@:>])/);
  const [first = '', ...rest] = sentence.replaceAll('`', '').trim().split(/\s+/);
  const word = first.toLowerCase();
  const verb = [...verbs].find((one) => one === word || conjugate(one) === word);
  const object = rest.join(' ');
  return verb && /^[a-z][a-z\d ,'-]{2,64}$/i.test(object) ? `${conjugate(verb)} ${object}` : undefined;
}

function conjugate(verb: string): string {
  if (verb.endsWith('ch')) return `${verb}es`;
  return verb.endsWith('y') ? `${verb.slice(0, -1)}ies` : `${verb}s`;
}

/** The opening of an error's message, if that is a few plain words: "Invalid byte" of "Invalid byte: 353". */
export function summariseError({ result: { outcome } }: CheckedTrial): string | undefined {
  if (outcome.status !== 'raised') return undefined;
  const [opening = ''] = /^[a-z][a-z ,-]*[a-z](?=[.:!]|$)/i.exec(outcome.failure.message) ?? [];
  const words = opening.split(' ').length;
  return words >= 2 && words <= 9 ? opening : undefined;
}

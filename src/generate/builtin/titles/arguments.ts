import type { Value } from '../../../languages/contract/values.js';
import { type Input, stepsOf } from '../inputs/input.js';
import { fieldOf, isSame } from '../shapes/merge.js';
import { lastName, wordsOf } from '../words.js';
import { describeValue } from './values.js';

interface Change {
  name: string;
  value?: Value;
  /** It is the whole of the call's only argument, so it needs no name. */
  sole?: boolean;
}

/** Ways to say how an input differs from the ordinary one, the shortest first. */
export function describeChanges(input: Input, usual: Input): string[] {
  const changes = stepsOf(input)
    .reverse()
    .flatMap((step) => {
      const twin =
        step === input.call ? usual.call : usual.before.find(({ symbol }) => symbol === step.symbol);
      const sole = step === input.call && step.slots.length === 1 && input.before.length === 0;
      return twin
        ? step.slots.flatMap(({ name }, at) => changesIn({ name, value: step.row[at], sole }, twin.row[at]))
        : [];
    });
  const [first, second] = changes;
  const history = historyOf(input) === historyOf(usual) ? [] : [historyOf(input)];
  if (!first) return history;
  const words =
    first.sole && first.value ? `with ${describeValue(first.value, 'phrase')}` : `when ${clause(first)}`;
  const fuller = second ? [`when ${clause(first)} and ${clause(second)}`] : [];
  return [...fuller, words, ...history.map((past) => `${words} ${past}`), ...history];
}

/** Ways to say what an input is, on its own. */
export function describeArguments(input: Input): string[] {
  const given = input.call.row.filter((value) => value !== undefined);
  const history = input.before.length > 0 ? historyOf(input) : '';
  if (given.length === 0) return [history || 'with no arguments'];
  const phrases = given.map((value) => describeValue(value, 'phrase'));
  const listed =
    new Set(phrases).size === 1 && given.length > 1 ? `${phrases[0]} each` : phrases.join(' and ');
  const words = given.length > 2 || listed.length > 48 ? 'with ordinary arguments' : `with ${listed}`;
  return [input.before.length > 1 ? `${words} ${history}` : words];
}

function historyOf({ before: [construction, ...preparations] }: Input): string {
  if (preparations.length === 0)
    return `on a new ${wordsOf(lastName(construction?.symbol.name ?? '')).join(' ')}`;
  const names = preparations.map(({ symbol }) => lastName(symbol.name));
  return `after ${names.length > 1 && new Set(names).size === 1 ? `${names.length} calls of ${names[0]}` : names.join(' and ')}`;
}

function clause({ name, value }: Change): string {
  const subject = /^[{[]/.test(name) ? 'the argument' : name;
  return `${subject} ${value ? describeValue(value, 'predicate') : 'is left out'}`;
}

/** Goes down to the fields that differ. */
function changesIn(change: Change, usual: Value | undefined): Change[] {
  const { value } = change;
  if (isSame(value, usual)) return [];
  if (
    value?.kind === 'instance' &&
    usual?.kind === 'instance' &&
    value.maker.reference === usual.maker.reference
  ) {
    return value.arguments.flatMap((field, at) =>
      changesIn({ name: field.name, value: field.value }, usual.arguments[at]?.value),
    );
  }
  if (value?.kind === 'map' && (!usual || usual.kind === 'map')) {
    const fields = value.entries.flatMap(([key, field]) =>
      key.kind === 'string' && /^\w+$/.test(key.value)
        ? changesIn({ name: key.value, value: field }, usual && fieldOf(usual, key.value))
        : [],
    );
    if (fields.length > 0) return fields;
  }
  if (value?.kind === 'list' && usual?.kind === 'list' && value.items.length === usual.items.length) {
    const items = value.items.flatMap((item, at) =>
      changesIn({ name: `an item of ${change.name}`, value: item }, usual.items[at]),
    );
    if (items.length === 1) return items;
  }
  return [change];
}

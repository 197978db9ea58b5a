import type { Slot, Value } from '../../../contracts/values.js';
import { wordsOf } from '../../../graph/words.js';
import { type Change, changesOf } from '../inputs/changes.js';
import type { Input } from '../inputs/input.js';
import { fieldOf } from '../shapes/merge.js';
import { describeValue, withArticle } from './values.js';

/** Ways to say how an input differs from the ordinary one, the best first. */
export function describeChanges(input: Input, usual: Input): string[] {
  const [first, second] = changesOf(input, usual);
  const history = historyOf(input) === historyOf(usual) ? [] : [historyOf(input)];
  if (!first) return history;
  const sole =
    first.whole &&
    !second &&
    first.value === input.call.row[0] &&
    input.call.row.filter(Boolean).length === 1;
  const words =
    sole && first.value ? `with ${describeValue(first.value, 'phrase', first.was)}` : `when ${clause(first)}`;
  const fuller = second ? `when ${clause(first)} and ${clause(second)}` : '';
  const both = fuller && fuller.length <= 48 ? [fuller] : [];
  return [...history.map((past) => `${words} ${past}`), ...both, words, ...(fuller ? [fuller] : [])];
}

/** What an input is, on its own. */
export function describeArguments(input: Input): string {
  const phrases = input.call.slots.flatMap((slot, at) => describeArgument(slot, input.call.row[at]) ?? []);
  if (phrases.length === 0) return historyOf(input) || 'with no arguments';
  const listed = phrases.join(' and ');
  const plain = phrases.length > 2 || listed.length > 48 || new Set(phrases).size < phrases.length;
  const words = plain ? 'with ordinary arguments' : `with ${listed}`;
  return input.before.length > 1 ? `${words} ${historyOf(input)}` : words;
}

function describeArgument({ name, shape }: Slot, value: Value | undefined): string | undefined {
  if (!value) return undefined;
  const noun = /^[{[]/.test(name) ? 'options' : wordsOf(name).join(' ');
  const telling = noun.length > 2;
  if (value.kind === 'boolean' && telling) return `${noun} ${value.value ? 'on' : 'off'}`;
  if (value.kind === 'number' && telling) return `${noun} ${describeValue(value, 'phrase')}`;
  if (value.kind !== 'map' || value.entries.length === 0) return describeValue(value, 'phrase');
  const tag = fieldOf(value, 'kind') ?? fieldOf(value, 'type');
  if (tag?.kind === 'string' && /^[\w-]{2,24}$/.test(tag.value)) return withArticle(tag.value);
  if (shape.kind === 'map')
    return `${value.entries.length} ${value.entries.length > 1 ? 'entries' : 'entry'}`;
  return telling && noun.endsWith('s') ? noun : withArticle(telling ? noun : 'object');
}

function historyOf({ before: [construction, ...preparations] }: Input): string {
  if (!construction) return '';
  if (preparations.length === 0 && construction.symbol.kind !== 'class')
    return `on what ${construction.symbol.ownName} gives`;
  if (preparations.length === 0) return `on a new ${wordsOf(construction.symbol.ownName).join(' ')}`;
  const names = preparations.map(({ symbol }) => symbol.ownName);
  const repeated = names.length > 1 && new Set(names).size === 1;
  return `after ${repeated ? `${names.length} calls of ${names[0]}` : names.join(' and ')}`;
}

function clause({ name, value, was }: Change): string {
  const subject = /[{[]/.test(name) ? 'the argument' : name;
  return `${subject} ${value ? describeValue(value, 'predicate', was) : 'is left out'}`;
}

// The part of a title that tells of the input: "with an empty list", "when rate is 0".
import type { Slot, Value } from '../../../contracts/values.js';
import { splitWords } from '../../../graph/words.js';
import { type InputChange, listChanges } from '../../inputs/changes.js';
import type { Input } from '../../inputs/input.js';
import { findField } from '../../inputs/shapes/merge.js';
import { describeValue, withArticle } from './values.js';

const longestDescription = 48;

/** Ways to say how an input differs from the ordinary one, the best first. */
export function describeChanges(input: Input, usual: Input): string[] {
  const [first, second] = listChanges(input, usual);
  const history = describeReceiver(input) === describeReceiver(usual) ? undefined : describeReceiver(input);
  if (!first) return history === undefined ? [] : [history];
  const isOnlyArgument =
    first.whole &&
    !second &&
    first.value === input.call.row[0] &&
    input.call.row.filter(Boolean).length === 1;
  let brief = `when ${describeChange(first)}`;
  if (isOnlyArgument && first.value) brief = `with ${describeValue(first.value, first.was).phrase}`;
  const ways = [brief];
  if (second) {
    const full = `when ${describeChange(first)} and ${describeChange(second)}`;
    if (full.length <= longestDescription) ways.unshift(full);
    else ways.push(full);
  }
  if (history !== undefined) ways.unshift(`${brief} ${history}`);
  return ways;
}

/** What an input is, on its own. */
export function describeArguments(input: Input): string {
  const phrases = input.call.slots.flatMap((slot, at) => describeArgument(slot, input.call.row[at]) ?? []);
  if (phrases.length === 0) return describeReceiver(input) || 'with no arguments';
  const listed = phrases.join(' and ');
  const plain =
    phrases.length > 2 || listed.length > longestDescription || new Set(phrases).size < phrases.length;
  const words = plain ? 'with ordinary arguments' : `with ${listed}`;
  return input.before.length > 1 ? `${words} ${describeReceiver(input)}` : words;
}

function describeArgument({ name, shape }: Slot, value: Value | undefined): string | undefined {
  if (!value) return undefined;
  const noun = /^[{[]/.test(name) ? 'options' : splitWords(name).join(' ');
  const telling = noun.length > 2;
  if (value.kind === 'boolean' && telling) return `${noun} ${value.value ? 'on' : 'off'}`;
  if (value.kind === 'number' && telling) return `${noun} ${describeValue(value).phrase}`;
  if (value.kind !== 'map' || value.entries.length === 0) return describeValue(value).phrase;
  const tag = findField(value, 'kind') ?? findField(value, 'type');
  if (tag?.kind === 'string' && /^[\w-]{2,24}$/.test(tag.value)) return withArticle(tag.value);
  if (shape.kind === 'map')
    return `${value.entries.length} ${value.entries.length > 1 ? 'entries' : 'entry'}`;
  if (!telling) return 'an object';
  return noun.endsWith('s') ? noun : withArticle(noun);
}

/** How the receiver was built and prepared. */
function describeReceiver({ before: [construction, ...preparations] }: Input): string {
  if (!construction) return '';
  if (preparations.length === 0 && construction.symbol.kind !== 'class')
    return `on what ${construction.symbol.ownName} gives`;
  if (preparations.length === 0) return `on a new ${splitWords(construction.symbol.ownName).join(' ')}`;
  const names = preparations.map(({ symbol }) => symbol.ownName);
  if (names.length > 1 && new Set(names).size === 1) return `after ${names.length} calls of ${names[0]}`;
  return `after ${names.join(' and ')}`;
}

function describeChange({ name, value, was }: InputChange): string {
  const subject = /[{[]/.test(name) ? 'the argument' : name;
  return `${subject} ${value ? describeValue(value, was).predicate : 'is left out'}`;
}

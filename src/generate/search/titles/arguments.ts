// The part of a title that tells of the input: "with an empty list", "when rate is 0".
import type { CallbackValue, Slot, Value } from '../../../contracts/values.js';
import { splitWords } from '../../../graph/words.js';
import { type InputChange, listChanges } from '../../inputs/changes.js';
import type { Input } from '../../inputs/input.js';
import { findField, isSame } from '../../inputs/shapes/merge.js';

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

interface Description {
  /** It follows "with". */
  phrase: string;
  /** It follows the name of a parameter. */
  predicate: string;
}

const is = (phrase: string, predicate = `is ${phrase}`): Description => ({ phrase, predicate });
const has = (phrase: string): Description => is(phrase, `has ${phrase}`);

const withArticle = (noun: string): string => `${/^[aeio]/i.test(noun) ? 'an' : 'a'} ${noun}`;

/** In words, since only words survive in the name of a test. `was` is the ordinary value in its place. */
function describeValue(value: Value, was?: Value): Description {
  switch (value.kind) {
    case 'nothing':
      return is('no value', 'is missing');
    case 'boolean':
      return is(String(value.value));
    case 'number':
      return is(value.value < 0 ? `minus ${-value.value}` : String(value.value));
    case 'string': {
      const edit = was?.kind === 'string' && describeEdit(value.value, was.value);
      if (edit) return has(edit);
      if (value.bytes) return is(value.value ? 'bytes' : 'no bytes');
      return describeText(value.value);
    }
    case 'list':
      return describeList(value.items, value.form);
    case 'map': {
      if (value.entries.length === 0) return is('no entries', 'is empty');
      const keys = value.entries.slice(0, 3).map(([key]) => describeValue(key).phrase);
      return has(keys.join(' and '));
    }
    case 'instance': {
      const noun = withArticle(value.maker.reference);
      return is(value.calls ? `${noun} after ${value.calls.map(({ name }) => name).join(' and ')}` : noun);
    }
    case 'file':
      return describeFile(value);
    case 'function':
      return describeCallback(value);
    case 'source':
      return is(value.label);
  }
}

function describeCallback({ role, passes, body }: CallbackValue): Description {
  const does = (action: string) => is(`a function that ${action}`, action);
  if (role) return role === 'throws' ? does('fails') : is('a callback');
  const reported = passes?.at(-1);
  if (reported) return does(`reports ${describeValue(reported).phrase}`);
  return typeof body === 'string' ? is('a function') : does(`gives ${describeValue(body).phrase}`);
}

function describeFile({ content, folder }: Value & { kind: 'file' }): Description {
  const holds = (what: string) => is(`a file that holds ${what}`, `holds ${what}`);
  if (content === undefined) return is(folder ? 'a new folder' : 'a new file', 'does not exist');
  if (folder) return is('a folder', 'exists');
  if (content === '') return holds('nothing');
  return holds(/^[{[]/.test(content) ? 'JSON' : describeText(content.trim()).phrase);
}

/** A text that is the ordinary one with a small edit is named for the edit. */
function describeEdit(text: string, usual: string): string | undefined {
  if (usual.length < 3 || text === usual) return undefined;
  if (text === usual.toUpperCase()) return 'only capitals';
  if (text === usual.toLowerCase()) return 'no capitals';
  if (text === usual.slice(1) || text === usual.slice(0, -1)) return 'a character missing';
  if (text.startsWith(usual)) return `${describeText(text.slice(usual.length)).phrase} at the end`;
  if (text.endsWith(usual)) return `${describeText(text.slice(0, -usual.length)).phrase} in front`;
  return undefined;
}

const marks: Record<string, string> = {
  '-': 'a hyphen',
  _: 'an underscore',
  ',': 'a comma',
  '.': 'a dot',
  '/': 'a slash',
  ':': 'a colon',
};

function describeText(text: string): Description {
  if (text === '') return is('an empty string', 'is empty');
  if (text.trim() === '') return is('a blank string', 'is blank');
  if (text.includes('\n')) return has('several lines');
  if (text !== text.trim()) return has('surrounding spaces');
  if (text.endsWith('aaa')) return has(`${text.length} characters`);
  if (/[^ -~]/.test(text)) return has('non-ASCII text');
  if (/^[A-Z]{2,}( [A-Z]+)?$/.test(text) && text.length > 4) return has('capitals');
  if (!/[a-z\d]/i.test(text)) return is(marks[text] ?? 'punctuation');
  if (text.length === 1 && /[a-z]/i.test(text)) return is(`the letter ${text}`);
  if (/^-?[\d.]{1,20}$/.test(text)) return is(`the text ${text.replace('-', 'minus ')}`);
  if (/^-[a-z]/i.test(text)) return is(`minus ${text.slice(1, 24)}`);
  if (text.length <= 28) return is(text);
  return is(`text like ${splitWords(text).slice(0, 3).join(' ').slice(0, 24)}`);
}

function describeList(items: Value[], form: string): Description {
  const [first] = items;
  if (!first) return is(`an empty ${form}`, 'is empty');
  if (items.length === 1)
    return has(first.kind === 'map' ? `one item with ${describeValue(first).phrase}` : 'one item');
  if (items.every((item) => isSame(item, first))) return has(`${items.length} equal items`);
  if (items.some((item, at) => items.slice(0, at).some((earlier) => isSame(earlier, item))))
    return has('a repeated item');
  if (!items.every((item) => item.kind === 'number')) return has(`${items.length} items`);
  const rises = items.length > 2 && items.every(({ value }, at) => value >= (items[at - 1]?.value ?? value));
  return has(`${items.length} ${rises ? 'ascending ' : ''}numbers`);
}

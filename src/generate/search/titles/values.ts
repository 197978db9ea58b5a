// Words for one value in a title. They say what kind of value it is, and spell it out only if the code does.
import { type CallbackValue, isLazy, type Value } from '../../../contracts/values.js';
import { splitWords } from '../../../graph/words.js';
import { findField, isSame } from '../../inputs/shapes/merge.js';

export interface Description {
  /** It can follow "for". */
  phrase: string;
  /** It follows the name of a parameter. */
  predicate: string;
}

/** The numbers and texts that are written in the code. */
export type Constants = ReadonlySet<number | string>;

const is = (phrase: string, predicate = `is ${phrase}`): Description => ({ phrase, predicate });
const has = (noun: string, what: string): Description => is(`${noun} with ${what}`, `has ${what}`);

export const withArticle = (noun: string): string => `${/^[aeio]/i.test(noun) ? 'an' : 'a'} ${noun}`;

/** `was` is the ordinary value in its place. */
export function describeValue(value: Value, constants: Constants, was?: Value): Description {
  switch (value.kind) {
    case 'nothing':
      return is('a missing value', 'is missing');
    case 'boolean':
      return is(String(value.value));
    case 'number':
      return describeNumber(value.value, constants, was?.kind === 'number' ? was.value : undefined);
    case 'string':
      if (value.bytes && (was?.kind !== 'string' || !was.bytes)) return is('bytes');
      return describeText(value.value, constants, was?.kind === 'string' ? was.value : '');
    case 'list':
      return describeList(value, constants, was);
    case 'map':
      return describeMap(value, was);
    case 'instance': {
      const noun = withArticle(splitWords(value.maker.reference.replace(/^(np|pd)\./, '')).join(' '));
      return is(value.calls?.[0] ? `${noun} after ${value.calls[0].name}` : noun);
    }
    case 'file':
      return describeFile(value);
    case 'function':
      return describeCallback(value, constants);
    case 'source':
      return is(value.label);
  }
}

function describeNumber(number: number, constants: Constants, was: number | undefined): Description {
  const such = (adjective: string) => is(`${withArticle(adjective)} number`, `is ${adjective}`);
  if (number === 0) return is('zero');
  if (!Number.isFinite(number)) return Number.isNaN(number) ? is('NaN') : such('infinite');
  if (number < 0) return such('negative');
  if (number === 1 || constants.has(number)) return is(String(number));
  if (!Number.isInteger(number)) return such('fractional');
  if (number > 3 && constants.has(number - 1)) return is(`just above ${number - 1}`);
  if (number > 3 && constants.has(number + 1)) return is(`just below ${number + 1}`);
  if (was === undefined) return is('a number');
  return such(number > was ? 'larger' : 'smaller');
}

const marks: Record<string, string> = {
  '-': 'a hyphen',
  _: 'an underscore',
  ',': 'a comma',
  '.': 'a dot',
  '/': 'a slash',
  '\\': 'a backslash',
  ':': 'a colon',
  ';': 'a semicolon',
  '=': 'an equals sign',
  '+': 'a plus sign',
  '*': 'an asterisk',
  '#': 'a hash sign',
  '%': 'a percent sign',
  $: 'a dollar sign',
  '@': 'an at sign',
  '&': 'an ampersand',
  '?': 'a question mark',
  '!': 'an exclamation mark',
  '"': 'a quote',
  "'": 'a quote',
  '(': 'a parenthesis',
  '[': 'a bracket',
  '{': 'a brace',
  '<': 'an angle bracket',
  '\t': 'a tab',
};

/** What sets a text apart, the most telling first. */
const textKinds: [RegExp, Description][] = [
  [/^$/, is('an empty string', 'is empty')],
  [/^\s+$/, is('a blank string', 'is blank')],
  [/\n/, has('text', 'several lines')],
  [/^\s|\s$/, has('text', 'surrounding spaces')],
  [/[^\t -~]/, has('text', 'non-ASCII characters')],
  [/^-[\d.]+$/, is('a negative number as text')],
  [/^\d+\.\d+$/, is('a decimal number as text')],
  [/^\d+$/, is('digits', 'is only digits')],
  [/^[a-z]$/i, is('a single letter')],
  [/^[A-Z ]+$/, is('upper-case text', 'is upper case')],
  [/^[a-z]+[A-Z][a-z]+$/, is('camel case', 'is in camel case')],
];
const plainTextKinds: [RegExp, Description][] = [
  [/\d/, has('text', 'a digit')],
  [/^[a-z]+$/i, is('a single word')],
  [/^[a-z ]+$/, is('lower-case text', 'is lower case')],
  [/^[a-z ]+$/i, has('text', 'several words')],
];

/** A word that can stand in a test's name. */
export const isWord = (text: string): boolean => /^_*[a-z][\w-]{1,23}$/i.test(text);

function describeText(text: string, constants: Constants, was: string): Description {
  if (isWord(text) && constants.has(text)) return is(text);
  if (text.endsWith('aaa')) return has('text', `${text.length} characters`);
  const findKind = (kinds: [RegExp, Description][]) =>
    kinds.find(([pattern]) => pattern.test(text) && !(was && pattern.test(was)))?.[1];
  const kind = findKind(textKinds);
  if (kind) return kind;
  const word = [...constants]
    .map(String)
    .find((one) => isWord(one) && text.includes(one) && !was.includes(one));
  if (word) return is(`text that contains ${word}`, `contains ${word}`);
  const mark = [...text].find((character) => marks[character] && !was.includes(character)) ?? '';
  if (mark === text) return is(marks[mark] as string);
  if (mark) return has('text', describeMark(text, mark));
  const length = text.length < was.length ? 'shorter' : 'longer';
  return findKind(plainTextKinds) ?? (was ? is(`${length} text`, `is ${length}`) : is('text'));
}

function describeMark(text: string, mark: string): string {
  const name = marks[mark] as string;
  if (text.startsWith(mark)) return name.replace(/^an? /, 'a leading ');
  return text.indexOf(mark) === text.length - 1 ? name.replace(/^an? /, 'a trailing ') : name;
}

function describeList(
  { items, form }: Value & { kind: 'list' },
  constants: Constants,
  was?: Value,
): Description {
  const noun = isLazy(form) ? 'iterator' : form;
  const holds = (what: string) => has(withArticle(noun), what);
  const [first] = items;
  if (!first) return is(`an empty ${noun}`, 'is empty');
  const known = was?.kind === 'list' ? was.items : [];
  const word = items
    .filter((item) => item.kind === 'string')
    .find(
      (item) => isWord(item.value) && constants.has(item.value) && !known.some((one) => isSame(one, item)),
    );
  if (word) return holds(word.value);
  if (was && (was.kind !== 'list' || was.form !== form)) return is(withArticle(noun));
  if (items.length === 1) return holds('one item');
  if (items.every((item) => isSame(item, first))) return holds('equal items');
  if (items.some((item, at) => items.slice(0, at).some((earlier) => isSame(earlier, item))))
    return holds('a repeated item');
  const rises =
    items.length > 2 &&
    items.every((item) => item.kind === 'number') &&
    items.every(({ value }, at) => value >= (items[at - 1]?.value ?? value));
  return rises ? is(`a sorted ${noun}`, 'is sorted') : holds(`${items.length} items`);
}

function describeMap(map: Value & { kind: 'map' }, was?: Value): Description {
  const { entries } = map;
  if (entries.length === 0) return is('an empty mapping', 'is empty');
  if (was?.kind !== 'map') return is('a mapping');
  const keys = was.entries.flatMap(([key]) => (key.kind === 'string' ? key.value : []));
  const [lacking, ...more] = keys.filter((key) => !findField(map, key));
  const isField = lacking !== undefined && more.length === 0 && keys.length > 2;
  if (isField) return is(`an object without ${lacking}`, `has no ${lacking}`);
  if (entries.length === was.entries.length) return has('a mapping', 'other keys');
  return has('a mapping', entries.length === 1 ? 'one entry' : `${entries.length} entries`);
}

function describeCallback({ role, passes, body }: CallbackValue, constants: Constants): Description {
  const does = (action: string) => is(`a function that ${action}`, action);
  if (role) return role === 'throws' ? does('fails') : is('a callback');
  if (passes) return does(passes[0]?.kind === 'string' ? 'reports an error' : 'reports a result');
  return typeof body === 'string'
    ? is('a function')
    : does(`returns ${describeValue(body, constants).phrase}`);
}

function describeFile({ content, folder }: Value & { kind: 'file' }): Description {
  const holds = (what: string) => is(`a file that holds ${what}`, `holds ${what}`);
  if (content === undefined) return is(folder ? 'a new folder' : 'a new file', 'does not exist');
  if (folder) return is('a folder', 'exists');
  if (content === '') return is('an empty file', 'is empty');
  if (/^[{[]/.test(content)) return holds('JSON');
  return holds(content.trim().includes('\n') ? 'several lines' : 'one line');
}

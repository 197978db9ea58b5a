import type { Value } from '../../../contracts/values.js';
import { wordsOf } from '../../../graph/words.js';
import { isSame } from '../shapes/merge.js';

/** As a `phrase` it follows "with"; as a `predicate`, the name of a parameter. Only words survive in a test's name. */
export function describeValue(value: Value, as: 'phrase' | 'predicate', was?: Value): string {
  const [phrase, predicate = `is ${phrase}`] = editWords(value, was) ?? wordsFor(value);
  return as === 'phrase' ? phrase : predicate;
}

export const withArticle = (noun: string): string => `${/^[aeio]/i.test(noun) ? 'an' : 'a'} ${noun}`;

type Words = [phrase: string, predicate?: string];

function wordsFor(value: Value): Words {
  switch (value.kind) {
    case 'nothing':
      return ['no value', 'is missing'];
    case 'boolean':
      return [String(value.value)];
    case 'number':
      return [value.value < 0 ? `minus ${-value.value}` : String(value.value)];
    case 'string':
      return value.bytes ? [value.value ? 'bytes' : 'no bytes'] : textWords(value.value);
    case 'list':
      return listWords(value.items, value.form);
    case 'map':
      if (value.entries.length === 0) return ['no entries', 'is empty'];
      return held(
        value.entries
          .slice(0, 3)
          .map(([key]) => wordsFor(key)[0])
          .join(' and '),
      );
    case 'instance':
      return [
        `${withArticle(value.maker.reference)}${value.calls ? ` after ${value.calls.map(({ name }) => name).join(' and ')}` : ''}`,
      ];
    case 'file':
      return fileWords(value);
    case 'function':
      if (value.role) return value.role === 'throws' ? ['a function that fails', 'fails'] : ['a callback'];
      if (value.passes)
        return [
          `a function that reports ${wordsFor(value.passes.at(-1) ?? value)[0]}`,
          `reports ${wordsFor(value.passes.at(-1) ?? value)[0]}`,
        ];
      return typeof value.body === 'string'
        ? ['a function']
        : [`a function that gives ${wordsFor(value.body)[0]}`, `gives ${wordsFor(value.body)[0]}`];
    case 'source':
      return [value.label];
  }
}

function fileWords({ content, folder }: Value & { kind: 'file' }): Words {
  const noun = folder ? 'folder' : 'file';
  if (content === undefined) return [`a new ${noun}`, 'does not exist'];
  if (folder) return ['a folder', 'exists'];
  const what = /^[{[]/.test(content) ? 'JSON' : content === '' ? 'nothing' : textWords(content.trim())[0];
  return [`a file that holds ${what}`, `holds ${what}`];
}

const held = (words: string): Words => [words, `has ${words}`];

/** A text that is the ordinary one with a small edit is named for the edit. */
function editWords(value: Value, was?: Value): Words | undefined {
  if (value.kind !== 'string' || was?.kind !== 'string' || was.value.length < 3) return undefined;
  const [text, usual] = [value.value, was.value];
  if (text === usual) return undefined;
  if (text === usual.toUpperCase()) return held('only capitals');
  if (text === usual.toLowerCase()) return held('no capitals');
  if (text === usual.slice(1) || text === usual.slice(0, -1)) return held('a character missing');
  if (text.startsWith(usual)) return held(`${textWords(text.slice(usual.length))[0]} at the end`);
  return text.endsWith(usual) ? held(`${textWords(text.slice(0, -usual.length))[0]} in front`) : undefined;
}

function textWords(text: string): Words {
  if (text === '') return ['an empty string', 'is empty'];
  if (text.trim() === '') return ['a blank string', 'is blank'];
  if (text.includes('\n')) return held('several lines');
  if (text !== text.trim()) return held('surrounding spaces');
  if (text.endsWith('aaa')) return held(`${text.length} characters`);
  if (/[^ -~]/.test(text)) return held('non-ASCII text');
  if (/^[A-Z]{2,}( [A-Z]+)?$/.test(text) && text.length > 4) return held('capitals');
  if (!/[a-z\d]/i.test(text)) return [marks.get(text) ?? 'punctuation'];
  if (/^[a-z]$/i.test(text)) return [`the letter ${text}`];
  if (/^-?[\d.]{1,20}$/.test(text)) return [`the text ${text.replace('-', 'minus ')}`];
  if (/^-[a-z]/i.test(text)) return [`minus ${text.slice(1, 24)}`];
  return text.length <= 28 ? [text] : [`text like ${wordsOf(text).slice(0, 3).join(' ').slice(0, 24)}`];
}

const marks = new Map(
  Object.entries({
    '-': 'a hyphen',
    _: 'an underscore',
    ',': 'a comma',
    '.': 'a dot',
    '/': 'a slash',
    ':': 'a colon',
  }),
);

function listWords(items: Value[], form: string): Words {
  if (items.length === 0) return [`an empty ${form}`, 'is empty'];
  const [first] = items;
  if (items.length === 1)
    return held(first?.kind === 'map' ? `one item with ${wordsFor(first)[0]}` : 'one item');
  if (items.every((item) => isSame(item, items[0]))) return held(`${items.length} equal items`);
  if (items.some((item, at) => items.slice(0, at).some((earlier) => isSame(earlier, item))))
    return held('a repeated item');
  const numbers = items.flatMap((item) => (item.kind === 'number' ? [item.value] : []));
  if (numbers.length < items.length) return held(`${items.length} items`);
  const rising = items.length > 2 && numbers.every((number, at) => number >= (numbers[at - 1] ?? number));
  return held(`${items.length} ${rising ? 'ascending ' : ''}numbers`);
}

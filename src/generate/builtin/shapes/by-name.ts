import type { Shape } from '../../../contracts/values.js';
import { wordsOf } from '../../../graph/words.js';
import {
  boolean,
  callbackOf,
  integer,
  listOf,
  mapOf,
  number,
  string,
  tableOf,
  unknown,
} from '../../../languages/common/values/shapes.js';

const byLastWord = tableOf<Shape>([
  [
    `s str string text txt name word sentence message msg title label prefix suffix separator sep delimiter
     url email path slug char letter line pattern format password`,
    string,
  ],
  [
    'n k i j count index idx size length len limit offset digits places precision depth age year quantity qty',
    integer,
  ],
  [
    'num number amount price total rate percent score width height weight radius min max threshold cost balance',
    number,
  ],
  ['arr array list lst items values numbers nums elements seq seqs sequence xs iterable', listOf()],
  ['words names strings lines tags keys', listOf(string)],
  ['matrix grid rows', listOf(listOf(number))],
  ['graph', mapOf(integer, listOf(integer))],
  ['dict mapping obj object options opts config settings', mapOf()],
  ['fn fun func function callback cb mapper handler listener', callbackOf(1)],
  ['predicate pred', callbackOf(1, boolean)],
  ['comparator compare cmp reducer', callbackOf(2)],
  ['flag enabled verbose strict reverse', boolean],
]);

export function shapeByName(name: string): Shape {
  const words = /^[{[]/.test(name) ? [] : wordsOf(name);
  if (words.length > 1 && /^(is|has|should|allow|use|include|keep|ignore)$/.test(words[0] ?? ''))
    return boolean;
  if (words.length > 1 && /^(n|num)$/.test(words[0] ?? '') && words[1]?.endsWith('s')) return integer;
  return byLastWord.get(words.at(-1)?.replace(/\d$/, '') ?? '') ?? unknown;
}

// The code's own constants, and the numbers, texts and file contents that are made from them.
import type { Shape } from '../../contracts/values.js';
import { resizeText } from './ordinary.js';

/** The values worth trying anywhere in an input: the code's constants, and what the input already holds. */
export interface ConstantPool {
  numbers: number[];
  strings: string[];
  /** Texts that match the regular expressions seen so far. */
  samples: string[];
}

const mostConstants = 32;

/** `special` is infinity and "not a number", where the code looks out for them. */
export function buildConstantPool(constants: (number | string)[], special: number[]): ConstantPool {
  const distinct = [...new Set(constants)];
  const numbers = distinct
    .filter((one) => typeof one === 'number')
    .filter((one) => Math.abs(one) < Number.MAX_SAFE_INTEGER);
  const strings = distinct.filter((one) => typeof one === 'string').filter(mayBeInput);
  return {
    numbers: [...special, ...numbers.slice(0, mostConstants)],
    strings: strings.slice(0, mostConstants),
    samples: [],
  };
}

/** Messages, patterns and formats are constants too. */
export function mayBeInput(text: string): boolean {
  if (text.length <= 1) return true;
  return text.length <= 24 && text.split(' ').length <= 3 && !/[\\[{^]|%[a-z(]/.test(text);
}

/** Boundaries first: 0, 1 and -1, then each constant and its two sides. */
export function listNumberVariants(
  value: number,
  { form, hints = [] }: Shape & { kind: 'number' },
  pool: ConstantPool,
): number[] {
  const constants = [...hints, ...pool.numbers];
  const withNeighbours = (constant: number) =>
    Number.isInteger(constant)
      ? [constant, constant - 1, constant + 1]
      : [constant, constant / 2, constant * 2];
  const moved = [2, value + 1, value - 1, -value, value * 2, value * 10, 0.5, 2.5, 10, 100, 1234];
  const whole = form === 'integer' || form === 'big';
  return [
    ...new Set([
      0,
      1,
      -1,
      ...constants.flatMap(withNeighbours),
      ...moved,
      ...constants.map((constant) => -constant),
    ]),
  ].filter((near) => (whole ? Number.isSafeInteger(near) : String(near).length <= 16));
}

const kindsOfText = [
  'a',
  ' ',
  'hello',
  'HELLO',
  '42',
  ' Hello  World ',
  'Hello, World!',
  'hello_world',
  'helloWorld',
  'one\ntwo',
  'café',
  '3.5',
  '-1',
];

export function listTextVariants(
  value: string,
  { hints = [] }: Shape & { kind: 'string' },
  pool: ConstantPool,
): string[] {
  const constants = [...hints, ...pool.samples, ...pool.strings];
  const lengths = pool.numbers.filter((size) => Number.isInteger(size) && size > 1 && size <= 40);
  const joined = constants
    .filter((constant) => constant.length <= 12)
    .flatMap((constant) => [value + constant, constant + value, `a${constant}b`]);
  const sized = lengths.flatMap((size) => [size, size - 1, size + 1]).map((size) => resizeText(value, size));
  const edited = [
    value.toUpperCase(),
    value.toLowerCase(),
    [...value].slice(1).join(''),
    [...value].slice(0, -1).join(''),
    `${value}1`,
  ];
  return [...new Set(['', ...constants, ...kindsOfText, ...sized, ...edited, ...joined])].filter(
    (near) => near.length <= 80,
  );
}

/** What a file may hold: nothing at all, the common formats, and what the code looks for. */
export function listFileContents(pool: ConstantPool): (string | undefined)[] {
  const json = '{"name": "Ada"}';
  const constants = [...pool.samples, ...pool.strings].slice(0, 8);
  const formats = [json, 'name,price\napple,20\n', 'name = "Ada"\n', '5\n3\n8\n', 'one\n\n# two\n', '[5, 3]'];
  return [
    undefined,
    ...formats,
    '',
    ...constants.flatMap((constant) => [`${constant}\n`, `one${constant}two\n`, constant + json]),
  ];
}

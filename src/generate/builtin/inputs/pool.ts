import type { Shape } from '../../../contracts/values.js';
import { resized } from './ordinary.js';

/** The values worth trying anywhere in an input: the code's constants, and what the input already holds. */
export interface Pool {
  numbers: number[];
  strings: string[];
  /** Texts that match the regular expressions seen so far. */
  samples: string[];
}

const mostConstants = 32;

/** `special` is infinity and "not a number", where the code looks out for them. */
export function poolOf(constants: (number | string)[], special: number[]): Pool {
  const distinct = [...new Set(constants)];
  return {
    numbers: [
      ...special,
      ...distinct
        .filter((one) => typeof one === 'number')
        .filter((one) => Math.abs(one) < Number.MAX_SAFE_INTEGER)
        .slice(0, mostConstants),
    ],
    samples: [],
    strings: distinct
      .filter((one) => typeof one === 'string')
      .filter(mayBeInput)
      .slice(0, mostConstants),
  };
}

/** Messages, patterns and formats are constants too. */
function mayBeInput(text: string): boolean {
  return (
    text.length <= 1 || (text.length <= 24 && text.split(' ').length <= 3 && !/[\\[{^]|%[a-z(]/.test(text))
  );
}

export function numbersNear(
  value: number,
  { form, hints = [] }: Shape & { kind: 'number' },
  pool: Pool,
): number[] {
  const marks = [...hints, ...pool.numbers];
  const around = (mark: number) =>
    Number.isInteger(mark) ? [mark, mark - 1, mark + 1] : [mark, mark / 2, mark * 2];
  const moved = [2, value + 1, value - 1, -value, value * 2, value * 10, 0.5, 2.5, 10, 100, 1234];
  const whole = form === 'integer' || form === 'big';
  return [...new Set([0, 1, -1, ...marks.flatMap(around), ...moved, ...marks.map((mark) => -mark)])].filter(
    (near) => (whole ? Number.isSafeInteger(near) : String(near).length <= 16),
  );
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

export function stringsNear(value: string, { hints = [] }: Shape & { kind: 'string' }, pool: Pool): string[] {
  const marks = [...hints, ...pool.samples, ...pool.strings];
  const lengths = pool.numbers.filter((size) => Number.isInteger(size) && size > 1 && size <= 40);
  const joined = marks
    .filter((mark) => mark.length <= 12)
    .flatMap((mark) => [value + mark, mark + value, `a${mark}b`]);
  const sized = lengths.flatMap((size) => [size, size - 1, size + 1]).map((size) => resized(value, size));
  const edited = [
    value.toUpperCase(),
    value.toLowerCase(),
    [...value].slice(1).join(''),
    [...value].slice(0, -1).join(''),
    `${value}1`,
  ];
  return [...new Set(['', ...marks, ...kindsOfText, ...sized, ...edited, ...joined])].filter(
    (near) => near.length <= 80,
  );
}

/** What a file may hold: nothing at all, the common formats, and what the code looks for. */
export function contentsOf(pool: Pool): (string | undefined)[] {
  const json = '{"name": "Ada"}';
  const marks = [...pool.samples, ...pool.strings].slice(0, 8);
  const formats = [json, 'name,price\napple,20\n', 'name = "Ada"\n', '5\n3\n8\n', 'one\n\n# two\n', '[5, 3]'];
  return [
    undefined,
    ...formats,
    '',
    ...marks.flatMap((mark) => [`${mark}\n`, `one${mark}two\n`, mark + json]),
  ];
}

import { tableOf } from '../../../languages/common/values/shapes.js';

/** What a comparison says when it holds, and when it does not. */
const comparisons = tableOf<[string, string]>([
  ['>=', ['reaches', 'is below']],
  ['>', ['exceeds', 'is at most']],
  ['<=', ['is at most', 'exceeds']],
  ['<', ['is below', 'reaches']],
  ['== === is', ['is', 'is not']],
  ['!= !== is_not', ['is not', 'is']],
]);

const idioms: [RegExp, string][] = [
  [/ is below 0$/, ' is negative'],
  [/ exceeds 0$/, ' is positive'],
  [/ is at most 0$/, ' is not positive'],
  [/ reaches 0$/, ' is not negative'],
  [/^the length of (\S+) (is 0|is below 1|is not positive)$/, '$1 is empty'],
  [/^the length of (\S+) (is not 0|reaches 1|is positive)$/, '$1 is not empty'],
  [/ is (undefined|null|None)$/, ' is missing'],
  [/ is not (undefined|null|None)$/, ' is given'],
];

/**
 * Words for a single comparison about one of `names`; nothing for any other condition, since a
 * local variable or a formula tells a reader less than the arguments do.
 */
export function describeCondition(condition: string, holds: boolean, names: string[]): string | undefined {
  if (condition.length > 80) return undefined;
  const [left = '', operator = '', right = '', ...more] = condition
    .replace(' is not ', ' is_not ')
    .trim()
    .split(/\s+/);
  const verb = comparisons.get(operator)?.[holds ? 0 : 1];
  const [subject, object] = [
    describeOperand(left, names),
    describeOperand(right, names) ?? describeConstant(right),
  ];
  if (!verb || !subject || !object || more.length > 0) return undefined;
  return idioms.reduce(
    (words, [pattern, idiom]) => words.replace(pattern, idiom),
    `${subject} ${verb} ${object}`,
  );
}

function describeOperand(text: string, names: string[]): string | undefined {
  const measured = /^len\((.+)\)$/.exec(text)?.[1] ?? /^(.+)\.(length|size)$/.exec(text)?.[1];
  const path = (measured ?? text).split('.');
  if (!names.includes(path[0] ?? '') || !path.every((step) => /^[#\w$]+$/.test(step))) return undefined;
  return `${measured ? 'the length of ' : ''}${path.at(-1)?.replace(/^[#_]+/, '')}`;
}

function describeConstant(text: string): string | undefined {
  const word = /^(['"])([\w-]+)\1$/.exec(text)?.[2] ?? text;
  if (/^[A-Z]\w*\.\w+$/.test(text)) return text.slice(text.indexOf('.') + 1);
  if (/^-\d/.test(word)) return `minus ${word.slice(1)}`;
  return word !== text || /^([\d.]+|[A-Z][\w.]*|null|undefined|true|false)$/.test(word) ? word : undefined;
}

// The part of a title that comes from the code's own conditions: "when total reaches 50".
import type { Branch } from '../../../contracts/probes.js';
import { buildTable } from '../../../languages/common/values/tables.js';
import type { CheckedTrial } from '../checks.js';
import { withArticle } from './values.js';

/** Whether a title may speak of this variable. */
export type NameFilter = (name: string) => boolean;

/** Not so `i`, `ch` or `tmp`. */
export const isTelling: NameFilter = (name) =>
  /^[a-z]\w{2,}$/i.test(name) && !/^(tmp|temp|idx|res|ret|val)$/.test(name);

/** Those of these conditions that the check is the first to meet, the rarest and innermost first. */
export function describeBranches(
  branches: Branch[],
  check: CheckedTrial,
  checks: CheckedTrial[],
  names: NameFilter,
): string[] {
  const hit = branches.filter(({ id }) => check.result.branches.includes(id));
  const takers = (id: number) => checks.filter(({ result }) => result.branches.includes(id));
  const wentBothWays = ({ id, text, line }: Branch) =>
    hit.some((twin) => twin.id !== id && twin.line === line && twin.text === text);
  return hit
    .filter((branch) => branch.kind === 'true' || branch.kind === 'false')
    .filter((branch) => takers(branch.id)[0] === check && !wentBothWays(branch))
    .sort(
      (one, other) =>
        takers(one.id).length - takers(other.id).length ||
        Number(other.kind === 'true') - Number(one.kind === 'true') ||
        other.line - one.line,
    )
    .flatMap((branch) => describeCondition(branch.text, branch.kind === 'true', names) ?? [])
    .map((words) => `when ${words}`);
}

/** What a comparison says when it holds, and when it does not. */
const comparisons = buildTable<[string, string]>([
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

/** Words for a single comparison or test of type. A formula tells a reader less than the arguments do. */
function describeCondition(condition: string, holds: boolean, names: NameFilter): string | undefined {
  if (condition.length > 80) return undefined;
  const negated = /^(?:!|not )\(?([^&|()]+(?:\([^()]*\))?)\)?$/.exec(condition)?.[1];
  if (negated) return describeCondition(negated, !holds, names);
  return describeTypeTest(condition, holds, names) ?? describeComparison(condition, holds, names);
}

/** Each has the value that is tested, and the words for what is asked of it. */
const typeTests: [RegExp, string][] = [
  [/^typeof ([\w$.]+) ===? ['"](\w+)['"]$/, '$2'],
  [/^([\w$.]+) instanceof (\w+)$/, '$2'],
  [/^isinstance\(([\w.]+), (?:\w+\.)?(\w+)\)$/, '$2'],
  [/^Array\.isArray\(([\w$.]+)\)$/, 'array'],
  [/^Number\.isInteger\(([\w$.]+)\)$/, 'integer'],
  [/^callable\(([\w.]+)\)$/, 'function'],
];

function describeTypeTest(condition: string, holds: boolean, names: NameFilter): string | undefined {
  const positive = condition.replace(/^(typeof \S+) !=/, '$1 ==');
  for (const [pattern, noun] of typeTests) {
    const subject = describeOperand(pattern.exec(positive)?.[1] ?? '', names);
    if (!subject) continue;
    const type = positive.replace(pattern, noun);
    const verb = holds === (positive === condition) ? 'is' : 'is not';
    return `${subject} ${verb} ${type === 'undefined' ? type : withArticle(type)}`;
  }
  return undefined;
}

function describeComparison(condition: string, holds: boolean, names: NameFilter): string | undefined {
  const [left = '', operator = '', right = '', ...more] = condition
    .replace(' is not ', ' is_not ')
    .trim()
    .split(/\s+/);
  const verb = comparisons.get(operator)?.[holds ? 0 : 1];
  const subject = describeOperand(left, names);
  const object = describeConstant(right) ?? describeOperand(right, isTelling);
  if (!verb || !subject || !object || subject === object || more.length > 0) return undefined;
  let words = `${subject} ${verb} ${object}`;
  for (const [pattern, idiom] of idioms) words = words.replace(pattern, idiom);
  return words;
}

function describeOperand(text: string, names: NameFilter): string | undefined {
  const measured = /^len\((.+)\)$/.exec(text)?.[1] ?? /^(.+)\.(length|size)$/.exec(text)?.[1];
  const path = (measured ?? text).split('.');
  if (!names(path[0] ?? '') || !path.every((step) => /^[#\w$]+$/.test(step))) return undefined;
  return `${measured ? 'the length of ' : ''}${path
    .at(-1)
    ?.replace(/^[#_]+/, '')
    .replace(/^(this|self)$/, 'it')}`;
}

/** `1.5`, `MAX_SIZE` or `null` */
const plainConstant = /^([\d.]+|[A-Z][\w.]*|null|undefined|true|false)$/;

function describeConstant(text: string): string | undefined {
  const word = /^(['"])([\w-]+)\1$/.exec(text)?.[2] ?? text;
  if (/^[A-Z]\w*\.\w+$/.test(text)) return text.slice(text.indexOf('.') + 1);
  if (/^-\d/.test(word)) return `minus ${word.slice(1)}`;
  return word !== text || plainConstant.test(word) ? word : undefined;
}

// Names each test for its behaviour: "shippingCost when total reaches 50".
import type { Branch } from '../../../contracts/probes.js';
import { buildTable } from '../../../languages/common/values/tables.js';
import type { InputContext } from '../../inputs/context.js';
import type { CallPlan } from '../../inputs/input.js';
import { type CheckedTrial, readBooleanAnswer } from '../checks.js';
import { describeArguments, describeChanges } from './arguments.js';

/** One title for each check, all different. The first check is the ordinary case. */
export function writeTitles(
  { target }: Pick<InputContext, 'target'>,
  plan: CallPlan,
  checks: CheckedTrial[],
): string[] {
  const { name } = plan.subject.symbol;
  const subject = (name === 'default' ? plan.reach.reference : name)
    .replace('~', ' ')
    .replace(/^_(?=[a-z])/, '');
  const taken = new Set<string>();
  return checks.map((check, at) => {
    const head = subject + describeOutcome(check);
    const cases: string[] = [];
    if (at > 0 || check.case.expected.kind === 'raises')
      cases.push(...describeBranches(target.instrumented.branches, plan, check, checks));
    if (at > 0 && checks[0]) cases.push(...describeChanges(check.input, checks[0].input));
    cases.push(describeArguments(check.input));
    const numbered = checks.map((_, count) => `${cases[0]}, case ${count + 2}`);
    const titles = [...cases, ...numbered].map((words) => `${head} ${words}`);
    const title = titles.find((one) => !taken.has(normaliseTitle(one))) ?? head;
    taken.add(normaliseTitle(title));
    return title;
  });
}

/** As a test's name is compared once a language has made an identifier of it. */
function normaliseTitle(title: string): string {
  return title
    .toLowerCase()
    .replace(/[^a-z\d]+/g, ' ')
    .trim();
}

function describeOutcome(check: CheckedTrial): string {
  if (check.case.expected.kind === 'raises') return ' raises';
  if (check.changes) return ` changes ${check.changes.replace(/^.*\.|\(.*/g, '')}`;
  const answer = readBooleanAnswer(check);
  return answer ? ` is ${answer}` : '';
}

/** The conditions that this check is the first to meet, the rarest and innermost first. */
function describeBranches(
  branches: Branch[],
  { subject }: CallPlan,
  check: CheckedTrial,
  checks: CheckedTrial[],
): string[] {
  const { name, kind } = subject.symbol;
  const hit = branches
    .filter(({ symbol }) => symbol === name || (kind === 'class' && symbol.startsWith(`${name}.`)))
    .filter(({ id }) => check.result.branches.includes(id));
  const takers = (id: number) => checks.filter(({ result }) => result.branches.includes(id));
  const wentBothWays = ({ id, text, line }: Branch) =>
    hit.some((twin) => twin.id !== id && twin.line === line && twin.text === text);
  const names = [...subject.slots.map((slot) => slot.name), 'this', 'self'];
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

/**
 * Words for a single comparison about one of `names`; nothing for any other condition, since a
 * local variable or a formula tells a reader less than the arguments do.
 */
function describeCondition(condition: string, holds: boolean, names: string[]): string | undefined {
  if (condition.length > 80) return undefined;
  const [left = '', operator = '', right = '', ...more] = condition
    .replace(' is not ', ' is_not ')
    .trim()
    .split(/\s+/);
  const verb = comparisons.get(operator)?.[holds ? 0 : 1];
  const subject = describeOperand(left, names);
  const object = describeOperand(right, names) ?? describeConstant(right);
  if (!verb || !subject || !object || more.length > 0) return undefined;
  let words = `${subject} ${verb} ${object}`;
  for (const [pattern, idiom] of idioms) words = words.replace(pattern, idiom);
  return words;
}

function describeOperand(text: string, names: string[]): string | undefined {
  const measured = /^len\((.+)\)$/.exec(text)?.[1] ?? /^(.+)\.(length|size)$/.exec(text)?.[1];
  const path = (measured ?? text).split('.');
  if (!names.includes(path[0] ?? '') || !path.every((step) => /^[#\w$]+$/.test(step))) return undefined;
  return `${measured ? 'the length of ' : ''}${path.at(-1)?.replace(/^[#_]+/, '')}`;
}

/** `1.5`, `MAX_SIZE` or `null` */
const plainConstant = /^([\d.]+|[A-Z][\w.]*|null|undefined|true|false)$/;

function describeConstant(text: string): string | undefined {
  const word = /^(['"])([\w-]+)\1$/.exec(text)?.[2] ?? text;
  if (/^[A-Z]\w*\.\w+$/.test(text)) return text.slice(text.indexOf('.') + 1);
  if (/^-\d/.test(word)) return `minus ${word.slice(1)}`;
  return word !== text || plainConstant.test(word) ? word : undefined;
}

// Names each test for its behaviour: "shippingCost returns 0 when total reaches 50".
import { splitWords } from '../../../graph/words.js';
import type { InputContext } from '../../inputs/context.js';
import type { CallPlan } from '../../inputs/input.js';
import { listReached } from '../../inputs/reached.js';
import { type CheckedTrial, readBooleanAnswer } from '../checks.js';
import { describeArguments, describeChanges } from './arguments.js';
import { describeBranches } from './conditions.js';
import { describeOutcome, summariseDocs } from './outcomes.js';
import type { Constants } from './values.js';

/** In characters of its words. In Python a title is a function's name, and has a line to fit into. */
const longestTitle = { python: 74, other: 90 };

/** One title for each check, all different. The first check is the ordinary case. */
export function writeTitles(context: InputContext, plan: CallPlan, checks: CheckedTrial[]): string[] {
  const { symbol } = plan.subject;
  const subject = nameSubject(plan);
  const near = listReached(context, symbol).filter(({ file }) => file === symbol.file);
  const constants: Constants = new Set(near.slice(0, 8).flatMap((node) => node.constants));
  const longest = context.target.language.id === 'python' ? longestTitle.python : longestTitle.other;
  const taken = new Set<string>();
  return checks.map((check) => {
    const outcome = describeOutcome(context, check, constants);
    const cases = listCases(context, plan, check, checks, constants);
    const behaviours = cases.map((words) => joinBehaviour(outcome, words));
    const summary = isOrdinaryResult(check, checks) && summariseDocs(symbol);
    if (summary) behaviours.unshift(summary);
    // Where a title is too long, whole parts of it go.
    const shorter = [...cases, outcome ?? 'works'].filter(Boolean);
    const fitting = [...behaviours, ...shorter].filter(
      (words) => normalise(`${subject} ${words}`).length <= longest,
    );
    const whole = fitting.filter((words) => behaviours.includes(words));
    const choices = whole.length > 0 ? whole : fitting;
    const numbered = checks.map((_, count) => `${choices[0] ?? ''}, case ${count + 2}`);
    const titles = [...choices, ...numbered].map((words) => `${subject} ${words}`);
    const title = titles.find((one) => !taken.has(normalise(one))) ?? subject;
    taken.add(normalise(title));
    return title;
  });
}

function nameSubject({ subject: { symbol }, reach }: CallPlan): string {
  const name = symbol.name === 'default' ? reach.reference : symbol.name;
  return name
    .replace('~', ' ')
    .replace('.@@', ' ')
    .replaceAll('·', '.')
    .replace(/^_(?=[a-z])/, '');
}

/** The docs tell of the usual result, and not of a yes, a no or an error. */
function isOrdinaryResult(check: CheckedTrial, [first]: CheckedTrial[]): boolean {
  return check === first && check.case.expected.kind !== 'raises' && !readBooleanAnswer(check);
}

/** Ways to say when the behaviour shows, the best first. */
function listCases(
  { target }: InputContext,
  plan: CallPlan,
  check: CheckedTrial,
  checks: CheckedTrial[],
  constants: Constants,
): string[] {
  const [ordinary = check] = checks;
  const conditions = describeBranches(target.instrumented.branches, plan, check, checks);
  if (check.input === ordinary.input) {
    const isTelling = check.case.expected.kind === 'raises' || readBooleanAnswer(check);
    return [...(isTelling ? conditions : []), describeArguments(check.input)];
  }
  const cases = [...conditions, ...describeChanges(check.input, ordinary.input, constants)];
  return cases.length > 0 ? cases : [describeArguments(check.input)];
}

function joinBehaviour(outcome: string | undefined, words: string): string {
  if (outcome) return `${outcome} ${words}`.trim();
  if (/^for (?!a new )/.test(words)) return words.replace('for', 'handles');
  return words.startsWith('when') ? words : `gives its result ${words}`.trim();
}

/** As a test's name is compared once a language has made an identifier of it. */
function normalise(title: string): string {
  return splitWords(title).join(' ');
}

// Names each test for its behaviour: "shippingCost returns 0 when total reaches 50".
import type { Failure } from '../../../contracts/results.js';
import { listBranches } from '../../../gate/instrumented-source.js';
import { splitWords } from '../../../graph/words.js';
import type { InputContext } from '../../inputs/context.js';
import type { CallPlan, Input } from '../../inputs/input.js';
import { joinCode, listReached } from '../../inputs/reached.js';
import { isSame } from '../../inputs/shapes/merge.js';
import { type CheckedTrial, readBooleanAnswer } from '../checks.js';
import { hasSubstance } from '../plausible.js';
import { describeArguments, describeChanges } from './arguments.js';
import { describeBranches, isTelling } from './conditions.js';
import { describeOutcome, summariseDocs, summariseError } from './outcomes.js';
import type { Constants } from './values.js';

/** In characters of its words. In Python a title is a function's name, and has a line to fit into. */
const longestTitle = { python: 74, other: 90 };

/** Of the checks that end in one error, so many get a test unless a condition of the symbol's own tells them apart. */
const mostOfOneError = 2;

/**
 * The checks that get a test, each with a title of its own. The first is the ordinary case. One that no words tell from an earlier
 * one reads as a repeat, so it stays only if it takes a new branch.
 */
export function writeTitles<Check extends CheckedTrial>(
  context: InputContext,
  plan: CallPlan,
  checks: Check[],
): Map<Check, string> {
  const { symbol } = plan.subject;
  const subject = nameSubject(plan);
  const near = listReached(context, symbol).filter(({ file }) => file === symbol.file);
  const constants: Constants = new Set(near.slice(0, 8).flatMap((node) => node.constants));
  const longest = context.target.language.id === 'python' ? longestTitle.python : longestTitle.other;
  const fits = (words: string) => normalise(`${subject} ${words}`).length <= longest;
  const titles = new Map<Check, string>();
  const isFree = (title: string) =>
    ![...titles.values()].some((taken) => normalise(taken) === normalise(title));
  for (const check of checks) {
    const earlier = [...titles.keys()];
    const conditions = listConditions(context, plan, check, checks);
    const repeats = earlier.filter((other) => raisesAlike(check, other)).length;
    if (repeats >= mostOfOneError && conditions.length === 0) continue;

    const outcome = describeOutcome(context, check, constants);
    const cases = [...conditions, ...listCases(context, check, checks, constants)];
    const behaviours = cases.map((words) => joinBehaviour(outcome, words));
    const message = summariseError(check);
    if (message && outcome) {
      const told = outcome.includes(message) ? outcome : `${outcome} "${message}"`;
      behaviours.splice(conditions.length, 0, told);
    }
    const summary = isOrdinaryResult(check, checks) && summariseDocs(symbol);
    if (summary) behaviours.unshift(summary);
    // Where a title is too long, whole parts of it go.
    const choices = behaviours.some(fits) ? behaviours.filter(fits) : [...cases, outcome ?? ''].filter(fits);
    const numbered = takesNewBranch(check, earlier)
      ? checks.map((_, at) => `${choices[0] ?? ''}, case ${at + 2}`)
      : [];
    const title = [...choices, ...numbered].map((words) => `${subject} ${words}`.trim()).find(isFree);
    if (title) titles.set(check, title);
  }
  return titles;
}

function raisesAlike(
  { result: { outcome: one } }: CheckedTrial,
  { result: { outcome: other } }: CheckedTrial,
): boolean {
  if (one.status !== 'raised' || other.status !== 'raised') return false;
  const place = ({ frames: [first] }: Failure) => `${first?.file}:${first?.line}`;
  return one.failure.message === other.failure.message || place(one.failure) === place(other.failure);
}

function takesNewBranch({ result }: CheckedTrial, earlier: CheckedTrial[]): boolean {
  return result.branches.some((id) => !earlier.some((other) => other.result.branches.includes(id)));
}

function nameSubject({ subject: { symbol }, reach }: CallPlan): string {
  const name = symbol.name === 'default' ? reach.reference : symbol.name;
  return name
    .replace('~', ' ')
    .replace('.@@', ' ')
    .replaceAll('·', '.')
    .replace(/^_(?=[a-z])/, '');
}

/** The docs tell of the usual result, and not of a yes, a no, an error or an empty hand. */
function isOrdinaryResult(check: CheckedTrial, [first]: CheckedTrial[]): boolean {
  return (
    check === first &&
    !readBooleanAnswer(check) &&
    (hasSubstance(check) || check.request.view?.kind === 'state')
  );
}

/** Those of the code's conditions that are about what sets this input apart, and about a parameter that keeps its value. */
function listConditions(
  context: InputContext,
  plan: CallPlan,
  check: CheckedTrial,
  checks: CheckedTrial[],
): string[] {
  const { input } = check;
  const usual = checks[0]?.input ?? input;
  if (input === usual && check.case.expected.kind !== 'raises' && !readBooleanAnswer(check)) return [];
  const code = joinCode(context, [plan.subject.symbol]);
  const isReassigned = (name: string) =>
    /^\w+$/.test(name) && new RegExp(`^\\s*${name} [-+]?= `, 'm').test(code);
  const names = input.call.slots
    .filter((_, at) => input === usual || !isSame(input.call.row[at], usual.call.row[at]))
    .map(({ name }) => name)
    .filter((name) => !isReassigned(name));
  const listRows = ({ before }: Input) => JSON.stringify(before.map(({ symbol, row }) => [symbol.name, row]));
  if (input === usual || !plan.owner || listRows(input) !== listRows(usual)) names.push('this', 'self');
  const own = listBranches(context.target, plan.subject.symbol);
  return describeBranches(own, check, checks, (name) => names.includes(name));
}

/** Other ways to say when the behaviour shows, the best first. A condition deep in the code says more than "longer" does. */
function listCases(
  { target }: InputContext,
  check: CheckedTrial,
  checks: CheckedTrial[],
  constants: Constants,
): string[] {
  const usual = checks[0]?.input ?? check.input;
  const changes = check.input === usual ? [] : describeChanges(check.input, usual, constants);
  if (changes.length === 0) return [describeArguments(check.input)];
  const isVague = (words: string) => /\b(longer|shorter|larger|smaller)\b/.test(words);
  const isLocal = (name: string) => isTelling(name) && !/^(this|self)$/.test(name);
  const inner = describeBranches(target.instrumented.branches, check, checks, isLocal);
  return [...changes.filter((words) => !isVague(words)), ...inner, ...changes.filter(isVague)];
}

function joinBehaviour(outcome: string | undefined, words: string): string {
  return outcome
    ? `${outcome} ${words}`.trim()
    : words.replace(/^for /, 'handles ') || 'gives its usual result';
}

/** As a test's name is compared once a language has made an identifier of it. */
function normalise(title: string): string {
  return splitWords(title).join(' ');
}

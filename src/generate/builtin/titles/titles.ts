import { answerOf, type Check } from '../choose/checks.js';
import type { Context } from '../context.js';
import type { Plan } from '../inputs/input.js';
import { describeArguments, describeChanges } from './arguments.js';
import { describeCondition } from './conditions.js';

/** One title for each check, all different. The first check is the ordinary case. */
export function titlesOf(context: Context, plan: Plan, checks: Check[]): string[] {
  const taken = new Set<string>();
  // As a test's name is compared once a language has made an identifier of it.
  const key = (title: string) =>
    title
      .toLowerCase()
      .replace(/[^a-z\d]+/g, ' ')
      .trim();
  return checks.map((check, at) => {
    const raises = check.case.expected.kind === 'raises';
    const answer = answerOf(check);
    const head = `${(plan.subject.symbol.name === 'default' ? plan.reach.reference : plan.subject.symbol.name).replace('~', ' ').replace(/^_(?=[a-z])/, '')}${raises ? ' raises' : check.changes ? ` changes ${check.changes.replace(/^.*\.|\(.*/g, '')}` : answer ? ` is ${answer}` : ''}`;
    const changes = at > 0 && checks[0] ? describeChanges(check.input, checks[0].input) : [];
    const conditions = at > 0 || raises ? conditionsOf(context, plan, check, checks) : [];
    const cases = [...conditions, ...changes, describeArguments(check.input)];
    const title =
      [...cases, ...checks.map((_, count) => `${cases[0]}, case ${count + 2}`)]
        .map((words) => `${head} ${words}`)
        .find((one) => !taken.has(key(one))) ?? head;
    taken.add(key(title));
    return title;
  });
}

/** The conditions that this check is the first to meet, the rarest and innermost first. */
function conditionsOf({ target }: Context, plan: Plan, check: Check, checks: Check[]): string[] {
  const { name } = plan.subject.symbol;
  const own = target.instrumented.branches.filter(
    ({ symbol }) =>
      symbol === name || (plan.subject.symbol.kind === 'class' && symbol.startsWith(`${name}.`)),
  );
  const hit = own.filter(({ id }) => check.result.branches.includes(id));
  const takers = (id: number) => checks.filter(({ result }) => result.branches.includes(id));
  const names = [...plan.subject.slots.map((slot) => slot.name), 'this', 'self'];
  return hit
    .filter(
      ({ id, text, line }) =>
        takers(id)[0] === check &&
        !hit.some((twin) => twin.id !== id && twin.line === line && twin.text === text),
    )
    .sort(
      (one, other) =>
        takers(one.id).length - takers(other.id).length ||
        Number(other.kind === 'true') - Number(one.kind === 'true') ||
        other.line - one.line,
    )
    .flatMap(({ kind, text }) =>
      kind === 'true' || kind === 'false' ? (describeCondition(text, kind === 'true', names) ?? []) : [],
    )
    .map((words) => `when ${words}`);
}

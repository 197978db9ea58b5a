// Makes an input on which two versions differ as small as it can be.
import type { Call } from '../../contracts/cases.js';
import type { CallOutcome, Worker } from '../../contracts/worker.js';
import { endOfGroup, splitAtCommas } from '../../languages/brackets.js';

export interface ShrunkInput {
  call: Call;
  before: CallOutcome;
  now: CallOutcome;
}

const mostSteps = 30;
const mostTriesAStep = 40;

/** The smallest input near this one on which the two versions differ in the same way; nothing if there is no smaller. */
export async function shrink(
  start: ShrunkInput,
  workers: { before: Worker; now: Worker },
): Promise<ShrunkInput | undefined> {
  let smallest: ShrunkInput | undefined;
  for (let step = 0; step < mostSteps; step++) {
    const { imports, setup, expression } = (smallest ?? start).call;
    const calls = listSimplerExpressions(expression)
      .slice(0, mostTriesAStep)
      .map((text) => ({ imports, setup, expression: text, limitMs: 200 }));
    const [before, now] = await Promise.all([workers.before.evaluate(calls), workers.now.evaluate(calls)]);
    const next = calls
      .map((call, at) => ({ call, before: before[at]?.outcome, now: now[at]?.outcome }) as ShrunkInput)
      .find((tried) => differsLike(start, tried));
    if (!next) break;
    smallest = next;
  }
  return smallest;
}

function differsLike(start: ShrunkInput, { before, now }: ShrunkInput): boolean {
  const classify = (outcome: CallOutcome) =>
    outcome.status === 'raised' ? outcome.failure.type : outcome.status;
  if (classify(before) !== classify(start.before) || classify(now) !== classify(start.now)) return false;
  // An input that never had a sensible result is outside the function's domain.
  if (before.status === 'returned' && /\b(NaN|undefined)\b/.test(before.shown)) return false;
  if (before.status === 'returned' && now.status === 'returned') return before.shown !== now.shown;
  return classify(before) !== classify(now);
}

/** A string, a number, or the bracket that opens a list: `'a'`, `3` and `[` in `f('a', 3, [x])`. */
const literal = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|(?<![\w$.])\d+(?:\.\d+)?(?![\w.])|(?<![\w$\])])\[/g;

/** The expression with one of its literals made smaller, in every way, shortest first. */
function listSimplerExpressions(expression: string): string[] {
  const variants = [...expression.matchAll(literal)].flatMap(({ 0: text, index }) => {
    const end = text === '[' ? (endOfGroup(expression, index) ?? index) : index + text.length;
    return listSmallerValues(expression.slice(index, end)).map(
      (value) => expression.slice(0, index) + value + expression.slice(end),
    );
  });
  return [...new Set(variants)].sort((a, b) => a.length - b.length);
}

function listSmallerValues(value: string): string[] {
  const open = value.charAt(0);
  const inner = value.slice(1, -1);
  const close = value.slice(-1);
  if (/\d/.test(open)) {
    const numbers = [0, 1, 2, Math.trunc(Number(value)), Math.trunc(Number(value) / 2)];
    return numbers.filter((number) => number < Number(value)).map(String);
  }
  const parts = open === '[' ? splitAtCommas(inner).filter(Boolean) : (inner.match(/\\.|[\s\S]/gu) ?? []);
  const half = Math.ceil(parts.length / 2);
  const shorter = [
    parts.slice(0, half),
    parts.slice(half),
    ...parts.slice(0, 12).map((_, at) => parts.toSpliced(at, 1)),
  ];
  return shorter
    .filter(({ length }) => length < parts.length)
    .map((kept) => open + kept.join(open === '[' ? ', ' : '') + close);
}

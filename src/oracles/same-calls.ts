// Tells another way to ask a fake the same thing from a change in what it is asked.
import type { WrittenArgument } from '../contracts/fakes.js';
import type { CallResult, SymbolCall } from '../contracts/worker.js';
import type { CallBudget } from '../generate/inputs/budget.js';
import type { CheckedTrial } from '../generate/search/checks.js';
import { type CallSyntax, writeCase } from '../runners/worker/write-call.js';

/** A check that today's code fails, less the assertions that fail only on how a fake is asked. Nothing if no other fails. */
export async function withoutSameCalls(
  syntax: CallSyntax,
  budget: CallBudget,
  check: CheckedTrial,
): Promise<CheckedTrial | undefined> {
  const { also: later = [], ...first } = check.request;
  const assertions = [first, ...later];
  if (!assertions.some(findCounting)) return check;
  const results = await budget.evaluate(assertions);
  const failing = assertions.filter((_, at) => results[at]?.meets === false);
  const excused = failing.filter((one) => hasSameCalls(syntax, one, results[assertions.indexOf(one)]));
  if (excused.length === 0) return check;
  const [main, ...also] = assertions.filter((one) => !excused.includes(one));
  if (excused.length === failing.length || !main?.expected) return undefined;
  const request = { ...main, expected: main.expected, also };
  return { ...check, request, case: writeCase(syntax, request) };
}

function findCounting({ view }: SymbolCall): 'each' | 'distinct' | undefined {
  return view?.kind === 'afterwards' ? view.look.counts : undefined;
}

function hasSameCalls(
  { values }: CallSyntax,
  assertion: SymbolCall,
  result: CallResult | undefined,
): boolean {
  const counting = findCounting(assertion);
  const was = assertion.expected?.kind === 'observed' ? assertion.expected.observation.expected : undefined;
  const is = result?.observation?.expected;
  if (!counting || !was || !is || was.kind === 'raises' || is.kind === 'raises') return false;
  const before = values.fakes.readCalls(was.value);
  const now = values.fakes.readCalls(is.value);
  if (!before || !now) return false;
  if (counting === 'distinct') return now.every((call) => before.some((old) => isSameCall(old, call)));
  return now.length === before.length && now.every((call, at) => isSameCall(before[at] ?? [], call));
}

/** `find(8)` is `find(id=8)`, but `find(owner=8)` is not. */
function isSameCall(before: WrittenArgument[], now: WrittenArgument[]): boolean {
  return (
    before.length === now.length &&
    before.every(({ name, text }, at) => {
      const other = (name && now.find((one) => one.name === name)) || now[at];
      return other?.text === text && (!name || !other.name || other.name === name);
    })
  );
}

import type { Call, Case } from '../../languages/contract/cases.js';
import type { CallResult } from '../../run/worker-contract.js';
import type { Budget } from './budget.js';
import type { Context } from './context.js';
import type { Plan } from './inputs/input.js';
import { distinctImports, writeInput } from './inputs/write-input.js';
import type { Trial } from './trials.js';

/** A trial with something to assert. */
export interface Check extends Trial {
  case: Case;
}

const longestValue = 320;
const mostViews = 5;
const mostViewed = 60;

/** The returned value or the deliberate error; failing those, the state that the call changed. Keeps the order. */
export async function checksOf(
  context: Context,
  plan: Plan,
  trials: Trial[],
  budget: Budget,
): Promise<Check[]> {
  const direct = new Map(trials.map((trial) => [trial, directCase(context, plan, trial)]));
  const isSilent = (trial: Trial) => {
    const found = direct.get(trial);
    const returned = trial.result.outcome.status === 'returned' && !trial.input.stray;
    return (
      returned &&
      (!trial.result.observation ||
        showsPrivateState(context, trial.result) ||
        plan.subject.symbol.role === 'setter' ||
        (found && isNothing(context, found)))
    );
  };
  const silent = new Set(trials.filter(isSilent));
  // Returning nothing is an answer only where another input gets something else.
  const answers = trials.some((trial) => direct.get(trial) && !silent.has(trial));
  const viewed = new Map<Trial, Case | undefined>();
  for (const trial of [...silent].slice(0, mostViewed)) {
    if (!budget.expired()) viewed.set(trial, await stateCase(context, plan, trial, budget));
  }
  const changesState = [...viewed.values()].some(Boolean);
  return trials.flatMap((trial) => {
    const plainly = answers && !changesState && plan.subject.symbol.role !== 'setter';
    const found = !silent.has(trial) || plainly ? direct.get(trial) : viewed.get(trial);
    return found ? [{ ...trial, case: found }] : [];
  });
}

/** `true` or `false`, for a check that expects one of them. */
export function answerOf({ case: { expected } }: Check): string | undefined {
  return expected.kind === 'equals' && /^(true|false)$/i.test(expected.value)
    ? expected.value.toLowerCase()
    : undefined;
}

function directCase(context: Context, plan: Plan, { input, call, result }: Trial): Case | undefined {
  const { outcome, observation } = result;
  if (outcome.status === 'returned') return input.stray ? undefined : valueCase(context, plan, call, result);
  if (outcome.status !== 'raised' || !outcome.deliberate || outcome.failure.environment) return undefined;
  if (outcome.failure.type?.startsWith('NotImplemented')) return undefined;
  return observation ? caseOf(call, observation) : { ...call, expected: { kind: 'raises' } };
}

function valueCase(context: Context, plan: Plan, call: Call, result: CallResult): Case | undefined {
  const { observation } = result;
  if (!observation || observation.expected.kind === 'raises' || showsPrivateState(context, result))
    return undefined;
  const { value } = observation.expected;
  const { span, file } = plan.subject.symbol;
  const unfit =
    value.length > longestValue ||
    value.includes(`/${file}`) ||
    value.includes(context.target.workplace.project.root) ||
    context.values.isNonsense(value, context.target.text.slice(span.start, span.end));
  return unfit ? undefined : caseOf(call, observation);
}

/** A test that pins a private field would fail when that is renamed. */
function showsPrivateState({ values, target }: Context, { observation, outcome }: CallResult): boolean {
  const isInstance =
    outcome.status === 'returned' && target.source.symbols.some(({ name }) => name === outcome.type);
  const expected = isInstance ? observation?.expected : undefined;
  return (
    expected !== undefined &&
    expected.kind !== 'raises' &&
    values.showsPrivateState(expected.value, target.text)
  );
}

function caseOf(call: Call, { expression, expected, imports }: NonNullable<CallResult['observation']>): Case {
  return { imports: distinctImports([...call.imports, ...imports]), setup: call.setup, expression, expected };
}

function isNothing({ values }: Context, { expected }: Case): boolean {
  return expected.kind === 'equals' && values.isNothing(expected.value);
}

/** The first view that reads differently after the call. */
async function stateCase(
  context: Context,
  plan: Plan,
  trial: Trial,
  budget: Budget,
): Promise<Case | undefined> {
  for (const { call, view } of viewsOf(context, plan, trial)) {
    const statement = context.values.writeStatement(call.expression, plan.subject.symbol);
    const before = { imports: call.imports, setup: call.setup, expression: view };
    const after = { ...before, setup: [...call.setup, statement] };
    const [was, now] = await budget.evaluate([before, after]);
    const found = now && valueCase(context, plan, after, now);
    if (found && JSON.stringify(found.expected) !== JSON.stringify(was?.observation?.expected)) return found;
  }
  return undefined;
}

function viewsOf({ values, target }: Context, plan: Plan, { input }: Trial): { call: Call; view: string }[] {
  const ofArguments = input.call.row.flatMap((value, at) => {
    if (!value || !['list', 'map', 'instance'].includes(value.kind) || input.call.slots[at]?.kind === 'rest')
      return [];
    const call = writeInput(values, plan, input, at);
    return [{ call, view: call.variable ?? '' }];
  });
  const call = writeInput(values, plan, input);
  if (!call.variable || !plan.receiver) return ofArguments;
  const receiver = call.variable;
  const { start, end } = plan.receiver.symbol.span;
  const fields = values.visibleFields(plan.subject.symbol, target.text.slice(start, end));
  const views = [
    ...new Set([
      ...fields.map((field) => `${receiver}.${field}`),
      ...plan.viewers.map((viewer) => values.writeCall(viewer, receiver, [])),
    ]),
  ];
  return [...[...views.slice(0, mostViews), receiver].map((view) => ({ call, view })), ...ofArguments];
}

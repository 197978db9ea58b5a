// Pins the clock, chance and ids during the search, where a result would otherwise differ from call to call.
import type { Declaration } from '../../../contracts/code-model.js';
import type { Pin } from '../../../contracts/fakes.js';
import type { CallResult } from '../../../contracts/worker.js';
import { qualifyByImports } from '../../../graph/qualify.js';
import { CallBudget } from '../budget.js';
import type { InputContext } from '../context.js';
import { listOuterUses } from '../effects.js';
import { type CallPlan, toInvocation } from '../input.js';
import { listStartingInputs } from '../propose.js';
import { hasFakes } from './collaborators.js';
import { listCalledCode, readCode } from './reached.js';

/** After the dates that inputs have, so that those are in the past. */
const moment = new Date('2024-06-15T12:00:00Z');
const soonAfter = new Date('2024-06-15T12:01:01Z');
const mostTried = 3;
const mostPins = 3;
/** The types of result of which a part, such as the length, holds for every draw. */
const hasOutline = /^(str|string|bytes|list|tuple|array|set|Set|dict|Map)$/;

/**
 * The plan with the pins that its results need. The gate pins the others: a clock that counts only by the hour, and
 * chance where a test asserts what every draw gives.
 */
export async function withPins(context: InputContext, plan: CallPlan): Promise<CallPlan> {
  const pins = listPins(context, plan, moment);
  if (pins.length === 0 || pins.length > mostPins) return plan;
  const pinned = (some: Pin[]) => ({ ...plan, surroundings: { ...plan.surroundings, pins: some } });
  const inputs = listStartingInputs(context, plan).slice(0, mostTried);
  const budget = new CallBudget(context.target, 1);
  const run = (some: Pin[]) =>
    budget.evaluate(inputs.map((input) => ({ invocation: toInvocation(pinned(some), input) })));

  const first = await run(pins);
  if (first.every(({ outcome }) => outcome.status === 'unusable')) return plan;
  if (hasFakes(plan)) return pinned(pins);
  const later = await run(listPins(context, plan, soonAfter));
  const needs = {
    id: true,
    clock: first.some((result, at) => show(result) !== show(later[at])),
    chance: first.some(({ outcome }) => outcome.status === 'returned' && !hasOutline.test(outcome.type)),
  };
  const needed = pins.filter(({ kind }) => needs[kind]);
  return needed.length > 0 ? pinned(needed) : plan;
}

/** Whether the earlier version reads the clock in a way that today's pins miss, so that each would see another time. */
export function missesEarlierClock(context: InputContext, plan: CallPlan): boolean {
  const { earlier, values, placement, target } = context;
  const clocks = plan.surroundings?.pins.filter(({ kind }) => kind === 'clock') ?? [];
  if (!earlier || clocks.length === 0 || clocks.some(({ isGlobal }) => isGlobal)) return false;
  const { path: file, symbols } = target.source;
  const called = listCalledCode(context, plan).filter((node) => node.file === file);
  // A helper that is gone may have been inlined.
  const old = earlier.model.symbols.filter(
    ({ name }) => called.some((one) => one.name === name) || !symbols.some((one) => one.name === name),
  );
  const code = old.map(({ span }) => earlier.text.slice(span.start, span.end)).join('\n');
  const module = values.writeModule(file, file, placement);
  return old
    .flatMap(({ uses }) => uses)
    .some(({ path }) => {
      const name = qualifyByImports(earlier.model.imports, path.join('.'));
      const pin = values.fakes.writePin({ name, path, module, code }, moment, placement.dialect);
      return pin?.kind === 'clock' && !clocks.some(({ setup }) => setup.join() === pin.setup.join());
    });
}

/** Whether this code draws by chance in a way that no pin of the plan fixes. */
export function hasUnpinnedDraw(
  context: InputContext,
  { surroundings }: CallPlan,
  node: Declaration,
): boolean {
  return listOuterUses(context, node).some(
    ({ name }) =>
      context.values.findEffect(name) === 'chance' && !surroundings?.pins.some((pin) => pin.name === name),
  );
}

function show(result: CallResult | undefined): string | undefined {
  return result?.outcome.status === 'returned' ? result.outcome.shown : undefined;
}

function listPins(context: InputContext, plan: CallPlan, at: Date): Pin[] {
  const { values, placement, target } = context;
  const reached = listCalledCode(context, plan);
  const pins: Pin[] = [];
  let code: string | undefined;
  for (const node of reached) {
    for (const { name, path } of listOuterUses(context, node)) {
      if (!/date|time|random|uuid/i.test(name)) continue;
      code ??= reached.map((one) => readCode(context, one)).join('\n');
      const module = values.writeModule(node.file, target.source.path, placement);
      const pin = values.fakes.writePin({ name, path, module, code }, at, placement.dialect);
      if (pin) pins.push({ ...pin, name });
    }
  }
  return [...new Map(pins.map((pin) => [pin.setup.join(), pin])).values()];
}

import type { Slot, Value } from '../../../languages/contract/values.js';
import type { Context } from '../context.js';
import { fitsSlot } from '../shapes/merge.js';
import { writtenArguments } from '../shapes/slots.js';
import { changesOf } from './changes.js';
import { type Callable, type Input, type Plan, type Step, stepsOf, valuesOf, withStep } from './input.js';
import { ordinary, ordinaryRow } from './ordinary.js';
import type { Pool } from './pool.js';
import { interleave, rowVariants } from './variants.js';

const longestPreparation = 3;

function stepOf(callable: Callable, turn = 0): Step {
  return { ...callable, row: ordinaryRow(callable.slots, turn) ?? [] };
}

/** A call with no argument at all is a boundary, even where every parameter has a default. */
function withSomething(step: Step): Step {
  if (step.row.some(Boolean)) return step;
  const holdsData = ({ shape }: Slot) => shape.kind === 'list' || shape.kind === 'map';
  return {
    ...step,
    row: step.slots.map((slot, at) => (holdsData(slot) ? ordinary(slot.shape, slot.name, at) : undefined)),
  };
}

/** The inputs that a person would try first, the most ordinary of them first. */
export function startingInputs(context: Context, plan: Plan): Input[] {
  const before = plan.receiver ? [stepOf(plan.receiver)] : [];
  const plain: Input = { before, call: withSomething(stepOf(plan.subject, plan.receiver ? 1 : 0)) };
  const prepared = plan.preparers.map((preparer) => ({
    before: [...before, stepOf(preparer)],
    call: stepOf(plan.subject),
  }));
  const written = stepsOf(plain).flatMap((step, at) =>
    writtenArguments(context, step.symbol)
      .map((row) =>
        step.slots.map((slot, position) =>
          fitsSlot(slot, row[position]) ? row[position] : step.row[position],
        ),
      )
      .map((row) => withStep(plain, at, row)),
  );
  const complete = stepsOf(plain).map(({ slots, row }, at) =>
    withStep(
      plain,
      at,
      slots.map(({ shape, name }, position) => row[position] ?? ordinary(shape, name, position)),
    ),
  );
  // A receiver that is built from nothing is empty, which is a boundary.
  const empty = before[0]?.row.every((value) => !value) && plan.preparers[0]?.symbol !== plan.subject.symbol;
  const madeUp = empty ? [...prepared, plain] : [plain, ...prepared];
  return [...(plan.receiver ? [...madeUp, ...written] : [...written, ...madeUp]), ...complete];
}

/** The inputs that are one change away, boundaries first. */
export function neighbours(plan: Plan, input: Input, constants: Pool): Input[] {
  const held = valuesOf(input);
  const pool = {
    numbers: [
      ...constants.numbers,
      ...held.flatMap((value) => (value.kind === 'number' ? [value.value] : [])).slice(0, 4),
    ],
    strings: [
      ...constants.strings,
      ...held.flatMap((value) => (value.kind === 'string' ? [value.value] : [])).slice(0, 4),
    ],
  };
  const varied = stepsOf(input).map(({ slots, row }, at) =>
    rowVariants(slots, row, pool).map((other) => withStep(input, at, other)),
  );
  const longer =
    input.before.length > longestPreparation
      ? []
      : plan.preparers.map((preparer) => stepOf(preparer, input.before.length - 1));
  return interleave([
    ...varied.reverse(),
    longer.map((step) => ({ ...input, before: [...input.before, step] })),
  ]);
}

/** For reaching the code that refuses a wrong type. */
export function strays(input: Input): Input[] {
  const wrong: Value[] = [
    { kind: 'nothing' },
    { kind: 'number', value: 42 },
    { kind: 'string', value: 'text' },
  ];
  const { slots, row } = input.call;
  return slots.flatMap((slot, at) =>
    wrong
      .filter((value) => slot.kind !== 'rest' && slot.kind !== 'keyword-rest' && !fitsSlot(slot, value))
      .map((value) => ({ ...withStep(input, input.before.length, row.with(at, value)), stray: true })),
  );
}

/** The inputs that have one step less, or are one change nearer to `plain`. */
export function simplifications(input: Input, plain: Input): Input[] {
  const shorter = input.before
    .slice(1)
    .map((_, at) => ({ ...input, before: input.before.toSpliced(at + 1, 1) }));
  return [...shorter, ...changesOf(input, plain).map(({ undone }) => undone)];
}

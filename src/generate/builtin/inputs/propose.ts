import type { Slot, Value } from '../../../contracts/values.js';
import { wordsOf } from '../../../graph/words.js';
import type { Context } from '../context.js';
import { fitsSlot } from '../shapes/merge.js';
import { writtenArguments } from '../shapes/slots.js';
import { changesOf } from './changes.js';
import { type Callable, type Input, type Plan, type Step, stepsOf, valuesOf, withStep } from './input.js';
import { ordinary, ordinaryRow } from './ordinary.js';
import type { Pool } from './pool.js';
import { reductions } from './reductions.js';
import { interleave, rowVariants } from './variants.js';

const longestPreparation = 4;

export function stepOf(callable: Callable, turn = 0): Step {
  return { ...callable, row: ordinaryRow(callable.slots, turn) ?? [] };
}

/** A call with no argument at all is a boundary, even where every parameter has a default. */
function withSomething(step: Step): Step {
  if (step.row.some(Boolean)) return step;
  const holdsData = ({ shape }: Slot) =>
    (shape.kind === 'union' ? shape.options : [shape]).some(({ kind }) => kind === 'list' || kind === 'map');
  return {
    ...step,
    row: step.slots.map((slot, at) => (holdsData(slot) ? ordinary(slot.shape, slot.name, at) : undefined)),
  };
}

/** What a function is to write is not there yet; what it is to read is. */
function withFreshFiles(step: Step): Step {
  const writes = /^(write|save|dump|store|export|create|make|ensure|touch)$/.test(
    wordsOf(step.symbol.ownName)[0] ?? '',
  );
  const first = step.row.findIndex((value) => value?.kind === 'file');
  const file = step.row[first];
  return file?.kind === 'file'
    ? {
        ...step,
        row: step.row.with(first, { ...file, content: writes ? undefined : (file.content ?? 'one\ntwo\n') }),
      }
    : step;
}

/** The inputs that a person would try first, the most ordinary of them first. */
export function startingInputs(context: Context, plan: Plan): Input[] {
  const before = plan.builders.slice(0, 1).map((builder) => stepOf(builder));
  const plain: Input = { before, call: withFreshFiles(withSomething(stepOf(plan.subject, before.length))) };
  const built = plan.builders
    .slice(1)
    .map((builder) => ({ ...plain, before: [withSomething(stepOf(builder))] }));
  const filled = before.map((step) => ({ ...plain, before: [withSomething(step)] }));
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
  const madeUp = empty ? [...prepared, ...filled, plain] : [plain, ...prepared];
  return [...(plan.owner ? [...madeUp, ...written] : [...written, ...madeUp]), ...complete, ...built];
}

/** The inputs that are one change away, boundaries first. */
export function neighbours(plan: Plan, input: Input, constants: Pool): Input[] {
  const held = valuesOf(input);
  const pool = {
    ...constants,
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
  return interleave([...varied.reverse(), lengthened(plan, input)]);
}

/** The inputs whose receiver is prepared by one more call. */
export function lengthened(plan: Plan, input: Input): Input[] {
  const { before } = input;
  const preparers = before.length > longestPreparation ? [] : plan.preparers;
  return preparers.map((preparer) => ({
    ...input,
    before: [...before, stepOf(preparer, before.length - 1)],
  }));
}

/** For reaching the code that refuses a wrong type. */
export function strays(input: Input): Input[] {
  const wrong: Value[] = [
    { kind: 'nothing' },
    { kind: 'number', value: 42 },
    { kind: 'string', value: 'text' },
    { kind: 'list', form: 'list', items: [{ kind: 'number', value: 42 }] },
    { kind: 'list', form: 'list', items: [{ kind: 'string', value: 'text' }] },
    { kind: 'number', value: 2.5 },
    { kind: 'map', form: 'plain', entries: [] },
  ];
  const { slots, row } = input.call;
  const misfits = (slot: Slot, value: Value) =>
    !fitsSlot(slot, value) ||
    (slot.shape.kind === 'number' && value.kind === 'number' && value.value % 1 !== 0) ||
    (slot.shape.kind === 'unknown' && value.kind === 'nothing');
  const replaced = slots.flatMap((slot, at) =>
    wrong
      .filter((value) => slot.kind !== 'rest' && slot.kind !== 'keyword-rest' && misfits(slot, value))
      .map((value) => row.with(at, value)),
  );
  const cutShort = row
    .map((_, length) => row.map((value, at) => (at < length ? value : undefined)))
    .reverse();
  return [...replaced, ...cutShort].map((other) => ({
    ...withStep(input, input.before.length, other),
    stray: true,
  }));
}

/** The inputs that have one step less, are one change nearer to `plain`, or are smaller. */
export function simplifications(input: Input, plain: Input): Input[] {
  const shorter = input.before
    .slice(1)
    .map((_, at) => ({ ...input, before: input.before.toSpliced(at + 1, 1) }));
  const undone = changesOf(input, plain).map((change) => change.undone);
  // Half way between two options of a union, a record is neither.
  const typed = undone.filter((other) => misfitsIn(other) <= misfitsIn(input));
  return [...shorter, ...typed, ...reductions(input, plain)];
}

function misfitsIn(input: Input): number {
  return stepsOf(input).flatMap(({ slots, row }) =>
    slots.filter((slot, at) => slot.declared && !fitsSlot(slot, row[at])),
  ).length;
}

// The whole inputs that the search tries in a fixed order: the first ones, their neighbours, wrong types, simpler forms.
import type { Slot, Value } from '../../contracts/values.js';
import { splitWords } from '../../graph/words.js';
import * as shapes from '../../languages/common/values/shapes.js';
import { buildSet } from '../../languages/common/values/tables.js';
import { listChanges } from './changes.js';
import type { InputContext } from './context.js';
import {
  type Callable,
  type CallPlan,
  type Input,
  type InputStep,
  listSteps,
  listValues,
  withStep,
} from './input.js';
import { fillFirstNumber, ordinary, ordinaryRow } from './ordinary.js';
import type { ConstantPool } from './pool.js';
import { fitsSlot } from './shapes/merge.js';
import { listWrittenRows } from './shapes/slots.js';
import { shrinkInput } from './shrink.js';
import { interleave, rowVariants } from './variants.js';

const longestPreparation = 4;

/** The inputs that a person would try first, the most ordinary of them first. */
export function listStartingInputs(
  context: Pick<InputContext, 'written' | 'borrowed'>,
  plan: CallPlan,
): Input[] {
  const before = plan.builders
    .slice(0, 1)
    .map((builder) => ordinaryStep(builder))
    .map((step) =>
      plan.preparers.length > 0 ? step : { ...step, row: fillFirstNumber(step.slots, step.row, 1) },
    );
  const plain: Input = {
    before,
    call: prepareFile(fillEmptyCall(ordinaryStep(plan.subject, before.length))),
  };
  const otherBuilders = plan.builders
    .slice(1)
    .map((builder) => ({ ...plain, before: [fillEmptyCall(ordinaryStep(builder))] }));
  const filled = before.map((step) => ({ ...plain, before: [fillEmptyCall(step)] }));
  const prepared = plan.preparers.map((preparer) => ({
    before: [...before, ordinaryStep(preparer)],
    call: ordinaryStep(plan.subject),
  }));
  const written: Input[] = [];
  const complete: Input[] = [];
  for (const [step, { symbol, slots, row }] of listSteps(plain).entries()) {
    for (const given of listWrittenRows(context, symbol)) {
      const fitting = slots.map((slot, at) => (fitsSlot(slot, given[at]) ? given[at] : row[at]));
      written.push(withStep(plain, step, fitting));
    }
    const withOptional = slots.map(({ shape, name }, at) => row[at] ?? ordinary(shape, name, at));
    complete.push(withStep(plain, step, withOptional));
  }
  // A receiver that is built from nothing is empty, which is a boundary.
  const isEmpty =
    before[0]?.row.every((value) => !value) && plan.preparers[0]?.symbol !== plan.subject.symbol;
  const madeUp = isEmpty ? [...prepared, ...filled, plain] : [plain, ...prepared];
  const first = plan.owner ? [...madeUp, ...written] : [...written, ...madeUp];
  return [...first, ...complete, ...otherBuilders];
}

export function ordinaryStep(callable: Callable, turn = 0): InputStep {
  return { ...callable, row: ordinaryRow(callable.slots, turn) ?? [] };
}

/** A call with no argument at all is a boundary, even where every parameter has a default. */
function fillEmptyCall(step: InputStep): InputStep {
  if (step.row.some(Boolean)) return step;
  const row = step.slots.map(({ shape, name }, at) => {
    const holdsData = shapes.listOptions(shape).some(({ kind }) => kind === 'list' || kind === 'map');
    return holdsData ? ordinary(shape, name, at) : undefined;
  });
  return { ...step, row };
}

const writingVerbs = buildSet('write save dump store export create make ensure touch');

/** What a function is to write is not there yet; what it is to read is. */
function prepareFile(step: InputStep): InputStep {
  const at = step.row.findIndex((value) => value?.kind === 'file');
  const file = step.row[at];
  if (file?.kind !== 'file') return step;
  const writes = writingVerbs.has(splitWords(step.symbol.ownName)[0] ?? '');
  const content = writes ? undefined : (file.content ?? 'one\ntwo\n');
  return { ...step, row: step.row.with(at, { ...file, content }) };
}

/** The inputs that are one change away, boundaries first. The input's own values count as constants. */
export function listNeighbours(plan: CallPlan, input: Input, constants: ConstantPool): Input[] {
  const held = listValues(input);
  const numbers = held.filter((value) => value.kind === 'number').map(({ value }) => value);
  const strings = held.filter((value) => value.kind === 'string').map(({ value }) => value);
  const pool = {
    ...constants,
    numbers: [...constants.numbers, ...numbers.slice(0, 4)],
    strings: [...constants.strings, ...strings.slice(0, 4)],
  };
  const varied = listSteps(input).map(({ slots, row }, at) =>
    rowVariants(slots, row, pool).map((other) => withStep(input, at, other)),
  );
  return interleave([...varied.reverse(), addPreparation(plan, input)]);
}

/** The inputs whose receiver is prepared by one more call. */
export function addPreparation({ preparers }: CallPlan, input: Input): Input[] {
  const { before } = input;
  if (before.length > longestPreparation) return [];
  return preparers.map((preparer) => ({
    ...input,
    before: [...before, ordinaryStep(preparer, before.length - 1)],
  }));
}

const oneOfEachType: Value[] = [
  { kind: 'nothing' },
  { kind: 'number', value: 42 },
  { kind: 'string', value: 'text' },
  { kind: 'list', form: 'list', items: [{ kind: 'number', value: 42 }] },
  { kind: 'list', form: 'list', items: [{ kind: 'string', value: 'text' }] },
  { kind: 'number', value: 2.5 },
  { kind: 'map', form: 'plain', entries: [] },
];

/** For reaching the code that refuses an argument of the wrong type, or a missing one. */
export function listMistypedInputs(input: Input): Input[] {
  const { slots, row } = input.call;
  const replaced = slots.flatMap((slot, at) =>
    oneOfEachType.filter((value) => isWrongType(slot, value)).map((value) => row.with(at, value)),
  );
  const cutShort = row.map((_, length) => row.map((value, at) => (at < length ? value : undefined)));
  return [...replaced, ...cutShort.reverse()].map((other) => ({
    ...withStep(input, input.before.length, other),
    stray: true,
  }));
}

function isWrongType(slot: Slot, value: Value): boolean {
  if (slot.kind === 'rest' || slot.kind === 'keyword-rest') return false;
  if (slot.shape.kind === 'unknown') return value.kind === 'nothing';
  if (slot.shape.kind === 'number' && value.kind === 'number') return !Number.isInteger(value.value);
  return !fitsSlot(slot, value);
}

/** The inputs that have one step less, are one change nearer to `plain`, or are smaller. */
export function simplifyInput(input: Input, plain: Input): Input[] {
  const shorter = input.before
    .slice(1)
    .map((_, at) => ({ ...input, before: input.before.toSpliced(at + 1, 1) }));
  const undone = listChanges(input, plain).map((change) => change.undo());
  // Half way between two options of a union, a record is neither.
  const typed = undone.filter((other) => countTypeErrors(other) <= countTypeErrors(input));
  return [...shorter, ...typed, ...shrinkInput(input, plain)];
}

function countTypeErrors(input: Input): number {
  return listSteps(input).flatMap(({ slots, row }) =>
    slots.filter((slot, at) => slot.declared && !fitsSlot(slot, row[at])),
  ).length;
}

// Random changes to inputs that have already reached something.
import type { Value } from '../../contracts/values.js';
import { type CallPlan, type Input, isListener, listSteps, withStep } from './input.js';
import { type InputPart, splitInput } from './parts.js';
import type { ConstantPool } from './pool.js';
import { addPreparation } from './propose.js';
import { type Random, RandomValues } from './random.js';
import { addMethodCall } from './variants.js';

/** Inputs without end: one of `parents` with a few changes, or with all its arguments drawn anew. */
export function* fuzzInputs(
  plan: CallPlan,
  parents: Input[],
  pool: ConstantPool,
  random: Random,
): Generator<Input> {
  for (let input = random.pick(parents); input; input = random.pick(parents)) {
    const draw = new RandomValues(random, pool);
    if (random.chance(4)) input = redraw(input, draw);
    else for (let left = 1 + random.below(3); left > 0; left--) input = changeOnce(plan, input, draw);
    yield input;
  }
}

function redraw(input: Input, draw: RandomValues): Input {
  const isKept = (value?: Value) => value?.kind === 'file' || isListener(value);
  let redrawn = input;
  for (const [at, { slots, row }] of listSteps(input).entries()) {
    const fresh = draw.row(slots).map((value, position) => (isKept(row[position]) ? row[position] : value));
    redrawn = withStep(redrawn, at, fresh);
  }
  return redrawn;
}

function changeOnce(plan: CallPlan, input: Input, draw: RandomValues): Input {
  const { random } = draw;
  if (plan.preparers.length > 0 && random.chance(4)) return random.pick(addPreparation(plan, input)) ?? input;
  const found = splitInput(input);
  if (random.chance(5) || found.parts.length === 0) {
    const empty = random.pick(found.emptySlots);
    const filling = empty && draw.value(empty.slot.shape, empty.slot.name);
    if (filling) return empty.put(filling);
  }
  const part = random.pick(found.parts);
  if (!part) return input;
  if (part.remove && random.chance(6)) return part.remove();
  const shape = part.shape.kind === 'union' && random.chance(2) ? part.shape : part.own;
  const edited = random.chance(2) && editValue(part, found.parts, draw);
  const value = edited || draw.value(shape, part.name, part.name ? 0 : 1);
  return value ? part.put(value) : input;
}

function editValue({ own, value }: InputPart, all: InputPart[], draw: RandomValues): Value | undefined {
  const { random } = draw;
  if (own.kind === 'choice' || own.kind === 'tuple') return undefined;
  // An argument often has to be among the items of another.
  const twin = random.pick(
    all.filter((other) => other.value.kind === value.kind && other.own.kind === own.kind),
  )?.value;
  if (value.kind === 'number' && twin?.kind === 'number') {
    const fits = value.form !== 'integer' || Number.isInteger(twin.value);
    if (fits && twin !== value) return { ...value, value: twin.value };
    return { ...value, value: Number((value.value + random.below(7) - 3).toPrecision(12)) };
  }
  if (value.kind === 'string' && own.kind === 'string' && twin?.kind === 'string') {
    let inserted = '';
    if (twin !== value && random.chance(3)) inserted = twin.value;
    else if (!random.chance(5)) inserted = draw.piece(own.hints);
    const letters = [...value.value];
    const at = random.pick([0, letters.length, random.below(letters.length)]) ?? 0;
    const removed = random.pick([0, 0, 1, 1, 3, letters.length]) ?? 0;
    return { ...value, value: letters.toSpliced(at, removed, inserted).join('') };
  }
  if (value.kind === 'list' && own.kind === 'list') {
    const item = random.chance(3) ? random.pick(value.items) : draw.value(own.item, '', 1);
    if (!item || random.chance(4)) return { ...value, items: random.shuffle(value.items) };
    return { ...value, items: value.items.toSpliced(random.below(value.items.length + 1), 0, item) };
  }
  if (value.kind === 'instance' && own.kind === 'instance') return random.pick(addMethodCall(own, value));
  return undefined;
}

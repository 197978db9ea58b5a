import type { Value } from '../../../contracts/values.js';
import type { Dice } from './dice.js';
import { Draw } from './draw.js';
import { type Input, isListener, type Plan, stepsOf, withStep } from './input.js';
import { type Place, placesOf } from './places.js';
import type { Pool } from './pool.js';
import { lengthened } from './propose.js';
import { preparations } from './variants.js';

/** Random inputs without end: one of `parents` with a few changes, or with all its arguments drawn anew. */
export function* wander(plan: Plan, parents: Input[], pool: Pool, dice: Dice): Generator<Input> {
  for (let input = dice.pick(parents); input; input = dice.pick(parents)) {
    const draw = new Draw(dice, pool);
    if (dice.oneIn(4)) {
      for (const [at, { slots, row }] of stepsOf(input).entries()) {
        const isKept = (value?: Value) => value?.kind === 'file' || isListener(value);
        input = withStep(
          input,
          at,
          draw.row(slots).map((value, position) => (isKept(row[position]) ? row[position] : value)),
        );
      }
    } else {
      for (let left = 1 + dice.below(3); left > 0; left--) input = changed(plan, input, draw, dice);
    }
    yield input;
  }
}

function changed(plan: Plan, input: Input, draw: Draw, dice: Dice): Input {
  if (plan.preparers.length > 0 && dice.oneIn(4)) return dice.pick(lengthened(plan, input)) ?? input;
  const { places, gaps } = placesOf(input);
  const gap = dice.oneIn(5) || places.length === 0 ? dice.pick(gaps) : undefined;
  const filling = gap && draw.value(gap.slot.shape, gap.slot.name);
  if (gap && filling) return gap.put(filling);
  const place = dice.pick(places);
  if (!place) return input;
  if (place.remove && dice.oneIn(6)) return place.remove();
  const shape = place.shape.kind === 'union' && dice.oneIn(2) ? place.shape : place.own;
  const value =
    (dice.oneIn(2) && edited(place, places, draw, dice)) || draw.value(shape, place.name, place.name ? 0 : 1);
  return value ? place.put(value) : input;
}

function edited({ own, value }: Place, all: Place[], draw: Draw, dice: Dice): Value | undefined {
  if (own.kind === 'choice' || own.kind === 'tuple') return undefined;
  // An argument often has to be among the items of another.
  const twin = dice.pick(
    all.filter((other) => other.value.kind === value.kind && other.own.kind === own.kind),
  )?.value;
  if (value.kind === 'number' && twin?.kind === 'number') {
    const fits = value.form !== 'integer' || Number.isInteger(twin.value);
    return {
      ...value,
      value: fits && twin !== value ? twin.value : Number((value.value + dice.below(7) - 3).toPrecision(12)),
    };
  }
  if (value.kind === 'string' && own.kind === 'string' && twin?.kind === 'string') {
    const letters = [...value.value];
    const inserted =
      twin !== value && dice.oneIn(3) ? twin.value : dice.oneIn(5) ? '' : draw.piece(own.hints);
    const at = dice.pick([0, letters.length, dice.below(letters.length)]) ?? 0;
    return {
      ...value,
      value: letters.toSpliced(at, dice.pick([0, 0, 1, 1, 3, letters.length]) ?? 0, inserted).join(''),
    };
  }
  if (value.kind === 'list' && own.kind === 'list') {
    const item = dice.oneIn(3) ? dice.pick(value.items) : draw.value(own.item, '', 1);
    const items =
      item && !dice.oneIn(4)
        ? value.items.toSpliced(dice.below(value.items.length + 1), 0, item)
        : dice.shuffled(value.items);
    return { ...value, items };
  }
  return value.kind === 'instance' && own.kind === 'instance'
    ? dice.pick(preparations(own, value))
    : undefined;
}

import type { Shape } from '../../../contracts/values.js';

/** Narrows a shape by what `Field(gt=0)` or `constr(min_length=3)` says, so that the ordinary value is a valid one. */
export function constrained(shape: Shape, declaration: string): Shape {
  if (shape.kind === 'union')
    return { ...shape, options: shape.options.map((one) => constrained(one, declaration)) };
  if (shape.kind !== 'number' && shape.kind !== 'string') return shape;
  const limits = new Map(
    Array.from(
      declaration.matchAll(/\b([gl][te]|m(?:in|ax)_length) ?= ?(-?[\d_.]{1,20})/g),
      ([, name, value = '']) => [name, Number(value.replaceAll('_', ''))],
    ),
  );
  if (limits.size === 0) return shape;
  const [above = -1e9, below = 1e9] = [limits.get('gt'), limits.get('lt')];
  const step = Math.min(1, (below - above) / 4);
  const least = limits.get('ge') ?? limits.get('min_length') ?? above + step;
  const most = limits.get('le') ?? limits.get('max_length') ?? below - step;
  return { ...shape, within: [Math.min(least, most), most] };
}

import type { Shape, Value } from '../../../languages/contract/values.js';
import { ordinary } from './ordinary.js';

/** Small pure functions of this shape, the most telling first. */
export function callbacksOf({ parameters, returns, async }: Shape & { kind: 'function' }): Value[] {
  const names = parameters.length === 1 ? ['x'] : [...'abcdefgh'].slice(0, parameters.length);
  const [first, second] = names;
  const isNumber = (shape?: Shape) => shape?.kind === 'number' || shape?.kind === 'unknown';
  const numeric = isNumber(parameters[0]);
  const bodies: (string | Value | undefined)[] = [];
  if (returns.kind === 'boolean') {
    if (numeric) bodies.push(isNumber(parameters[1]) ? `${first} < ${second}` : `${first} > 4`);
    bodies.push({ kind: 'boolean', value: true }, { kind: 'boolean', value: false });
  } else if (numeric && isNumber(returns)) {
    bodies.push(
      ...(isNumber(parameters[1]) ? [`${first} - ${second}`, `${first} + ${second}`] : [`${first} * 2`]),
    );
  } else if (
    first &&
    (returns.kind === 'unknown' || (returns.kind === 'string' && parameters[0]?.kind === 'string'))
  ) {
    bodies.push(first);
  } else {
    bodies.push(ordinary(returns, '', 0));
  }
  return bodies.flatMap((body): Value[] =>
    body ? [{ kind: 'function', parameters: names, body, async }] : [],
  );
}

// What operators are mutated to, in every language.

export const negations: Record<string, string> = {
  '<': '>=',
  '<=': '>',
  '>': '<=',
  '>=': '<',
  '==': '!=',
  '!=': '==',
};

export const boundaries: Record<string, string> = { '<': '<=', '<=': '<', '>': '>=', '>=': '>' };

export const arithmetic: Record<string, string> = {
  '+': '-',
  '-': '+',
  '*': '/',
  '/': '*',
  '%': '*',
  '&': '|',
  '|': '&',
  '^': '&',
  '<<': '>>',
  '>>': '<<',
};

/** `x + 0` is `x - 0`, and `x * 1` is `x / 1`. */
export function isNeutral(operator: string, right: string): boolean {
  if (operator === '*' || operator === '/') return Number(right) === 1;
  return ['+', '-', '<<', '>>'].includes(operator) && Number(right) === 0;
}

/** Each name of a pair, mapped to the other. */
export function mapBothWays(pairs: [string, string][]): ReadonlyMap<string, string> {
  return new Map(pairs.flatMap(([a, b]) => [[a, b] as const, [b, a] as const]));
}

/** In `a > b ? a : b` and `if (a > b) b = a`, it makes no difference which way a tie goes. */
export function picksEither(compared: string[], picked: string[]): boolean {
  return [...compared].sort().join('\0') === [...picked].sort().join('\0');
}

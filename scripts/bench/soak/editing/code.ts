// The code that a simulated person edits. Each function is made from a few numbers, so its results are known without running it.

/** Gives `flat` from `limit` upward and `n * 2 + offset` below it, plus what the function that it `calls` gives. */
export interface Formula {
  limit: number;
  flat: number;
  offset: number;
  calls?: string;
}

export interface EditedFunction extends Formula {
  name: string;
  module: ModuleName;
  /** Which of the ways to write the same formula. */
  style: number;
  state: 'whole' | 'cut' | 'commented' | 'half-typed';
}

/** By the function's name. */
export type Formulas = Record<string, Formula>;

/** One call that a test makes, and the result that it expects. */
export interface Expectation {
  name: string;
  input: number;
  value: number;
}

export const moduleNames = ['rates', 'orders'] as const;
export type ModuleName = (typeof moduleNames)[number];

/** The one function that others call, from both modules. */
export const shared = 'fee';

const whole = { style: 0, state: 'whole' } as const;
export const firstFunctions: EditedFunction[] = [
  { ...whole, name: shared, module: 'rates', limit: 50, flat: 3, offset: 1 },
  { ...whole, name: 'postage', module: 'rates', limit: 20, flat: 7, offset: 4 },
  { ...whole, name: 'total', module: 'orders', limit: 30, flat: 9, offset: 2, calls: shared },
  { ...whole, name: 'bonus', module: 'orders', limit: 40, flat: 6, offset: 5 },
];

/** The person has tested one branch of a function in each module. */
export const personsTests: (Expectation & { module: ModuleName })[] = [
  { module: 'rates', name: shared, input: 90, value: 3 },
  { module: 'orders', name: 'bonus', input: 3, value: 11 },
];

export function toFormulas(functions: EditedFunction[]): Formulas {
  return Object.fromEntries(functions.map((one) => [one.name, one]));
}

export function evaluate(formulas: Formulas, name: string, input: number): number {
  const formula = formulas[name];
  if (!formula) throw new Error(`The model has no function ${name}.`);
  const base = formula.calls ? evaluate(formulas, formula.calls, input) : 0;
  return base + (input >= formula.limit ? formula.flat : input * 2 + formula.offset);
}

/** Apart from the rounding of floats, which a rewrite may change. */
export function isSameValue(one: number, other: number): boolean {
  return Object.is(one, other) || Math.abs(one - other) < 1e-6;
}

/** On every input. Between two limits a formula is a line of known slope, so the inputs around the limits tell. */
export function behavesAlike(one: Formulas, other: Formulas, name: string): boolean {
  const limits = [...Object.values(one), ...Object.values(other)].map(({ limit }) => limit);
  const inputs = limits.flatMap((limit) => [limit - 1, limit, limit + 1]);
  return inputs.every((input) => evaluate(one, name, input) === evaluate(other, name, input));
}

export function importsShared(functions: EditedFunction[], module: ModuleName): boolean {
  return module !== 'rates' && functions.some((one) => one.module === module && one.calls);
}

/** False if it is cut, or if its module or the function that it calls is in no state to run. */
export function canRun(functions: EditedFunction[], { name, module, state, calls }: EditedFunction): boolean {
  if (state !== 'whole') return false;
  if (functions.some((one) => one.module === module && one.state === 'half-typed')) return false;
  const needsShared = calls !== undefined || importsShared(functions, module);
  if (name === shared || !needsShared) return true;
  return functions.some((one) => one.name === shared && canRun(functions, one));
}

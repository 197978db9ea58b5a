/** A test in a small language of its own, so that one set of rules decides which assertions can fail. */

export type Term =
  | { kind: 'literal'; text: string; value: string | number | boolean | null }
  /** `id` is the same for each mention of one variable. */
  | { kind: 'variable'; id: object }
  /** Not the test's own. What is `pure` gives the same on each run. */
  | { kind: 'outer'; text: string; origin: 'project' | 'pure' | 'other' }
  | { kind: 'member'; object: Term; key: string | Term }
  | { kind: 'call'; callee: Term; args: Term[]; constructs?: boolean }
  | { kind: 'keyword'; name: string; value: Term }
  | { kind: 'list'; items: Term[]; brackets: string }
  | { kind: 'record'; entries: [Term, Term][] }
  /** Beside the usual signs: `and`, `or`, `not`, `await`, `if`, `...`. Strict equality is `==`. */
  | { kind: 'operation'; operator: string; operands: Term[] }
  | { kind: 'near'; value: Term; absolute?: number; relative?: number }
  /** Anything else. */
  | { kind: 'compound'; parts: (string | Term)[]; truthy?: boolean }
  | Action;

export interface Action {
  kind: 'function';
  parameters: Parameter[];
  body: Step[];
  /** How it reads when it is an input. */
  shape: Term;
  /** A call alone does not run it to its end. */
  waits: boolean;
  /** The test cannot end before this callback has run. */
  completes?: boolean;
}

interface Parameter {
  name: string;
  targets: Target[];
  default?: Term;
}

/** A variable, and the keys that lead to its value in what is unpacked. */
export interface Target {
  id: object;
  path: (string | number)[];
}

export interface CheckStep {
  kind: 'check';
  actual: Term;
  /** `truthy`, `equals`, `raises`, or the framework's word. `raises` calls `actual` if that is a function. */
  matcher: string;
  expected: Term[];
  negated?: boolean;
  /** `returned` counts if the caller awaits. `never` is for a check that is not awaited, or checks nothing. */
  counts?: 'returned' | 'never';
}

export type Step =
  | CheckStep
  | { kind: 'assign'; targets: Target[]; value: Term }
  | { kind: 'do'; term: Term }
  /** These may not run, or their failure may be lost. */
  | { kind: 'maybe'; body: Step[] }
  | { kind: 'loop'; targets: Target[]; over: Term; body: Step[] }
  | { kind: 'exit'; leaves: 'function' | 'loop'; value?: Term }
  | { kind: 'throw' };

export function literal(value: string | number | boolean | null, text = JSON.stringify(value)): Term {
  return { kind: 'literal', value, text };
}

export function operation(operator: string, ...operands: Term[]): Term {
  return { kind: 'operation', operator, operands };
}

export function maybe(...bodies: Step[][]): Step[] {
  return bodies.map((body) => ({ kind: 'maybe', body }));
}

export function allSteps(steps: Step[]): Step[] {
  return steps.flatMap((step) => ('body' in step ? [step, ...allSteps(step.body)] : [step]));
}

export interface Handler {
  body: Step[];
  caught: Target[];
  /** The class that it catches, unless it would catch a failed assertion too. */
  error?: Term;
}

/** A handler that throws again, whatever happens, swallows nothing. A `finally` that leaves swallows all. */
export function trySteps(body: Step[], handlers: Handler[], last: Step[]): Step[] {
  const leaves = (steps: Step[]) => allSteps(steps).some((step) => step.kind === 'exit');
  const [only, ...others] = handlers;
  if (only && others.length === 0 && body.at(-1)?.kind === 'throw' && !leaves([...body, ...last])) {
    return [...expectingError(body.slice(0, -1), only), ...last];
  }
  const bodies = handlers.map((handler) => handler.body);
  const swallows = leaves(last) || bodies.some((steps) => leaves(steps) || steps.at(-1)?.kind !== 'throw');
  return [...(swallows ? maybe(body) : body), ...maybe(...bodies), ...last];
}

/** A `try` that ends in a failure of its own is the long way to say that the rest must throw. */
function expectingError(action: Step[], { body, caught, error }: Handler): Step[] {
  const terms = action.flatMap((step) =>
    step.kind === 'do' ? step.term : step.kind === 'assign' ? step.value : [],
  );
  const raised: Term = {
    kind: 'call',
    callee: { kind: 'outer', text: 'raised', origin: 'pure' },
    args: terms,
  };
  return [
    ...(error ? [raisesCheck(action, [error])] : maybe(action)),
    { kind: 'assign', targets: caught, value: raised },
    ...body,
  ];
}

export function raisesCheck(body: Step[], expected: Term[]): CheckStep {
  const actual: Action = { kind: 'function', parameters: [], body, shape: literal('block'), waits: false };
  return { kind: 'check', actual, matcher: 'raises', expected };
}

// A test in a small language of its own, so that one set of rules decides which assertions can fail.
// JavaScript and Python translate their syntax trees into it, and `trace.ts` walks through it.
import type { Import } from '../../../../contracts/cases.js';

/** An expression. */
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
  | FunctionTerm;

export interface FunctionTerm {
  kind: 'function';
  parameters: { name: string; targets: Assignee[]; default?: Term }[];
  body: TestStep[];
  /** How it reads when it is an input. */
  shape: Term;
  /** A call alone does not run it to its end. */
  waits: boolean;
  /** The test cannot end before this callback has run. */
  completes?: boolean;
}

/** A variable, and the keys that lead to its value in what is unpacked. */
export interface Assignee {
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

/** A statement. */
export type TestStep =
  | CheckStep
  | { kind: 'assign'; targets: Assignee[]; value: Term }
  | { kind: 'do'; term: Term }
  /** These may not run, or their failure may be lost. */
  | { kind: 'maybe'; body: TestStep[] }
  | { kind: 'loop'; targets: Assignee[]; over: Term; body: TestStep[] }
  | { kind: 'exit'; leaves: 'function' | 'loop'; value?: Term }
  | { kind: 'throw' };

/** What a language needs at hand while it translates a test. */
export class Translator<Definition> {
  private readonly functions = new Map<Definition, FunctionTerm>();

  constructor(
    readonly imports: Import[],
    /** The test's function for approximate comparison is Ghost's own. */
    readonly trustsClose: boolean,
    private readonly translate: (node: Definition, reader: Translator<Definition>) => FunctionTerm,
  ) {}

  /** The same object each time, because the trace tells functions apart by identity. */
  readFunction(node: Definition): FunctionTerm {
    const term = this.functions.get(node) ?? this.translate(node, this);
    this.functions.set(node, term);
    return term;
  }
}

export function literal(value: string | number | boolean | null, text = JSON.stringify(value)): Term {
  return { kind: 'literal', value, text };
}

export function outerTerm(text: string, origin: 'project' | 'pure' | 'other'): Term {
  return { kind: 'outer', text, origin };
}

export function operation(operator: string, ...operands: Term[]): Term {
  return { kind: 'operation', operator, operands };
}

export function pureCall(name: string, ...args: Term[]): Term {
  return { kind: 'call', callee: outerTerm(name, 'pure'), args };
}

/** With no targets, it evaluates the term and counts it as no effect: the condition of an `if`, for one. */
export function assign(targets: Assignee[], value: Term): TestStep {
  return { kind: 'assign', targets, value };
}

export function returnStep(value?: Term): TestStep {
  return { kind: 'exit', leaves: 'function', value };
}

export function maybe(...bodies: TestStep[][]): TestStep[] {
  return bodies.map((body) => ({ kind: 'maybe', body }));
}

export function allSteps(steps: TestStep[]): TestStep[] {
  return steps.flatMap((step) => ('body' in step ? [step, ...allSteps(step.body)] : [step]));
}

export interface CatchClause {
  body: TestStep[];
  caught: Assignee[];
  /** The class that it catches, unless it would catch a failed assertion too. */
  error?: Term;
}

/** A handler that throws again, whatever happens, swallows nothing. A `finally` that leaves swallows all. */
export function trySteps(body: TestStep[], handlers: CatchClause[], last: TestStep[]): TestStep[] {
  const leaves = (steps: TestStep[]) => allSteps(steps).some((step) => step.kind === 'exit');
  const [only, ...others] = handlers;
  if (only && others.length === 0 && body.at(-1)?.kind === 'throw' && !leaves([...body, ...last])) {
    return [...expectError(body.slice(0, -1), only), ...last];
  }
  const bodies = handlers.map((handler) => handler.body);
  const swallows = leaves(last) || bodies.some((steps) => leaves(steps) || steps.at(-1)?.kind !== 'throw');
  return [...(swallows ? maybe(body) : body), ...maybe(...bodies), ...last];
}

/** A `try` that ends in a failure of its own is the long way to say that the rest must throw. */
function expectError(tried: TestStep[], { body, caught, error }: CatchClause): TestStep[] {
  const terms: Term[] = [];
  for (const step of tried) {
    if (step.kind === 'do') terms.push(step.term);
    if (step.kind === 'assign') terms.push(step.value);
  }
  const steps = error ? [raisesCheck(tried, [error])] : maybe(tried);
  return [...steps, assign(caught, pureCall('raised', ...terms)), ...body];
}

export function raisesCheck(body: TestStep[], expected: Term[]): CheckStep {
  const actual: Term = { kind: 'function', parameters: [], body, shape: literal('block'), waits: false };
  return { kind: 'check', actual, matcher: 'raises', expected };
}

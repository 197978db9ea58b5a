// Carries out one evaluation: its imports, its setup, the call, and the comparison.
import Module, { createRequire } from 'node:module';
import type { Expectation } from '../../../contracts/cases.js';
import type { RunnerError } from '../../process/runner-message.js';
import type { WorkerRequest, WorkerResult } from '../../worker/protocol.js';
import { isRefusal } from './bundler-rules.js';
import { noteLeftovers, withEffect } from './effects.js';
import { expectError } from './error-class.js';
import { describe, isDeliberate, show } from './failure.js';
import { bun, deno } from './host.js';
import { supervise } from './interruptions.js';
import { type CallEnding, isEqual, loadEquality, meets } from './meets.js';
import { listMockNames, restoreMocks } from './mocks.js';
import { bindImports } from './modules.js';
import { observe, readParameterNames, type Seen, unwind } from './observe.js';
import { seedRandom } from './random.js';
import { settings } from './settings.js';
import { probes, Trace } from './trace.js';

type Evaluation = WorkerRequest['evaluations'][number];
type Result = Omit<WorkerResult, 'branches'>;
/** Naming the class of what was `thrown` may take imports, so it waits until the limit has ended. */
type Performed = Result & { thrown?: Seen };

/** Awaited values come in an array, so that a promise which the expression did not await stays one. */
interface CompiledCall {
  call(): unknown[] | Promise<unknown[]>;
  expected(): unknown[] | Promise<unknown[]>;
  /** The fakes that the setup made, by their variables. */
  fakes: Record<string, unknown>;
}

/** Takes the imports' values, and runs the setup. */
type CompiledSetup = (...values: unknown[]) => CompiledCall | Promise<CompiledCall>;

const AsyncFunction = (async () => {}).constructor as FunctionConstructor;

/** About a tenth of what the simplest instrumented loop does in a millisecond. */
const stepsPerMs = 10_000;
const tracedStepsPerMs = 1500;

export async function evaluate(evaluation: Evaluation, importLimitMs: number): Promise<WorkerResult> {
  const { limitMs, mutant, expected } = evaluation;
  const scope = await bindImports(evaluation.imports, importLimitMs);
  if (!(scope instanceof Map)) return { ...unusable('import', scope), branches: [] };
  const code = [
    ...evaluation.setup,
    evaluation.expression,
    expected?.kind === 'equals' && expected.value,
  ].join('\n');
  for (const [name, value] of listMockNames(code, isEqual)) if (!scope.has(name)) scope.set(name, value);
  let setup: CompiledSetup;
  try {
    setup = compile(evaluation, [...scope.keys()]);
  } catch (error) {
    return { ...unusable('syntax', describe(error)), branches: [] };
  }
  if (expected) await loadEquality(expected);

  const record: boolean[] = [];
  const trace = new Trace(evaluation.trace);
  seedRandom(evaluation.chance);
  probes.reset(mutant, (evaluation.trace ? tracedStepsPerMs : stepsPerMs) * limitMs, record);
  const [ending, attempted] = await withEffect(() =>
    supervise(limitMs, () =>
      perform(() => setup(...scope.values()), evaluation, trace).finally(noteLeftovers),
    ),
  );
  restoreMocks();
  const { exhausted } = probes;
  probes.reset(undefined, Infinity, []);

  const seen = { ...trace.stop(), branches: Object.keys(record).map(Number), ...attempted };
  const unmet = expected && { meets: false };
  if (exhausted) return { outcome: { status: 'timed-out', limitMs, cause: 'steps' }, ...unmet, ...seen };
  if (ending.status === 'timed-out') return { outcome: { ...ending, limitMs }, ...unmet, ...seen };
  if (ending.status === 'crashed') return { outcome: ending, ...unmet, ...seen };
  const { thrown, ...result } = ending.value;
  const observation = thrown && {
    expression: thrown.expression,
    ...(await expectError(thrown.value, scope, evaluation)),
  };
  return { observation, ...result, ...seen };
}

/** Awaits only what is a promise: until the first `await`, a hang can be cut without losing the process. */
async function perform(
  setup: () => ReturnType<CompiledSetup>,
  evaluation: Evaluation,
  trace: Trace,
): Promise<Performed> {
  let program: CompiledCall;
  trace.start();
  try {
    const started = setup();
    program = 'call' in started ? started : await started;
  } catch (error) {
    return unusable('setup', describe(error));
  }
  let actual: CallEnding;
  try {
    const called = program.call();
    actual = { threw: false, value: (Array.isArray(called) ? called : await called)[0] };
  } catch (error) {
    actual = { threw: true, value: error };
  }
  trace.stopPatterns();
  const pending = evaluation.expected && judge(program, evaluation.expected, actual);
  const judged = pending instanceof Promise ? await pending : pending;
  const unwinding = unwind({ ...actual, expression: evaluation.expression });
  const seen = unwinding instanceof Promise ? await unwinding : unwinding;
  if (judged && 'outcome' in judged) return judged;
  if (seen.threw) {
    const error = describe(seen.value);
    if (isRefusal(error.message)) error.environment = error.message;
    const deliberate = isDeliberate(seen.value);
    return { outcome: { status: 'raised', error, deliberate }, ...judged, thrown: seen };
  }
  const { shown, observation } = observe(seen, evaluation, program.fakes);
  return {
    outcome: {
      status: 'returned',
      shown: shown ?? show(seen.value),
      type: nameType(seen.value),
      parameters: readParameterNames(seen.value),
    },
    observation,
    ...judged,
  };
}

type Judged = Result | { meets: boolean };

function judge(program: CompiledCall, expected: Expectation, actual: CallEnding): Judged | Promise<Judged> {
  const compare = ([wanted]: unknown[]) => ({ meets: meets(actual, expected, wanted) });
  const refuse = (error: unknown) => unusable('setup', describe(error));
  try {
    const wanted = program.expected();
    return Array.isArray(wanted) ? compare(wanted) : wanted.then(compare).catch(refuse);
  } catch (error) {
    return refuse(error);
  }
}

function unusable(stage: 'import' | 'setup' | 'syntax', error: RunnerError): Result {
  return { outcome: { status: 'unusable', stage, error } };
}

function nameType(value: unknown): string {
  if (value === null) return 'null';
  if (typeof value !== 'object') return typeof value;
  if (Array.isArray(value)) return 'array';
  const name = Object.getPrototypeOf(value)?.constructor?.name;
  return typeof name === 'string' && name !== '' && name !== 'Object' ? name : 'object';
}

/** `const repo = { find: vi.fn() }` */
const fakeVariable = /^const ([\w$]+) = \{.*\b(?:(?:vi|jest|mock)\.fn|sinon\.stub)\(/s;
/** The only type in most calls with fakes. To take it out is far quicker than to compile them. */
const castOfFake = /(?<=[\w}]) as never(?=[,)])/g;

/** Turns an evaluation's text into functions. */
function compile({ setup, expression, expected }: Evaluation, locals: string[]): CompiledSetup {
  const mayHoldTypes = settings.dialect.extension !== '.js';
  const wanted = expected?.kind === 'raises' ? expected.error : expected?.value;
  const statements = setup.join('\n;');
  const fakes = setup.flatMap((statement) => fakeVariable.exec(statement)?.[1] ?? []);
  const body = `{${statements}\n;return { fakes: { ${fakes} }, call: ${thunk(expression)}, expected: ${wanted === undefined ? '() => []' : thunk(wanted)} }; }`;
  const make = awaits(statements) ? AsyncFunction : Function;
  const build = (code: string) => make(...locals, `'use strict';${code}`) as CompiledSetup;
  // `f<T>(x)` is also two comparisons.
  if (mayHoldTypes && body.includes('>(') && body.includes('<')) return build(withoutTypes(body));
  try {
    return build(mayHoldTypes ? body.replace(castOfFake, '') : body);
  } catch (error) {
    if (!mayHoldTypes) throw error;
    return build(withoutTypes(body));
  }
}

/** V8 compiles a function in parentheses at once, which saves parsing it a second time. */
function thunk(expression: string): string {
  return `(${awaits(expression) ? 'async ' : ''}function () { return [(${expression}\n)]; })`;
}

function awaits(code: string): boolean {
  return /\bawait\b/.test(code);
}

function withoutTypes(block: string): string {
  try {
    const code = transpile(`async function setup() ${block}`);
    return code.slice(code.indexOf('{'));
  } catch (error) {
    throw new SyntaxError((error as { errors?: { text: string }[] }).errors?.[0]?.text ?? String(error));
  }
}

function transpile(code: string): string {
  const loader = settings.dialect.extension.endsWith('x') ? 'tsx' : 'ts';
  if (bun) return new bun.Transpiler({ loader, deadCodeElimination: false }).transformSync(code);
  // Where an older Deno lacks this, the throw sends the test to the runner.
  if (deno) return Reflect.get(Module, 'stripTypeScriptTypes')(code);
  return createRequire(import.meta.resolve('tsx'))('esbuild').transformSync(code, { loader }).code;
}

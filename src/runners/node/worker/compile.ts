// Turns an evaluation's text into functions.
import Module, { createRequire } from 'node:module';
import type { Evaluation } from '../../../contracts/worker.js';
import { bun, deno } from './host.js';
import { settings } from './settings.js';

/** Awaited values come in an array, so that a promise which the expression did not await stays one. */
export interface CompiledCall {
  call(): unknown[] | Promise<unknown[]>;
  expected(): unknown[] | Promise<unknown[]>;
}

/** Takes the imports' values, and runs the setup. */
export type CompiledSetup = (...values: unknown[]) => CompiledCall | Promise<CompiledCall>;

const AsyncFunction = (async () => {}).constructor as FunctionConstructor;

export function compile({ setup, expression, expected }: Evaluation, locals: string[]): CompiledSetup {
  const mayHoldTypes = settings.dialect.extension !== '.js';
  const wanted = expected?.kind === 'raises' ? expected.error : expected?.value;
  const statements = setup.join('\n;');
  const body = `{${statements}\n;return { call: ${thunk(expression)}, expected: ${wanted === undefined ? '() => []' : thunk(wanted)} }; }`;
  const make = awaits(statements) ? AsyncFunction : Function;
  const build = (code: string) => make(...locals, `'use strict';${code}`) as CompiledSetup;
  // `f<T>(x)` is also two comparisons.
  if (mayHoldTypes && body.includes('>(') && body.includes('<')) return build(withoutTypes(body));
  try {
    return build(body);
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

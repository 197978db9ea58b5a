// Describes what a call threw or returned.
import { fileURLToPath } from 'node:url';
import { inspect, types } from 'node:util';
import type { RunnerError } from '../../process/runner-message.js';
import { isProjectFile } from './settings.js';

const engineClasses = [TypeError, RangeError, SyntaxError, ReferenceError, URIError];
const constructed = new WeakSet<object>();

/** The engine makes its own errors without the global constructors, which tells a `throw` from a fault. */
export function markConstructedErrors(): void {
  Error.stackTraceLimit = 30;
  const mark = (error: object) => {
    constructed.add(error);
    return error;
  };
  for (const real of engineClasses) {
    const marking = new Proxy(real, {
      construct: (target, parts, newTarget) => mark(Reflect.construct(target, parts, newTarget)),
      apply: (target, _this, parts) => mark(Reflect.construct(target, parts)),
    });
    real.prototype.constructor = marking;
    Reflect.set(globalThis, real.name, marking);
  }
}

export function isDeliberate(error: unknown): boolean {
  if (!isError(error)) return true;
  const byEngine = engineClasses.some((real) => Object.getPrototypeOf(error) === real.prototype);
  if (byEngine && !constructed.has(error)) return false;
  const origin = parseStack(error).find(({ file }) => !file.startsWith(import.meta.dirname));
  return origin !== undefined && isProjectFile(origin.file);
}

export function describe(error: unknown): RunnerError {
  try {
    if (!isError(error))
      return { assertion: false, message: typeof error === 'string' ? error : show(error), frames: [] };
    const type = error.constructor?.name || String(error.name);
    const message = String(error.message).slice(0, 8000);
    return { assertion: type === 'AssertionError', type, message, frames: parseStack(error) };
  } catch {
    return { assertion: false, message: 'A value that cannot be shown was thrown.', frames: [] };
  }
}

export function show(value: unknown): string {
  const text = inspect(value, {
    ...{ depth: 2, maxArrayLength: 10, maxStringLength: 100 },
    ...{ breakLength: Infinity, compact: true, customInspect: false },
  });
  return text.length > 200 ? `${text.slice(0, 200)}…` : text;
}

export function isError(value: unknown): value is Error {
  return types.isNativeError(value) || value instanceof Error;
}

function parseStack({ stack }: Error): RunnerError['frames'] {
  const lines = typeof stack === 'string' ? stack.split('\n').slice(-60) : [];
  return lines.flatMap((text) => {
    if (!text.startsWith('    at ')) return [];
    const call = text.slice('    at '.length).replace(/^async /, '');
    const place = call.endsWith(')') ? call.slice(call.indexOf(' (') + 2, -1) : call;
    const [, line, ...path] = place.split(':').reverse();
    const file = path.reverse().join(':');
    return [{ file: /^file:\/\/\//.test(file) ? fileURLToPath(file) : file, line: Number(line) || 0 }];
  });
}

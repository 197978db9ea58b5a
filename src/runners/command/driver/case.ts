/** One test, as a report in another tool's format gives it. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { RunnerError } from '../../process/runner-message.js';

export interface ReportedTest {
  suite: string[];
  name: string;
  status: 'passed' | 'skipped' | 'failed';
  error?: RunnerError;
}

/** Such as `src/cart.c:14` and `file:///shop/cart.js:14:3`. */
const place = /(?<![\w./@-])(?:file:\/\/)?([\w./@-]{1,300}\.\w{1,6}):(\d{1,7})/g;

export function failedCheck(message: string): RunnerError {
  return {
    assertion: true,
    message: message.trim().slice(0, 8000) || 'The test failed.',
    frames: parseFrames(message),
  };
}

export function parseFrames(text: string): RunnerError['frames'] {
  const places = [...text.slice(0, 100_000).matchAll(place)].slice(0, 200);
  return places
    .map(([, file = '', line]) => ({ file: resolve(file), line: Number(line) }))
    .filter(({ file }) => existsSync(file));
}

/** Many tests are called "should be equal". Each further one gets a number, so that a rerun can tell them apart. */
export function withDistinctNames(cases: ReportedTest[]): ReportedTest[] {
  const counts = new Map<string, number>();
  return cases.map((one) => {
    const name = one.name || 'test';
    const key = JSON.stringify([...one.suite, name]);
    const count = (counts.get(key) ?? 0) + 1;
    counts.set(key, count);
    return { ...one, name: count === 1 ? name : `${name} (${count})` };
  });
}

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Event } from '../installed.js';
import { sum } from '../table.js';

/** The slow parts of the benchmark, which can be left out. */
export interface Steps {
  repeats: boolean;
  mutants: boolean;
  peer: boolean;
}

/** Of the mutants in code that the tests run. */
export interface Mutation {
  killed: number;
  covered: number;
}

export interface Measurement {
  seconds: number;
  /** The functions, methods and classes that a test can reach. */
  functions: number;
  tests: number;
  findings: string[];
  passes?: number;
  mutation?: Mutation;
}

export const repeats = 10;

export function summaryOf(root: string, events: Event[], seconds: number): Measurement {
  const folder = join(root, '.ghost/written');
  const symbols = readdirSync(folder).flatMap((name) =>
    Object.keys(JSON.parse(readFileSync(join(folder, name), 'utf8')).symbols),
  );
  return {
    seconds,
    functions: symbols.filter((name) => !/\.(constructor|__init__)$/.test(name)).length,
    tests: sum(events.map(({ kept = 0 }) => kept)),
    findings: events.flatMap(({ type, verdict, file, summary }) =>
      type === 'finding' ? [`${verdict} ${file}: ${summary}`] : [],
    ),
  };
}

export async function passesOf(
  steps: Steps,
  run: () => Promise<{ passed: boolean; output: string }>,
): Promise<number | undefined> {
  if (!steps.repeats) return undefined;
  let passes = 0;
  for (let round = 0; round < repeats; round++) {
    const { passed, output } = await run();
    if (passed) passes++;
    else console.error(output.slice(-2000));
  }
  return passes;
}

/** The single tests that a driver is asked for. See runners/process/runner-message.ts. */
import { readFileSync } from 'node:fs';
import type { TestId } from '../../contracts/results.js';
import type { TestSelection } from '../process/runner-message.js';

const path = process.env.GHOST_ONLY;
const selection: TestSelection = path ? JSON.parse(readFileSync(path, 'utf8')) : {};

/** Each as its suites and then its name. Nothing if the whole file is to run. */
export function selectedTests(file: string): string[][] | undefined {
  return selection[file];
}

export function isSelected({ file, suite, name }: TestId): boolean {
  const title = JSON.stringify([...suite, name]);
  return selection[file]?.some((one) => JSON.stringify(one) === title) ?? true;
}

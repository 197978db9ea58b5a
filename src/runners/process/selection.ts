/** Tells a runner in the sandbox which single tests to run. */
import { randomUUID } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { TestId } from '../../contracts/results.js';
import type { Box } from '../../contracts/sandbox.js';
import { groupBy } from '../../project/group-by.js';

/**
 * By absolute path of a test file, each test as its suites and then its name:
 * `{ "/shop/cart.test.js": [["Cart", "adds an item"]] }`. A file that is not here runs whole.
 */
export type Selection = Record<string, string[][]>;

export function toSelection({ root }: Box, only: TestId[]): Selection {
  const selection: Selection = {};
  for (const [file, tests] of groupBy(only, ({ file }) => file))
    selection[join(root, file)] = tests.map(({ suite, name }) => [...suite, name]);
  return selection;
}

/** Gives the path of a JSON file that holds the selection. */
export async function writeSelection(box: Box, only: TestId[]): Promise<string> {
  const path = join(box.scratch, `${randomUUID()}.json`);
  await writeFile(path, JSON.stringify(toSelection(box, only)), { flag: 'wx' });
  return path;
}

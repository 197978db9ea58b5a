// .ghost/map/: the test map, and the text of each source file as the map knows it.

import { mkdir, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { statePath } from '../project/ghost-files.js';
import { hashBytes } from '../project/hash.js';
import { Records } from './records.js';

export interface StoredTestMap {
  format: typeof mapFormat;
  /** Paths and functions. Elsewhere a number stands for the entry at that place. */
  names: string[];
  files: Record<string, MappedFile>;
  testFiles: Record<string, MappedTestFile>;
  /** The project's source files, in the batches in which they were first seen. */
  arrivals: number[][];
}

/** A file that some test loads or reads. */
export interface MappedFile {
  /** Of its content. Empty for one that is missing. */
  hash: string;
  /** For one that was loaded as code: the functions whose calls a recording shows. */
  functions?: string[];
}

export interface MappedTestFile {
  /** The files that it loads as code. */
  loads: number[];
  /** `loads` has those of other test files too, which ran in the same process. */
  sharesLoads: boolean;
  /** The files that count byte for byte: itself, what it opens, and the settings around it. */
  reads: number[];
  /** The functions that run for all its tests. */
  shared: number[];
  groups: TestsAlike[];
  /** About how long its slowest test takes, if that is more than a moment. */
  slowestMs?: number;
  /** How many of `arrivals` were there when it ran. */
  arrivalsSeen: number;
  /** Something has changed that can alter what it runs, so all this is only a hint. */
  isStale?: boolean;
}

/** Tests that ran the same functions, as the cases of one table mostly do. */
export interface TestsAlike {
  ran: number[];
  /** Those of `ran` that they did not run when they last ran without the rest of their file. */
  formerly?: number[];
  /** For each test its suites, and then its name. */
  tests: string[][];
  /** `due`: they failed, or something that they run was edited since they passed. */
  status: 'passed' | 'skipped' | 'due';
}

/** A map of another format is recorded anew. */
export const mapFormat = 1;

const maps = new Records<StoredTestMap>('map', isWhole);
const key = 'tests';

export function readTestMap(root: string): Promise<StoredTestMap | undefined> {
  return maps.read(root, key);
}

/** `texts` are those that may not be stored yet, by hash. */
export async function writeTestMap(
  root: string,
  map: StoredTestMap,
  texts: Map<string, Buffer>,
): Promise<void> {
  const folder = statePath(root, 'map', 'texts');
  await mkdir(folder, { recursive: true });
  const stored = new Set(await readdir(folder));
  const needed = new Set(Object.values(map.files).map(({ hash }) => hash));
  for (const [hash, bytes] of texts) {
    if (!needed.has(hash) || stored.has(hash)) continue;
    // It never follows a link. A text that is cut short fails its hash.
    await writeFile(`${folder}/${hash}`, bytes, { flag: 'wx' }).catch(() => {});
  }
  await maps.write(root, key, map);
  for (const hash of stored) if (!needed.has(hash)) await rm(`${folder}/${hash}`, { force: true });
}

export async function readMappedText(root: string, hash: string): Promise<Buffer | undefined> {
  if (!/^\w+$/.test(hash)) return undefined;
  const bytes = await readFile(statePath(root, 'map', 'texts', hash)).catch(() => undefined);
  return bytes && hashBytes(bytes) === hash ? bytes : undefined;
}

function isWhole({ format, names, files, testFiles, arrivals }: Partial<StoredTestMap>): boolean {
  const areLists = (...values: unknown[]) => values.every(Array.isArray);
  if (format !== mapFormat || !files || !testFiles || !areLists(names, arrivals)) return false;
  const isWholeGroup = (group: TestsAlike) =>
    areLists(group?.ran, group?.tests, group?.formerly ?? []) && group.tests.every(Array.isArray);
  return (
    arrivals?.every(Array.isArray) === true &&
    Object.values(files).every((file) => file && areLists(file.functions ?? [])) &&
    Object.values(testFiles).every(
      (file) =>
        areLists(file?.loads, file?.reads, file?.shared, file?.groups) && file.groups.every(isWholeGroup),
    )
  );
}

// .ghost/away/: the symbols that have left a file, each with what it was and the tests that it had.

import type { Basis } from '../contracts/finding.js';
import type { TestCode } from '../contracts/test-syntax.js';
import { type Head, isInHistory, readHead } from '../project/branches.js';
import { groupBy } from '../project/collections.js';
import { shortHash } from '../project/hash.js';
import { withStateLock } from './lock.js';
import { Records } from './records.js';

/** One of Ghost's tests that is in no file, with what its marker said. */
export interface AwayTest {
  test: TestCode;
  testFile: string;
  basis: Basis;
  accepted?: boolean;
}

/** A symbol as it was in the last good version that had it. */
export interface FormerCode {
  /** The key of that version in `AwayFile.versions`. */
  version: string;
  codeHash: string;
  parameters: string[];
  /** Its `codeHash` in the commit of that time, if it was there. */
  committedHash?: string;
}

export interface AwaySymbol {
  name: string;
  /** In milliseconds since 1970. */
  leftAt: number;
  leftOn?: Head;
  /** Missing where the last good version did not move, as for a deleted file. */
  was?: FormerCode;
  tests: AwayTest[];
}

export interface AwayFile {
  file: string;
  /** The latest last. One stays for a while after it is back, since git may take it away again. Each branch has its own. */
  symbols: AwaySymbol[];
  /** Whole files, in base64. */
  versions: Record<string, string>;
}

/** After that, a symbol of the same name is a new one. */
export const longestAbsenceMs = 7 * 24 * 60 * 60 * 1000;
const mostVersions = 20;

export const awayRecords = new Records<AwayFile>(
  'away',
  ({ file, symbols, versions }) =>
    typeof file === 'string' &&
    typeof versions === 'object' &&
    versions !== null &&
    Array.isArray(symbols) &&
    symbols.every((away) => typeof away?.name === 'string' && Array.isArray(away.tests)),
);

/** The records of those of the files that have one. */
export async function readAway(root: string, files: Iterable<string>): Promise<AwayFile[]> {
  const keys = new Set(await awayRecords.keys(root));
  const found: AwayFile[] = [];
  for (const file of keys.size > 0 ? files : []) {
    const record = keys.has(shortHash(file)) ? await awayRecords.read(root, shortHash(file)) : undefined;
    if (!record) continue;
    const symbols = record.symbols.filter(({ leftAt }) => Date.now() - leftAt < longestAbsenceMs);
    if (symbols.length > 0) found.push({ ...record, symbols });
    else await awayRecords.remove(root, shortHash(file));
  }
  return found;
}

/** Notes symbols that `version` has, and the next good version has not. */
export function noteFormerCode(
  root: string,
  file: string,
  version: Buffer,
  symbols: Map<string, Omit<FormerCode, 'version'>>,
): Promise<void> {
  const base64 = version.toString('base64');
  const key = shortHash(base64);
  return changeAway(root, file, async (record) => {
    record.versions[key] = base64;
    for (const away of await renew(root, record, [...symbols.keys()])) {
      const code = symbols.get(away.name);
      away.was = code && { ...code, version: key };
    }
  });
}

/** Keeps tests that are about to be taken out of their file. One of the same name gives way. */
export function noteAwayTests(root: string, file: string, bySymbol: Map<string, AwayTest[]>): Promise<void> {
  return changeAway(root, file, async (record) => {
    for (const away of await renew(root, record, [...bySymbol.keys()]))
      away.tests = joinTests(away.tests, bySymbol.get(away.name) ?? []);
  });
}

/** Those that left in this branch's history, and last those that left on the branch itself. */
export async function filterOfThisBranch(
  root: string,
  file: string,
  symbols: AwaySymbol[],
): Promise<AwaySymbol[]> {
  const now = symbols.length > 0 ? await readHead(root, file) : undefined;
  const own = symbols.filter(({ leftOn }) => leftOn?.branch === now?.branch);
  const others = symbols.filter((away) => !own.includes(away));
  const inherited: AwaySymbol[] = [];
  for (const group of groupBy(others, ({ leftOn }) => JSON.stringify(leftOn)).values())
    if (await isInHistory(root, file, group[0]?.leftOn, now)) inherited.push(...group);
  return [...inherited, ...own];
}

/** One for each name: the code of its last entry, and all its tests. */
export function joinByName(symbols: AwaySymbol[]): AwaySymbol[] {
  const joined = new Map<string, AwaySymbol>();
  for (const away of symbols) {
    const earlier = joined.get(away.name);
    const tests = joinTests(earlier?.tests ?? [], away.tests);
    joined.set(away.name, { ...away, was: away.was ?? earlier?.was, tests });
  }
  return [...joined.values()];
}

export function forgetAwayTests(root: string, file: string, tests: AwayTest[]): Promise<void> {
  return changeAway(root, file, ({ symbols }) => {
    for (const away of symbols)
      away.tests = away.tests.filter((old) => !tests.some((one) => isSameTest(old, one)));
  });
}

function isSameTest(one: AwayTest, other: AwayTest): boolean {
  return one.testFile === other.testFile && one.test.name === other.test.name;
}

function joinTests(earlier: AwayTest[], later: AwayTest[]): AwayTest[] {
  return [...earlier.filter((old) => !later.some((one) => isSameTest(old, one))), ...later];
}

/** Gives this branch's entry for each of the names, dated now and moved to the end of the record. */
async function renew(root: string, record: AwayFile, names: string[]): Promise<AwaySymbol[]> {
  const named = record.symbols.filter(({ name }) => names.includes(name));
  const own = await filterOfThisBranch(root, record.file, named);
  const known = joinByName(own);
  const leftOn = await readHead(root, record.file);
  const renewed = names.map((name) => ({
    tests: [],
    ...known.find((away) => away.name === name),
    name,
    leftAt: Date.now(),
    leftOn,
  }));
  record.symbols = [...record.symbols.filter((away) => !own.includes(away)), ...renewed];
  return renewed;
}

/** Both lanes write here, so `change` gets the record as it is under the lock. */
function changeAway(
  root: string,
  file: string,
  change: (record: AwayFile) => void | Promise<void>,
): Promise<void> {
  return withStateLock(root, async () => {
    const [record = { file, symbols: [], versions: {} }] = await readAway(root, [file]);
    await change(record);
    const latestFirst = new Set(record.symbols.flatMap(({ was }) => was?.version ?? []).reverse());
    const kept = [...latestFirst].slice(0, mostVersions);
    record.versions = Object.fromEntries(
      Object.entries(record.versions).filter(([key]) => kept.includes(key)),
    );
    await awayRecords.write(root, shortHash(file), record);
  });
}

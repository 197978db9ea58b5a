import { readFile, realpath, rm } from 'node:fs/promises';
import { dirname, join, sep } from 'node:path';
import type { TestCode } from '../languages/contract/test-syntax.js';
import { type Decoded, decode, encodeLike } from '../project/decode.js';
import { GhostError, hasErrorCode } from '../project/error.js';
import { writeAtomically } from '../project/write-file.js';
import type { Site } from '../run/site.js';
import type { Basis } from '../state/finding.js';
import { withStateLock } from '../state/lock.js';
import type { Writing } from './identity.js';
import { headerComment, markerComment } from './marker.js';
import { type OwnTest, parseSuiteFile, type SuiteFile } from './suite.js';

export interface NewTest {
  test: TestCode;
  symbol: string;
  basis: Basis;
}

export interface SuiteChange {
  add?: NewTest[];
  remove?: OwnTest[];
  replace?: { old: OwnTest; now: NewTest }[];
}

/**
 * Applies a change to the file as it is on disk at this moment, so that a person's edit since it was read is
 * kept, and a test that they touched meanwhile is left alone. A file with nothing left in it goes.
 */
export async function changeSuite(site: Site, path: string, change: SuiteChange): Promise<void> {
  const { root } = site.workplace.project;
  await refuseOutside(root, path);
  await withStateLock(root, async () => {
    const before = await readDecoded(join(root, path));
    const text = changedText(site, path, before?.text ?? '', change);
    if (text === (before?.text ?? '')) return;
    if (site.syntax.isEmpty(text, site.placement.dialect)) await rm(join(root, path), { force: true });
    else await writeAtomically(join(root, path), encodeLike(before, text));
    // The watcher will then find nothing new in Ghost's own write.
    await site.index.update(path);
  });
}

export function changedText(site: Site, path: string, text: string, change: SuiteChange): string {
  const { own } = suiteFileFrom(site, path, text);
  const lineOf = ({ test }: OwnTest) => own.find((now) => now.test.code === test.code)?.test.line ?? [];
  const edited = site.syntax.edit(
    text,
    {
      header: text.trim() ? undefined : headerComment(site.source.path),
      remove: change.remove?.flatMap(lineOf),
      replace: change.replace?.flatMap(({ old, now }) =>
        [lineOf(old)].flat().map((line) => ({ line, ...unsealed(now) })),
      ),
      add: change.add?.map(unsealed),
    },
    site.placement.dialect,
  );
  return sealed(site, path, edited);
}

export async function readSuiteFile(site: Site, path: string): Promise<SuiteFile> {
  const text = (await readDecoded(join(site.workplace.project.root, path)))?.text ?? '';
  return suiteFileFrom(site, path, text);
}

function suiteFileFrom(writing: Writing, path: string, text: string): SuiteFile {
  const file = parseSuiteFile(writing, path, text);
  if (!file)
    throw new GhostError(
      'broken-test-file',
      `${path} does not parse, so Ghost leaves it alone.\nFix it or delete it.`,
    );
  return file;
}

const unsealedMark = 'ghost-unsealed: ';

function unsealed({ test, symbol, basis }: NewTest): { test: TestCode; comment: string } {
  return { test, comment: `${unsealedMark}${basis} ${symbol}` };
}

/** Sealed last, because joining a file can change a test: a name that is taken, an import that clashes. */
function sealed(writing: Writing, path: string, text: string): string {
  const { syntax, placement } = writing;
  return suiteFileFrom(writing, path, text).tests.reduce((done, { comment, code }) => {
    if (!comment?.startsWith(unsealedMark)) return done;
    const [basis, ...symbol] = comment.slice(unsealedMark.length).split(' ');
    const marker = markerComment(
      symbol.join(' '),
      basis as Basis,
      syntax.fingerprint(code, placement.dialect),
    );
    return done.replace(`${comment}\n`, () => `${marker}\n`);
  }, text);
}

async function readDecoded(path: string): Promise<Decoded | undefined> {
  try {
    const decoded = decode(await readFile(path));
    if (decoded) return decoded;
  } catch (error) {
    if (hasErrorCode(error, 'ENOENT', 'ENOTDIR')) return undefined;
  }
  throw new GhostError(
    'broken-test-file',
    `${path} cannot be read as text, so Ghost leaves it alone.\nMove it out of the way.`,
  );
}

/** A link in a cloned project could send a write anywhere, or onto a source file. */
async function refuseOutside(root: string, path: string): Promise<void> {
  const full = join(root, path);
  let existing = full;
  let real = await realpath(existing).catch(() => undefined);
  while (real === undefined) {
    existing = dirname(existing);
    real = await realpath(existing).catch(() => undefined);
  }
  const linkedFile =
    existing === full && real !== join(await realpath(dirname(full)), full.slice(dirname(full).length));
  if (linkedFile || !`${real}${sep}`.startsWith(`${root}${sep}`)) {
    throw new GhostError(
      'outside-project',
      `${path} leads through a link to somewhere else, so Ghost does not write it.\nSet [tests] output_dir to a folder inside the project.`,
    );
  }
}

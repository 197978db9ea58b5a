import { readFile, realpath, rm } from 'node:fs/promises';
import { dirname, join, sep } from 'node:path';
import { type Decoded, decode, encodeLike } from '../project/decode.js';
import { GhostError, hasErrorCode } from '../project/error.js';
import { writeAtomically } from '../project/write-file.js';
import type { Site } from '../run/site.js';
import { withStateLock } from '../state/lock.js';
import { formattedText, type SuiteChange, suiteFileFrom } from './changed-text.js';
import type { SuiteFile } from './suite.js';

/**
 * Applies a change to the file as it is on disk at this moment, so that a person's edit since it was read is
 * kept, and a test that they touched meanwhile is left alone. A file with nothing left in it goes.
 */
export async function changeSuite(site: Site, path: string, change: SuiteChange): Promise<void> {
  const { root } = site.workplace.project;
  await refuseOutside(root, path);
  const full = join(root, path);
  // Formatting takes a while, so the file is read once more before it is replaced.
  for (let written = false; !written; ) {
    const before = await readDecoded(full);
    const { text, crlf } = await formattedText(site, path, before?.text ?? '', change);
    if (text === (before?.text ?? '')) return;
    written = await withStateLock(root, async () => {
      if ((await readDecoded(full))?.text !== before?.text) return false;
      if (site.syntax.isEmpty(text, site.placement.dialect)) await rm(full, { force: true });
      else
        await writeAtomically(full, encodeLike(before ?? { text, crlf, encoding: 'utf8', bom: false }, text));
      // The watcher will then find nothing new in Ghost's own write.
      await site.index.update(path);
      return true;
    });
  }
}

export async function readSuiteFile(site: Site, path: string): Promise<SuiteFile> {
  const text = (await readDecoded(join(site.workplace.project.root, path)))?.text ?? '';
  return suiteFileFrom(site, path, text);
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

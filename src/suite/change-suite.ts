// Reads and writes Ghost's test files on disk.
import { realpath } from 'node:fs/promises';
import { dirname, join, sep } from 'node:path';
import type { SourceContext } from '../analyse/source-context.js';
import { type Decoded, decode, encodeLike } from '../project/decode.js';
import { GhostError } from '../project/error.js';
import { withStateLock } from '../state/lock.js';
import { applyAndFormat, requireSuiteFile, type SuiteChange } from './changed-text.js';
import { testKey } from './identity.js';
import { readBytes, replaceFile } from './replace-file.js';
import type { SuiteFile } from './suite.js';

/**
 * Applies a change to the file as it is on disk at this moment, so that a person's edit since it was read is
 * kept, and a test that they touched meanwhile is left alone. A file with nothing left in it goes.
 */
export async function changeSuite(context: SourceContext, path: string, change: SuiteChange): Promise<void> {
  await rewriteSuite(context, path, (old) =>
    applyAndFormat(context, path, old, withoutRepeats(context, path, old, change)),
  );
}

/** Gives the file the text that `rewrite` makes of it, in its own encoding. `crlf` is for a new file. */
export async function rewriteSuite<T extends { text: string; crlf?: boolean }>(
  context: SourceContext,
  path: string,
  rewrite: (old: string) => Promise<T>,
): Promise<T> {
  const { root } = context.runEnvironment.project;
  await refuseOutside(root, path);
  // Formatting takes a while, and if the file has changed by then, all of it is done again.
  for (;;) {
    const before = readDecoded(join(root, path));
    const old = before?.text ?? '';
    const result = await rewrite(old);
    const { text, crlf = false } = result;
    if (text === old) return result;
    const like = before ?? { text, crlf, encoding: 'utf8', bom: false };
    const content = context.syntax.isEmpty(text, context.placement.dialect)
      ? undefined
      : encodeLike(like, text);
    if (!(await withStateLock(root, () => replaceFile(root, path, before?.bytes, content)))) continue;
    // The watcher will then find nothing new in Ghost's own write.
    await context.index.update(path);
    return result;
  }
}

export async function readSuiteFile(context: SourceContext, path: string): Promise<SuiteFile> {
  const file = readDecoded(join(context.runEnvironment.project.root, path));
  return requireSuiteFile(context, path, file?.text ?? '');
}

/** Another Ghost may have added the same tests meanwhile. */
function withoutRepeats(
  context: SourceContext,
  path: string,
  text: string,
  change: SuiteChange,
): SuiteChange {
  const { add = [], remove = [] } = change;
  if (add.length === 0 || !text) return change;
  const staying = requireSuiteFile(context, path, text).own.filter(
    ({ test }) => !remove.some((old) => old.test.code === test.code),
  );
  const keys = new Set(staying.map(({ symbol, test }) => `${symbol} ${testKey(context, test)}`));
  return {
    ...change,
    add: add.filter(({ symbol, test }) => !keys.has(`${symbol} ${testKey(context, test)}`)),
  };
}

function readDecoded(path: string): (Decoded & { bytes: Buffer }) | undefined {
  let cause: unknown;
  try {
    const bytes = readBytes(path);
    if (!bytes) return undefined;
    const decoded = decode(bytes);
    if (decoded) return { ...decoded, bytes };
  } catch (error) {
    cause = error;
  }
  const message = `${path} cannot be read as text, so Ghost leaves it alone.\nMove it out of the way.`;
  throw new GhostError('broken-test-file', message, { cause });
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

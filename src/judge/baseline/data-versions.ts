// Earlier versions of files that are no source, such as fixtures and settings.
import { lstatSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { CodeIndex } from '../../analyse/code-index.js';
import { absent } from '../../contracts/sandbox.js';
import type { Versions } from '../../contracts/versions.js';
import { decode } from '../../project/decode.js';
import { isEnvFile } from '../../project/env-files.js';
import { hasErrorCode } from '../../project/error.js';
import { readFilesAtCommit } from '../../project/git.js';
import { shortHash } from '../../project/hash.js';
import { withoutProviderKeys } from '../../sandbox/view/env-files.js';
import { isSecretPath } from '../../sandbox/view/secrets.js';
import { isTrackedEnvFile } from '../../sandbox/view/tracked.js';

const mostBytes = 5_000_000;
const lfsPointer = 'version https://git-lfs.github.com/spec/';

/** The versions at a commit of files that are no source. Each has an empty model, in no language. */
export async function readDataVersions(
  root: string,
  index: CodeIndex,
  files: string[],
  commit: string,
): Promise<Versions> {
  const today = readReplaceable(root, index, files);
  return toVersions(today, await readFilesAtCommit(root, commit, [...today.keys()]));
}

/** For new files, whose earlier version is none at all. */
export function makeAbsentVersions(root: string, index: CodeIndex, files: string[]): Versions {
  const today = readReplaceable(root, index, files);
  return toVersions(today, new Map([...today.keys()].map((file) => [file, absent])));
}

/** Today's text of each file that a layer may replace. */
function readReplaceable(root: string, index: CodeIndex, files: string[]): Map<string, string> {
  const today = new Map<string, string>();
  for (const file of files) {
    const text = mayReplace(root, index, file) ? readTodaysText(join(root, file)) : undefined;
    if (text !== undefined) today.set(file, text);
  }
  return today;
}

/** The sandbox hides secrets, and a layer must not bring them back. Tests see a tracked env file anyway. */
function mayReplace(root: string, index: CodeIndex, file: string): boolean {
  if (isEnvFile(basename(file))) return isTrackedEnvFile(join(root, file));
  return !isSecretPath(file) && !index.scope.private(file);
}

function toVersions(today: Map<string, string>, contents: Map<string, Buffer>): Versions {
  const versions: Versions = new Map();
  for (const [path, content] of contents) {
    const text = content.toString('latin1');
    if (text.startsWith(lfsPointer)) continue;
    const codeHash = shortHash(text);
    const had = new Set(text.split(/\r?\n/));
    const edited = (today.get(path) ?? '').split(/\r?\n/).findIndex((line) => !had.has(line));
    const nothing = { symbols: [], definitions: [], imports: [], aliases: [], uses: [] };
    versions.set(path, {
      model: { path, language: '', test: false, codeHash, looseCodeHash: codeHash, ...nothing },
      // Nothing may quote an env file.
      text: isEnvFile(basename(path)) ? '' : text,
      content:
        path === '.env' && content !== absent ? withoutProviderKeys(decode(content)?.text ?? '') : content,
      differs: text !== today.get(path),
      changed: [],
      editedLines: new Map([['', Math.max(edited, 0) + 1]]),
    });
  }
  return versions;
}

/** Empty if it is deleted, and nothing if a layer could not stand in for it. */
function readTodaysText(path: string): string | undefined {
  try {
    const stats = lstatSync(path);
    return stats.isFile() && stats.size <= mostBytes ? readFileSync(path, 'latin1') : undefined;
  } catch (error) {
    return hasErrorCode(error, 'ENOENT') ? '' : undefined;
  }
}

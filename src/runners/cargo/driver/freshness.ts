// Cargo rebuilds by file times, so these are made to follow each file's content.
import { createHash } from 'node:crypto';
import {
  existsSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';

interface Ledger {
  root: string;
  /** For each file, the time that cargo is shown, and the content that it stands for if that is sure. */
  files: Record<string, { time: number; hash?: string }>;
}

/**
 * Cargo rebuilds only for a file that is newer than the last build, but the sandbox swaps in instrumented and older
 * versions. So each file gets the time at which its content last changed here. Only under the lock.
 */
export async function withTrueTimes<Result>(
  root: string,
  ledgerFile: string,
  build: () => Promise<Result>,
): Promise<Result> {
  const old: Ledger | undefined = existsSync(ledgerFile)
    ? JSON.parse(readFileSync(ledgerFile, 'utf8'))
    : undefined;
  const files: Ledger['files'] = {};
  /** A save can still reach these during the build, which may then be cancelled. */
  const open: { file: string; time: number; hash?: string }[] = [];
  const now = Date.now();
  for (const file of listSwappable(root, true)) {
    const last = old?.root === root ? old.files[file] : undefined;
    const time = readTime(file);
    if (time === undefined) continue;
    if (last?.time === time || (!old && time <= now)) {
      files[file] = { time };
      open.push({ file, time, hash: last?.hash });
      continue;
    }
    // Setting the time takes the file into the sandbox's own layer, where a save no longer reaches it.
    setTime(file, now);
    const hash = hashFile(file);
    if (last?.hash === hash) setTime(file, last.time);
    files[file] = last?.hash === hash ? last : { time: now, hash };
  }
  const save = () => {
    writeFileSync(`${ledgerFile}.new`, JSON.stringify({ root, files }));
    renameSync(`${ledgerFile}.new`, ledgerFile);
  };
  save();
  const result = await build();
  for (const { file, time, hash } of open)
    if (readTime(file) === time) files[file] = { time, hash: hash ?? hashFile(file) };
  save();
  return result;
}

/** Source, and the empty files that stand in for secrets: a build script may watch every file of its package. */
function listSwappable(folder: string, isRoot = false): string[] {
  const entries = readdirSync(folder, { withFileTypes: true });
  if (
    !isRoot &&
    entries.some(({ name }) => /^(CACHEDIR\.TAG|\.cargo-checksum\.json|pyvenv\.cfg)$/.test(name))
  )
    return [];
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return /^(\.|node_modules$)/.test(entry.name) ? [] : listSwappable(path);
    return entry.isFile() && /\.rs$|^ghost\.toml$|^\.env/.test(entry.name) ? [path] : [];
  });
}

function readTime(file: string): number | undefined {
  const stats = statSync(file, { throwIfNoEntry: false });
  return stats && Math.round(stats.mtimeMs);
}

const setTime = (file: string, time: number): void => utimesSync(file, time / 1000, time / 1000);
const hashFile = (file: string): string => createHash('sha1').update(readFileSync(file)).digest('base64');

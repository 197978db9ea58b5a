// Lists, writes and matches files for the JVM driver.
import {
  type Dirent,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

const deepest = 60;

/** Every file below a folder, in order. Links are followed, as a build tool follows them. */
export function listFiles(
  folder: string,
  skips: (name: string, beside: Dirent[]) => boolean = () => false,
  depth = 0,
): string[] {
  if (depth > deepest || !tryStat(folder)?.isDirectory()) return [];
  const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    const kind = entry.isSymbolicLink() ? tryStat(path) : entry;
    if (kind?.isFile()) return [path];
    return kind?.isDirectory() && !skips(entry.name, entries) ? listFiles(path, skips, depth + 1) : [];
  });
}

function tryStat(path: string) {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** Enough to tell that a jar or a large file was replaced. */
export function stampFile(path: string): string {
  const stats = tryStat(path);
  return stats?.isFile() ? `${stats.size} ${Math.floor(stats.mtimeMs)}` : '';
}

export function writeAll(folder: string, files: Iterable<[path: string, content: Buffer | string]>): void {
  const made = new Set<string>();
  for (const [path, content] of files) {
    const parent = dirname(join(folder, path));
    if (!made.has(parent)) mkdirSync(parent, { recursive: true });
    made.add(parent);
    writeFileSync(join(folder, path), content);
  }
}

export const readLines = <Line>(path: string): Line[] =>
  (stampFile(path) ? readFileSync(path, 'utf8') : '')
    .split('\n')
    .filter(Boolean)
    .flatMap((line) => JSON.parse(line));

export const temporaryFolder = (): string => mkdtempSync(join(tmpdir(), 'jvm-'));

/** Ant's patterns, as Maven and Gradle take them, and Surefire's `%regex[…]`. */
export function matches(path: string, pattern: string): boolean {
  const parts: Record<string, string> = { '**/': '(.*/)?', '**': '.*', '*': '[^/]*', '?': '[^/]' };
  const source =
    /^%regex\[(.*)\]$/.exec(pattern)?.[1] ??
    pattern.replace(/\/$/, '/**').replace(/\*\*\/?|[^\w/]/g, (part) => parts[part] ?? `\\${part}`);
  return new RegExp(`^(?:${source})$`).test(path);
}

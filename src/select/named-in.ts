// Finds the data files that code names in a string.
import { posix } from 'node:path';
import type { CodeIndex } from '../analyse/code-index.js';

/** Those of the files whose name is the whole of a quoted text in this code, or the end of a path in one. */
export function namedIn(index: CodeIndex, source: string, files: string[]): string[] {
  const code = index.text(source) ?? '';
  return files.filter((file) => {
    // `require` finds a JSON file without its extension.
    const { name, ext } = posix.parse(file);
    if (ext === '.json' && [`/${name}')`, `/${name}")`].some((end) => code.includes(end))) return true;
    const [first, ...rest] = code.split(posix.basename(file));
    const before = [first, ...rest].map((part) => part?.at(-1) ?? '');
    return rest.some((after, at) => /^['"`?]/.test(after) && /['"`/\\]/.test(before[at] ?? ''));
  });
}

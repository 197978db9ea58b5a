// The lines of a text, and ranges in them.

import { readFile, stat } from 'node:fs/promises';
import type { Range } from 'vscode-languageserver/node';
import { decode } from '../../project/decode.js';

export function splitLines(text: string): string[] {
  return text.split(/\r\n|\r|\n/);
}

/** The code on a line, without its indent. A string's offsets are the protocol's UTF-16 columns. Lines count from 0. */
export function codeRange(lines: string[], wanted: number): Range {
  const last = lines.findLastIndex((text) => text.trim() !== '');
  const line = Math.max(0, Math.min(wanted, last));
  const text = (lines[line] ?? '').trimEnd();
  return {
    start: { line, character: text.length - text.trimStart().length },
    end: { line, character: text.length },
  };
}

const largestBytes = 10_000_000;

/** None for a file that is gone, or is no text. */
export async function savedLines(path: string): Promise<string[]> {
  try {
    const stats = await stat(path);
    const text = stats.isFile() && stats.size <= largestBytes && decode(await readFile(path))?.text;
    return text ? splitLines(text) : [];
  } catch {
    return [];
  }
}

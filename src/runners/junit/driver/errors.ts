// Reads the errors of javac and kotlinc.
import { resolve } from 'node:path';
import type { CompileError } from '../../driver/job.js';

const heading = /^(.+\.(?:java|kt)):(\d+)(?::\d+)?: (error|warning): (.*)/;

/** Both compilers quote the line and point into it. Javac's details come after that, indented. */
export function parseCompileErrors(output: string, cwd: string): CompileError[] {
  return output.split(/\n(?=.+\.(?:java|kt):\d+(?::\d+)?: (?:error|warning): )/).flatMap((piece) => {
    const [first = '', ...rest] = piece.trim().split('\n');
    const [, file = '', line, kind, text] = heading.exec(first) ?? [];
    const isPointer = (at: number) => /^\s*\^+\s*$/.test(rest[at] ?? '');
    const details = rest.filter((one, at) => /^\s+\S/.test(one) && !isPointer(at) && !isPointer(at + 1));
    const message = [text, ...details.slice(0, 6).map((one) => one.replace(/\s+/g, ' '))].join('\n');
    return kind === 'error' ? [{ file: resolve(cwd, file), line: Number(line), message }] : [];
  });
}

/** Matches what a compiler says when the JDK is older than the project or its libraries. */
export const needsNewerJdk =
  /release version \d+ not supported|invalid (source|target) release|class file has wrong version/;

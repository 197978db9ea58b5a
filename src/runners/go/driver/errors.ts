// Reads the Go compiler's errors, and knows the remedies for those that are not the code's.
import { resolve } from 'node:path';
import type { CompileError } from '../../driver/job.js';

/** An error's details are on indented lines below it. */
export function parseCompileErrors(output: string, cwd: string): CompileError[] {
  return [...output.matchAll(/^(?:vet: )?(\S[^\n:]*\.go(?:\.txt)?):(\d+)(?::\d+)?: (.*(?:\n\t.*)*)/gm)].map(
    ([, file = '', line, message = '']) => ({ file: resolve(cwd, file), line: Number(line), message }),
  );
}

const remedies: [RegExp, string][] = [
  [
    /requires go >= |toolchain not available|download go1\./,
    'This module asks for a newer Go than is installed. Install it, or run `go version` in the module to fetch it.',
  ],
  [
    /replacement directory .* does not exist|reading \.\.\/.*go\.mod|cannot load module \.\./,
    'A module lies outside the project, where the sandbox hides it. Name its folder in GHOST_SANDBOX_READ.',
  ],
  [/inconsistent vendoring/, 'The vendor folder is out of date. Run `go mod vendor`.'],
  [
    /no required module provides|cannot find module providing|missing go\.sum entry|updates to go\.mod needed/,
    "A package that is imported is not among the module's requirements. Run `go mod tidy`.",
  ],
  [
    /GOPROXY=off|read-only file system/,
    'A module is not downloaded, and Ghost builds offline. Run `go mod download`.',
  ],
  [/C compiler .* not found/, 'This package needs a C compiler. Install one, such as gcc.'],
];

export const findRemedy = (output: string): string | undefined =>
  remedies.find(([sign]) => sign.test(output))?.[1];

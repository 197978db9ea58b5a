import type { RunnerError } from '../process/runner-message.js';

export interface CompileError {
  file: string;
  line: number;
  message: string;
}

/** An error is told once, also where a file is compiled twice, as a Rust library is with and without its tests. */
export function summaryOf(errors: CompileError[]): Pick<RunnerError, 'message' | 'frames'> {
  const lines = new Set(errors.map(({ file, line, message }) => `${file}:${line}: ${message}`));
  return { message: [...lines].join('\n'), frames: errors.map(({ file, line }) => ({ file, line })) };
}

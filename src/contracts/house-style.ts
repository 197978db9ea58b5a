import type { RunEnvironment } from './run-environment.js';

export interface TypeProblem {
  /** From 1. */
  line: number;
  message: string;
}

/**
 * What the project's own tools ask of a file, which need not exist on disk. The tools run in the sandbox,
 * and a project without them starts no process.
 */
export interface HouseStyle {
  /** The same text when the project has no formatter, ignores the path, or the formatter is missing or fails. */
  format(runEnvironment: RunEnvironment, path: string, text: string): Promise<string>;
  /** In this file only. None when the project would not check the path, or the checker is missing or fails. */
  typeErrors(runEnvironment: RunEnvironment, path: string, text: string): Promise<TypeProblem[]>;
}

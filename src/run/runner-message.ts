/** Ghost's reporter for each framework writes these. Paths are absolute. */
export type RunnerMessage =
  /** Optional; lets a hang or a crash be laid at one file or test. */
  | { type: 'start'; file: string; name?: string; suite?: string[] }
  | {
      type: 'result';
      file: string;
      name: string;
      suite: string[];
      status: 'passed' | 'skipped' | 'failed';
      error?: RunnerError;
    }
  /** The runner finished by itself. */
  | { type: 'end' };

export interface RunnerError {
  assertion: boolean;
  type?: string;
  message: string;
  /** Innermost first. */
  frames: { file: string; line: number }[];
}

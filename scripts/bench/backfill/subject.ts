export interface Subject {
  /** Gives the project's folder. */
  prepare(): Promise<string>;
  /** Runs its whole suite, without Ghost. */
  measure(root: string): Promise<{ lines: number; missed: number; passed: boolean }>;
  /** The names of Ghost's tests that only repeat what another test does. */
  duplicates?(root: string): Promise<string[]>;
}

// The error that a user can fix, and how to read any other.

/** A problem that the user can fix. The message names the cause, then the remedy. */
export class GhostError extends Error {
  constructor(
    /** A stable kebab-case word for `--json` readers, such as `config` or `no-sandbox`. */
    readonly code: string,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export function errorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function hasErrorCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof Error && 'code' in error && codes.includes(String(error.code));
}

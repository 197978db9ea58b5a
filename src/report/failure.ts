// Turns an exception into an `error` event.

import { errorMessage, GhostError } from '../project/error.js';

/** What the user is told about an exception that ended a command. */
export function failureEvent(error: unknown): { type: 'error'; code: string; message: string } {
  if (error instanceof GhostError) return { type: 'error', code: error.code, message: error.message };
  const cause = process.env.GHOST_DEBUG
    ? errorStack(error)
    : errorMessage(error).split('\n', 1)[0]?.slice(0, 300);
  return {
    type: 'error',
    code: 'internal',
    message:
      `Ghost failed unexpectedly: ${cause}\n` +
      'This is a fault in Ghost. Please report it, with what GHOST_DEBUG=1 prints.',
  };
}

export function errorStack(error: unknown): string {
  return (error instanceof Error && error.stack) || errorMessage(error);
}

// One line of what `ghost doctor` and `ghost init` found.

import type { Remedy } from '../../contracts/results.js';
import { printJson } from '../../report/print.js';
import { writeToml } from '../../runners/isolation/remedy.js';

/** A warning is worth knowing, and does not keep Ghost from its job. */
export interface Health {
  status: 'ok' | 'warning' | 'problem';
  message: string;
  /** The one step to take. */
  remedy?: Remedy;
}

export const marks = { ok: '✓', warning: '!', problem: '✗' };

export function printHealthEvent(check: string, { status, message, remedy }: Health): void {
  const step = remedy && { toml: writeToml(remedy) || undefined, command: remedy.command };
  printJson({ type: 'health', check, status, message, remedy: step });
}

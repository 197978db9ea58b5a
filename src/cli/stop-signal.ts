// Turns Ctrl-C and the other requests to stop into an AbortSignal.

import { setMaxListeners } from 'node:events';
import { closeSync } from 'node:fs';
import { isatty } from 'node:tty';

/**
 * Aborts when the user wants a long-running command to end. A repeated signal changes nothing,
 * since npm and a closing terminal each send theirs twice.
 */
export function stopOnSignals(options: { whenOutputCloses: boolean }): AbortController {
  const controller = new AbortController();
  // Each process that runs listens to it.
  setMaxListeners(0, controller.signal);
  const stop = (cause: string) => controller.abort(new DOMException(cause, 'AbortError'));
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, () => stop(name));
  if (options.whenOutputCloses) process.stdout.on('error', () => stop('its output was closed'));
  letGoOfClosedTerminal();
  return controller;
}

/** At exit Node restores each terminal that is still open, and aborts if one has hung up. */
function letGoOfClosedTerminal(): void {
  const terminals = [0, 1, 2].filter((descriptor) => isatty(descriptor));
  process.once('exit', () => {
    for (const descriptor of terminals) if (!isatty(descriptor)) closeSync(descriptor);
  });
}

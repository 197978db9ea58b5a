import type { Listener } from './listener.js';
import { printJson } from './print.js';
import { openTerminal } from './terminal.js';

/** Shows events to whoever ran the command, and neither logs nor notifies. */
export function openDisplay(options: { json?: boolean; verbose?: boolean }): Listener {
  if (!options.json) return openTerminal(options.verbose);
  return {
    emit(event) {
      if (event.type !== 'debug' && event.type !== 'progress') printJson(event);
    },
    close: async () => {},
  };
}

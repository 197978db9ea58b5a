import type { GhostEvent } from '../pipeline/events.js';
import type { Listener } from './listener.js';
import { printError, printStyled } from './print.js';
import { renderEvent } from './render-event.js';
import { Spinner } from './spinner.js';
import { currentStyle } from './style.js';

export function openTerminal(verbose = false): Listener {
  const spinner = new Spinner();
  let previous: GhostEvent['type'] | undefined;

  function emit(event: GhostEvent): void {
    if (event.type === 'progress') spinner.show(event);
    else if (event.type !== 'debug') spinner.stop();
    if (!verbose && isRoutine(event)) return;
    const text = renderEvent(event, currentStyle());
    if (text === undefined) return;
    if (previous && [previous, event.type].includes('finding')) printStyled('');
    previous = event.type;
    if (event.type === 'error' || event.type === 'notice') printError(text);
    else printStyled(text);
  }

  return { emit, close: async () => spinner.stop() };
}

export function isRoutine(event: GhostEvent): boolean {
  if (event.type === 'tests') return event.kept + (event.held ?? 0) + event.dropped + event.removed === 0;
  return event.type === 'debug' || (event.type === 'skipped' && event.quiet);
}

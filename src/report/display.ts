// Prints events as they come, as JSON lines or as text.

import type { Emit, EventOf, GhostEvent } from '../contracts/events.js';
import { printError, printJson, printStyled } from './print.js';
import { ProgressLines } from './progress-lines.js';
import { renderCounts, renderEvent } from './render-event.js';
import { renderSkipped } from './render-skipped.js';
import { renderUnchecked } from './render-unchecked.js';
import { Spinner } from './spinner.js';
import { currentStyle, isTerminal } from './terminal-style.js';

/** Shows events to whoever ran the command, and neither logs nor notifies. */
export function openDisplay(options: { json?: boolean; verbose?: boolean }): EventSink {
  if (!options.json) return openTerminal(options.verbose);
  return {
    emit(event) {
      if (event.type !== 'debug' && event.type !== 'progress') printJson(event);
    },
    close: async () => {},
  };
}

export interface EventSink {
  emit: Emit;
  /** Resolves when all that was heard has been passed on. */
  close(): Promise<void>;
}

function openTerminal(verbose = false): EventSink {
  const spinner = isTerminal() ? new Spinner() : new ProgressLines();
  /** The counts of one check come together, and are shown together. */
  const counts: EventOf<'checked'>[] = [];
  /** So do its unchecked symbols. */
  const unchecked: EventOf<'unchecked'>[] = [];
  /** And the symbols of a file that got no test. */
  const skipped: EventOf<'skipped'>[] = [];
  let previous: GhostEvent['type'] | undefined;

  function emit(event: GhostEvent): void {
    if (event.type === 'checked' && !verbose) {
      spinner.stop();
      if (counts.push(event) === 1) queueMicrotask(showGathered);
      return;
    }
    if (event.type === 'unchecked' && !verbose) {
      spinner.stop();
      if (unchecked.push(event) === 1) queueMicrotask(showGathered);
      return;
    }
    if (event.type === 'skipped' && event.symbol && !event.quiet && !verbose) {
      spinner.stop();
      if (skipped.push(event) === 1) queueMicrotask(showGathered);
      return;
    }
    showGathered();
    if (event.type === 'progress') spinner.show(event);
    else if (event.type !== 'debug') spinner.stop();
    if (!verbose && isRoutine(event)) return;
    const text = renderEvent(event, currentStyle());
    if (text !== undefined) show(event.type, text);
  }

  function showGathered(): void {
    for (const text of renderCounts(counts.splice(0), currentStyle())) show('checked', text);
    for (const text of renderUnchecked(unchecked.splice(0), currentStyle())) show('unchecked', text);
    for (const text of renderSkipped(skipped.splice(0), currentStyle())) show('skipped', text);
  }

  function show(type: GhostEvent['type'], text: string): void {
    if (previous && [previous, type].includes('finding')) printStyled('');
    previous = type;
    if (type === 'error' || type === 'notice') printError(text);
    else printStyled(text);
  }

  return { emit, close: async () => spinner.stop() };
}

export function isRoutine(event: GhostEvent): boolean {
  if (event.type === 'tests') return event.kept + (event.held ?? 0) + event.dropped + event.removed === 0;
  return event.type === 'debug' || (event.type === 'skipped' && event.quiet);
}

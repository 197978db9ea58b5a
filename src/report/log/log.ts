// Writes events to the log, with secrets masked.

import { type Level, pino } from 'pino';
import type { GhostEvent } from '../../contracts/events.js';
import type { Project } from '../../contracts/project.js';
import { createRedactor } from '../../project/secrets.js';
import { shorten } from '../../project/wording.js';
import { prepareStateFolder } from '../../state/state-folder.js';
import type { EventSink } from '../display.js';
import { appendToLog } from './log-files.js';

const maxTextLength = 8000;

/** Writes each event at once, so there is nothing to flush and a kill loses nothing. Never throws. */
export async function openLog(project: Project): Promise<EventSink | undefined> {
  try {
    await prepareStateFolder(project.root);
  } catch {
    // The work that needs `.ghost/` reports this itself.
    return undefined;
  }
  const redact = createRedactor(project);
  const clean = (_key: string, value: unknown) =>
    typeof value === 'string' ? shorten(redact(value), maxTextLength) : value;
  const logger = pino(
    { level: 'debug', base: { pid: process.pid }, timestamp: pino.stdTimeFunctions.isoTime },
    { write: (line) => appendToLog(project.root, line) },
  );

  function emit(event: GhostEvent): void {
    if (event.type === 'progress' || event.type === 'idle') return;
    try {
      logger[chooseLevel(event)](JSON.parse(JSON.stringify(event, clean)));
    } catch {
      // A full disk costs this line and no more.
    }
  }

  const onCrash = (error: unknown) => {
    emit({ type: 'error', code: 'internal', message: String(error instanceof Error ? error.stack : error) });
  };
  process.on('uncaughtExceptionMonitor', onCrash);
  return { emit, close: async () => void process.off('uncaughtExceptionMonitor', onCrash) };
}

function chooseLevel({ type }: GhostEvent): Level {
  if (type === 'error' || type === 'debug') return type;
  return ['notice', 'finding', 'unchecked'].includes(type) ? 'warn' : 'info';
}

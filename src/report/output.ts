// Where a command's events go: the display, the log and the desktop.

import type { Project } from '../contracts/project.js';
import { openDesktop } from './desktop/desktop.js';
import { type EventSink, openDisplay } from './display.js';
import { openLog } from './log/log.js';

export interface OutputOptions {
  json?: boolean;
  verbose?: boolean;
  /** Print nothing; the log and the desktop still listen. */
  silent?: boolean;
}

/** Hands each event to the display, the log and the desktop, starting with the project's warnings. */
export async function openOutput(project: Project, options: OutputOptions): Promise<EventSink> {
  const listeners = [
    await openLog(project),
    !options.silent && openDisplay(options),
    project.config.notify.desktop &&
      openDesktop(project, (message) => output.emit({ type: 'debug', message })),
  ].filter((listener) => typeof listener === 'object');
  const output: EventSink = {
    emit(event) {
      for (const listener of listeners) listener.emit(event);
    },
    async close() {
      await Promise.all(listeners.map((listener) => listener.close()));
    },
  };
  for (const message of project.warnings) output.emit({ type: 'notice', message });
  return output;
}

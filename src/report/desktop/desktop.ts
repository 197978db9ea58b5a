// Decides which events become desktop notifications.

import { basename } from 'node:path';
import type { FindingEvent, GhostEvent } from '../../contracts/events.js';
import type { Project } from '../../contracts/project.js';
import { errorMessage } from '../../project/error.js';
import { createRedactor } from '../../project/secrets.js';
import { counted, shorten } from '../../project/wording.js';
import type { EventSink } from '../display.js';
import { plainLine, plainText } from '../plain-text.js';
import { formatLocation } from '../render-finding.js';
import { createNotifier } from './notifier.js';

const burstSize = 3;
const burstMs = 10_000;

/** Notifies of each new bug. Past the first few of a burst, one summary stands for the rest. */
export function openDesktop(project: Project, onFailure: (message: string) => void): EventSink {
  const notify = createNotifier(project.variables.user);
  const redact = createRedactor(project);
  const sending = new Set<Promise<unknown>>();
  let burst: { shown: number; held: Set<string>; timer: NodeJS.Timeout } | undefined;

  function emit(event: GhostEvent): void {
    if (event.type === 'resolved') burst?.held.delete(event.id);
    if (event.type !== 'finding' || event.verdict !== 'bug' || !event.fresh || event.quiet) return;
    burst ??= { shown: 0, held: new Set(), timer: setTimeout(endBurst, burstMs).unref() };
    if (burst.shown++ < burstSize) announce(event);
    else burst.held.add(event.id);
  }

  function announce(bug: FindingEvent): void {
    const summary = shorten(plainText(redact(bug.summary)), 300);
    send(`bug in ${bug.symbol || bug.file}`, `${summary}\n${formatLocation(bug)}  ghost findings ${bug.id}`);
  }

  function endBurst(): void {
    clearTimeout(burst?.timer);
    if (burst?.held.size) {
      const name = project.config.project.name ?? basename(project.root);
      send(`${counted(burst.held.size, 'more bug')} in ${name}`, 'Run `ghost findings` to see them all.');
    }
    burst = undefined;
  }

  function send(title: string, body: string): void {
    const sent: Promise<unknown> = notify({ title: `Ghost: ${shorten(plainLine(title), 100)}`, body })
      .catch((error) => onFailure(`No desktop notification: ${errorMessage(error)}`))
      .finally(() => sending.delete(sent));
    sending.add(sent);
  }

  return {
    emit,
    async close() {
      endBurst();
      await Promise.all(sending);
    },
  };
}

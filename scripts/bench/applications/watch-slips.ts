// Saves each slip under one `ghost watch`, and notes what Ghost says of it.
import { join } from 'node:path';
import { type Daemon, startDaemon, type Timed } from '../daemon.js';
import type { Event } from '../installed.js';
import { addSettings, findRoot, type Launcher, runGhost } from './ghost.js';
import { describeSlip, type Slip, saveSlip } from './slip.js';

export interface Outcome {
  slip: Slip;
  /** From the save to the first new finding. Missing if there was none. */
  seconds?: number;
  onSymbol: boolean;
  /** Whether its findings closed once the file was put back. */
  closed: boolean;
  events: Event[];
}

export const isBug = ({ type, verdict }: Event): boolean => type === 'finding' && verdict === 'bug';

export const isReport = (event: Event): boolean =>
  isBug(event) || (event.type === 'finding' && event.verdict === 'changed');

/** `counts` says which findings report a slip. The `known` ones are open already, and so report none. */
export async function watchSlips(
  launcher: Launcher,
  slips: Slip[],
  known: Event[],
  counts: (event: Event) => boolean,
): Promise<Outcome[]> {
  const { checkout } = launcher;
  await addSettings(launcher, '[watcher]\nwrite_tests = false\n[notify]\ndesktop = false');
  const root = await findRoot(launcher);
  const open = new Set(known.map(({ id }) => id));
  const daemon = startDaemon(launcher.command, checkout.scratch);
  let events: Timed[] = [];
  daemon.on((event) => {
    events.push(event);
    if (counts(event)) open.add(event.id);
    else if (event.type === 'resolved' || event.type === 'finding') open.delete(event.id);
  });

  const outcomes: Outcome[] = [];
  try {
    await daemon.next('ready');
    for (const slip of slips) {
      const openBefore = new Set(open);
      events = [];
      const savedAt = performance.now();
      const restore = saveSlip(checkout, slip);
      await waitUntilIdle(daemon);
      const answer = events;
      events = [];
      restore();
      await waitUntilIdle(daemon);

      const findings = answer.filter((event) => counts(event) && !openBefore.has(event.id));
      const inFile = findings.filter(
        ({ file = '' }) => join(root, file) === join(checkout.project, slip.file),
      );
      const outcome: Outcome = {
        slip,
        seconds: findings[0] && (findings[0].at - savedAt) / 1000,
        onSymbol: inFile.some((finding) => blamesSymbol(finding, slip)),
        closed: findings.every(({ id }) => !open.has(id)),
        events: answer,
      };
      console.error(`${describeOutcome(outcome)}: ${describeSlip(slip)}`);
      outcomes.push(outcome);
    }
  } finally {
    // A signal would reach only the launcher.
    await runGhost(launcher, 'stop');
    await daemon.stop();
  }
  return outcomes;
}

/** A save that Ghost never answers is a miss, and no reason to end the benchmark. */
async function waitUntilIdle(daemon: Daemon): Promise<void> {
  await daemon.next('idle').catch((error: Error) => console.error(error.message));
}

/** Ghost may spell a symbol otherwise, or name a function inside it, so its line counts too. */
function blamesSymbol({ symbol, line = 0 }: Event, slip: Slip): boolean {
  if (!symbol) return false;
  const [first, last] = slip.symbolLines;
  return symbol === slip.symbol || (first <= line && line <= last);
}

export function describeOutcome({ seconds, onSymbol, closed }: Outcome): string {
  if (seconds === undefined) return 'No finding';
  const place = onSymbol ? 'on the symbol' : 'elsewhere';
  return `A finding ${place} after ${seconds.toFixed(1)} s${closed ? '' : ', which stayed open'}`;
}

export function printEvents(heading: string, events: Event[]): void {
  console.log(heading);
  for (const event of events) {
    const { type, verdict, file, line, symbol, summary, reason, message } = event;
    if (type === 'finding') console.log(`  ${verdict} ${file}:${line} ${symbol}: ${summary}`);
    if (type === 'skipped' || type === 'unchecked')
      console.log(`  ${type} ${file} ${symbol ?? ''}: ${reason}`);
    if (type === 'error' || type === 'notice') console.log(`  ${type}: ${message}`);
    if (type === 'checked') {
      console.log(`  checked ${file}: ${event.passed} passed, ${event.failed} failed`);
    }
  }
}

// Says how each file's tests went. A line that would be a tick waits while the check may yet leave a symbol out.

import type { EventOf } from '../../contracts/events.js';
import { readFindings } from '../../state/findings.js';
import { readUncheckedSymbols } from '../../state/unchecked.js';
import type { Session } from '../session.js';
import type { Check } from './request.js';
import type { WasRun } from './run-symbols.js';

type Counts = EventOf<'checked'>;

/** Emits the counts that need not wait, and gives the others. After a save, tests that ran the edit are answer enough. */
export function announceSettled(
  { index, emit }: Session,
  { occasion, symbols: affected = [], edited }: Check,
  counts: Counts[],
  wasRun: WasRun,
): Counts[] {
  function mustWait({ file, passed, failed }: Counts): boolean {
    if (failed > 0 || passed === 0) return false;
    if (occasion !== 'save') return true;
    const source = index.graph.file(file);
    if (source?.test !== false) return false;
    const findAll = (names: string[] = []) => source.symbols.filter(({ name }) => names.includes(name));
    const own = findAll(edited?.get(file));
    if (own.length > 0) return own.some((one) => wasRun(one) === 'no');
    // Such as a constant, which runs with the code that uses it.
    return findAll(affected).every((one) => wasRun(one) === 'no');
  }
  const waiting = counts.filter(mustWait);
  for (const event of counts) if (!waiting.includes(event)) emit(event);
  return waiting;
}

/** Once every stage has reported. Each event gets its numbers of findings and of unchecked symbols. */
export async function announceWaiting({ project, emit }: Session, waiting: Counts[]): Promise<void> {
  if (waiting.length === 0) return;
  const symbols = await readUncheckedSymbols(project.root);
  const findings = (await readFindings(project.root)).filter(({ verdict }) =>
    ['bug', 'changed'].includes(verdict),
  );
  for (const event of waiting) {
    const found = findings.filter(({ file }) => file === event.file).length;
    if (found > 0) event.findings = found;
    const names = new Set(symbols.filter(({ file }) => file === event.file).map(({ symbol }) => symbol));
    if (names.size > 0) event.unchecked = names.size;
    emit(event);
  }
}

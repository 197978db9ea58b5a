import type { GhostEvent } from '../../contracts/events.js';
import { readFindings } from '../../state/findings.js';
import { concerning } from '../concerning.js';
import type { Session } from '../session.js';
import type { Outcome } from './contract.js';

interface Subject {
  files: string[];
  /** What a check took to depend on each file, which may be more than imports it. */
  checked?: Map<string, string[]>;
}

/** Sums up what `work` emits, which the host's own listeners hear too. `work` gives what it was about. */
export async function gatherOutcome(
  host: Session,
  work: (session: Session, outcome: Outcome) => Promise<Subject>,
): Promise<Outcome> {
  const outcome: Outcome = { checked: [], written: [], skipped: [], problems: [], notices: [], findings: [] };
  const note = (event: GhostEvent) => {
    if (event.type === 'checked') outcome.checked.push(event);
    if (event.type === 'tests') outcome.written.push(event);
    if (
      event.type === 'skipped' &&
      !outcome.skipped.some(({ file, reason }) => file === event.file && reason === event.reason)
    )
      outcome.skipped.push(event);
    if (event.type === 'notice' && !outcome.notices.includes(event.message))
      outcome.notices.push(event.message);
    if (event.type === 'error' && !outcome.problems.some(({ message }) => message === event.message))
      outcome.problems.push({ code: event.code, message: event.message });
  };
  const session: Session = {
    ...host,
    emit(event) {
      note(event);
      // Why a file was passed over is news only to the one who asked.
      if (event.type !== 'skipped') host.emit(event);
    },
    emitOnce(event) {
      note(event);
      host.emitOnce(event);
    },
  };
  const { files, checked = [] } = await work(session, outcome);
  const changed = new Map(files.map((file) => [file, host.index.graph.dependents(file)]));
  for (const [file, dependents] of checked)
    changed.set(file, [...host.index.graph.dependents(file), ...dependents]);
  return { ...outcome, findings: concerning(changed, await readFindings(host.project.root)) };
}

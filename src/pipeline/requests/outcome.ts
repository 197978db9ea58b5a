// Collects the events of a request into its reply.
import type { EventOf, GhostEvent } from '../../contracts/events.js';
import { filterRelatedFindings } from '../../findings/record-findings.js';
import { readFindings } from '../../state/findings.js';
import { readUncheckedSymbols } from '../../state/unchecked.js';
import type { Session } from '../session.js';
import type { RequestOutcome } from './contract.js';

interface Subject {
  files: string[];
  /** What a check took to depend on each file, which may be more than imports it. */
  checked?: Map<string, string[]>;
}

/** The session's own listeners hear the events too. `work` gives what it was about. */
export async function gatherOutcome(
  session: Session,
  work: (session: Session, outcome: RequestOutcome) => Promise<Subject>,
): Promise<RequestOutcome> {
  const { project, index } = session;
  const outcome: RequestOutcome = {
    checked: [],
    written: [],
    skipped: [],
    problems: [],
    notices: [],
    findings: [],
  };
  const recording: Session = {
    ...session,
    emit(event) {
      addEvent(outcome, event);
      // Why a file was passed over is news only to the one who asked.
      if (event.type !== 'skipped') session.emit(event);
    },
    emitOnce(event) {
      addEvent(outcome, event);
      session.emitOnce(event);
    },
  };
  const { files, checked = [] } = await work(recording, outcome);
  const changed = new Map(files.map((file) => [file, index.graph.dependents(file)]));
  for (const [file, dependents] of checked)
    changed.set(file, [...index.graph.dependents(file), ...dependents]);
  const unchecked = (await readUncheckedSymbols(project.root)).filter(({ file }) => changed.has(file));
  return {
    ...outcome,
    unchecked,
    findings: filterRelatedFindings(changed, await readFindings(project.root)),
  };
}

function addEvent({ checked, written, skipped, notices, problems }: RequestOutcome, event: GhostEvent): void {
  if (event.type === 'checked') checked.push(event);
  if (event.type === 'tests') written.push(event);
  if (event.type === 'skipped' && !skipped.some((known) => isToldBy(known, event))) skipped.push(event);
  if (event.type === 'notice' && !notices.includes(event.message)) notices.push(event.message);
  if (event.type === 'error' && !problems.some(({ message }) => message === event.message))
    problems.push({ code: event.code, message: event.message });
}

/** What is said of a whole file need not be said again of its symbols. */
function isToldBy(known: EventOf<'skipped'>, { file, symbol, reason }: EventOf<'skipped'>): boolean {
  return known.file === file && known.reason === reason && (!known.symbol || known.symbol === symbol);
}

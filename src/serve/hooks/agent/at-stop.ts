// Checks all that an agent changed in its turn, before it may finish.

import { statSync } from 'node:fs';
import { join } from 'node:path';
import { doesNotParse } from '../../../analyse/read-source.js';
import type { Finding } from '../../../contracts/finding.js';
import { describeOutcome, explainFinding, listFirstFew } from '../../../report/for-agents.js';
import { plainLine } from '../../../report/plain-text.js';
import {
  type AgentSession,
  changeAgentSession,
  newAgentSession,
  readAgentSession,
  readAgentSessions,
} from '../../../state/agent-sessions.js';
import { readFindings } from '../../../state/findings.js';
import type { CheckOptions, FilesCheck } from '../check-files.js';
import { findHookProject } from '../projects.js';
import { causedInTurn, filesChangedSince, isOwnFinding } from './blame.js';
import { findingKey, isNews, versionKey } from './keys.js';
import type { AgentEvent, HookAnswer } from './protocol.js';

const brokeSomething =
  'Ghost: your edits broke something. Fix it before you finish, or tell the user why it should stay.';
const changedSomething = 'Ghost: since its last answer, the search has found a change that no test notices.';

/** Sends the agent back, once, for each bug that it caused and each change that was found too late to tell it. */
export async function atStop(home: string, event: AgentEvent, options: CheckOptions): Promise<HookAnswer> {
  const stored = await readAgentSession(home, event.session);
  const since = stored?.turnAt ?? readCreationTime(event.transcript);
  // With no sign of when the turn began, all that is not committed counts as its work.
  const started = stored ?? newAgentSession(event.session, since ?? 0);
  const changed = await listTurnChanges(home, event, since, started.edited);
  if (changed.length === 0) return {};
  const isDue = (path: string) => !started.checked.includes(versionKey(path));
  // What was found at an edit may have been fixed since through a file that is not source.
  const paths = (await mayHaveBugToTell(started, changed)) ? changed : changed.filter(isDue);
  const checks = paths.length > 0 ? await (await import('../check-files.js')).checkFiles(paths, options) : [];
  const caused = await Promise.all(checks.map((check) => causedInTurn(started, check)));
  return changeAgentSession(home, { id: event.session, turnAt: since ?? Date.now() }, (session) => {
    session.edited = [];
    session.slow = [];
    const untold = checks.flatMap((check) => listUntoldChanges(session, check));
    session.comparing = [];
    session.caused.push(...caused.flat());
    return chooseAnswer(session, checks, untold);
  });
}

/** What the comparison found after the agent had heard "No findings", with no later edit to bring it. */
function listUntoldChanges(session: AgentSession, { root, outcome }: FilesCheck): Finding[] {
  return outcome.findings.filter(
    (finding) =>
      finding.verdict === 'changed' &&
      session.comparing?.includes(versionKey(join(root, finding.file))) &&
      Date.parse(finding.openedAt) >= session.turnAt &&
      !isOwnFinding(session, finding),
  );
}

/** Its own edits, and the turn's other changes unless another agent's session made them. */
async function listTurnChanges(
  home: string,
  event: AgentEvent,
  since: number | undefined,
  edited: string[],
): Promise<string[]> {
  const roots = new Set(event.folders.flatMap((folder) => findHookProject(folder) ?? []));
  const changed = (await Promise.all([...roots].map((root) => filesChangedSince(root, since)))).flat();
  const others = (await readAgentSessions(home)).filter(({ id }) => id !== event.session);
  const isTheirs = (path: string) =>
    others.some(({ checked, comparing = [] }) => [...checked, ...comparing].includes(versionKey(path)));
  return [...new Set([...edited, ...changed.filter((path) => !isTheirs(path))])];
}

async function mayHaveBugToTell(session: AgentSession, changed: string[]): Promise<boolean> {
  for (const root of new Set(changed.map(findHookProject))) {
    const open = root ? await readFindings(root) : [];
    const mayBeOwn = (one: Finding) =>
      isOwnFinding(session, one) || Date.parse(one.openedAt) >= session.turnAt;
    if (open.some((finding) => mayBeOwn(finding) && isBugToTell(session, finding))) return true;
  }
  return false;
}

function isBugToTell({ sentBack }: AgentSession, finding: Finding): boolean {
  return finding.verdict === 'bug' && !sentBack.includes(findingKey(finding));
}

function chooseAnswer(session: AgentSession, checks: FilesCheck[], untold: Finding[]): HookAnswer {
  const findings = checks.flatMap(({ outcome }) => outcome.findings);
  const bugs = findings.filter((finding) => isOwnFinding(session, finding) && isBugToTell(session, finding));
  session.sentBack.push(...bugs.map(findingKey));
  const broken = checks.flatMap(({ root, outcome }) =>
    outcome.skipped.filter(
      ({ file, reason }) =>
        reason.startsWith(doesNotParse) && isNews(session.sentBack, join(root, file), String(session.turnAt)),
    ),
  );
  const reasons = [
    ...listFirstFew(broken, 3, ({ file, reason }) => `${plainLine(file)}: ${plainLine(reason)}`),
    ...listFirstFew(bugs, 3, explainFinding),
  ];
  if (reasons.length + untold.length > 0) {
    const head = reasons.length > 0 ? brokeSomething : changedSomething;
    return { toAgent: [head, ...reasons, ...listFirstFew(untold, 3, explainFinding)].join('\n\n') };
  }
  const problems = checks
    .flatMap(({ outcome }) => outcome.problems)
    .filter(({ code, message }) => code === 'time-limit' || isNews(session.told, 'to the person', message));
  const unchecked = checks
    .flatMap(({ outcome }) => outcome.unchecked ?? [])
    .filter(({ file, symbol }) => isNews(session.told, 'unchecked', file, symbol, String(session.turnAt)));
  if (problems.length + unchecked.length === 0) return {};
  const outcome = { checked: [], written: [], skipped: [], notices: [], findings: [], problems, unchecked };
  return { toPerson: `Ghost: ${describeOutcome(outcome)}` };
}

/** For a session that began before the hooks were installed. */
function readCreationTime(transcript: string | undefined): number | undefined {
  return (transcript && statSync(transcript, { throwIfNoEntry: false })?.birthtimeMs) || undefined;
}

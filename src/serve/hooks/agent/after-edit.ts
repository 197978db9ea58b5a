// Checks what an agent has just edited, and tells it the result.

import { join, relative } from 'node:path';
import type { Finding } from '../../../contracts/finding.js';
import { findReadLanguage } from '../../../languages/registry.js';
import { describeOutcome, listAdvice, listFirstFew } from '../../../report/for-agents.js';
import { plainLine } from '../../../report/plain-text.js';
import { type AgentSession, changeAgentSession } from '../../../state/agent-sessions.js';
import type { CheckOptions, FilesCheck } from '../check-files.js';
import { findHookProject } from '../projects.js';
import { causedInTurn, isOwnFinding } from './blame.js';
import { isNews, readChangeTime, versionKey } from './keys.js';
import type { AgentEvent, HookAnswer } from './protocol.js';

const stillComparing =
  'The search for changes that no test notices goes on. You hear of any at your next edit or stop.';

/** `home` is the project that keeps the session's record. */
export async function afterEdit(home: string, event: AgentEvent, options: CheckOptions): Promise<HookAnswer> {
  const sources = event.edited.filter((path) => findReadLanguage(path) && findHookProject(path));
  if (sources.length === 0) return {};
  const versions = new Map(sources.map((path) => [path, versionKey(path)]));
  // If no prompt was seen, the turn counts from this edit, which a daemon may have judged already.
  const turnAt = Math.floor(
    Math.min(...sources.map((path) => readChangeTime(path) ?? performance.timeOrigin)),
  );
  const known = { id: event.session, turnAt };
  const started = await changeAgentSession(home, known, (session) => {
    session.edited.push(...sources);
    const isFirstCall = !event.call || isNews(session.told, event.call, ...versions.values());
    return isFirstCall ? session : undefined;
  });
  if (!started) return {};
  const due = sources.filter((path) => !started.slow.includes(path));
  const { checkFiles } = await import('../check-files.js');
  const lines: string[] = [];
  // What was found in its earlier edits only after they had their answer.
  const alsoReports = (root: string, finding: Finding) =>
    started.edited.includes(join(root, finding.file)) &&
    Date.parse(finding.openedAt) >= started.turnAt &&
    !isOwnFinding(started, finding);
  for (const check of await checkFiles(due, { ...options, isHurried: true, alsoReports })) {
    const { root, paths, outcome, isLate } = check;
    const caused = await causedInTurn(started, check);
    await changeAgentSession(home, known, (session) => {
      session.caused.push(...caused);
      if (isLate) session.slow.push(...paths);
      const { problems, skipped, unchecked = [], comparing = [] } = outcome;
      if (problems.length + skipped.length + unchecked.length + comparing.length === 0)
        session.checked.push(...paths.flatMap((path) => versions.get(path) ?? []));
      const unfinished = comparing.flatMap((file) => versions.get(join(root, file)) ?? []);
      session.comparing = [...(session.comparing ?? []), ...unfinished];
      lines.push(...describeEdit(session, check));
    });
  }
  const waiting = sources.filter((path) => !due.includes(path));
  const named = listFirstFew(waiting, 3, (path) => plainLine(relative(home, path))).join(', ');
  if (waiting.length > 0) lines.push(`Not checked until you finish, since it takes too long: ${named}.`);
  return lines.length > 0 ? { toAgent: `Ghost: ${lines.join('\n')}` } : {};
}

/** All that is open, each time: an agent takes anything less for a pass. Notes in the session what trouble it was told. */
function describeEdit(session: AgentSession, { outcome, isLate }: FilesCheck): string[] {
  const own = outcome.findings.filter((finding) => isOwnFinding(session, finding));
  const older = outcome.findings.filter((finding) => !own.includes(finding));
  const findings = [...own, ...older];
  const problems = outcome.problems.map(({ code, message }) => ({
    code,
    message: isNews(session.told, message) ? message : message.replace(/\n.*/s, ''),
  }));
  const skipped = outcome.skipped.filter(({ quiet }) => !quiet);
  const isPassedOver =
    outcome.skipped.length > 0 && outcome.checked.length === 0 && !outcome.unchecked?.length;
  if (isPassedOver && findings.length + problems.length + skipped.length === 0) return [];
  const olderIds = listFirstFew(older, 5, ({ id }) => `[${plainLine(id)}]`).join(', ');
  const lines = [
    describeOutcome({ ...outcome, findings, problems, skipped, notices: [] }),
    // Somebody else's change is not the agent's to accept.
    ...listAdvice([...own, ...older.filter(({ verdict }) => verdict === 'bug')]),
  ];
  if (problems.some(({ code }) => code === 'no-sandbox'))
    lines.push('Tell the user. Only they may turn the sandbox off.');
  if (outcome.comparing) lines.push(stillComparing);
  if (olderIds) lines.push(`Open from before your edits: ${olderIds}.`);
  if (isLate) lines.push('Ghost checks this again when you finish, and not after each edit until then.');
  return lines;
}

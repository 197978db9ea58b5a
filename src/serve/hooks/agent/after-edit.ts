import { relative } from 'node:path';
import { readerOf } from '../../../languages/registry.js';
import { changeAgentSession } from '../../../state/agent-sessions.js';
import type { CheckOptions } from '../check-files.js';
import { projectAround } from '../projects.js';
import { causedInTurn } from './blame.js';
import { describeEdit, describeWaiting } from './describe-edit.js';
import type { AgentEvent } from './event.js';
import { changedAt, isNews, versionKey } from './keys.js';
import type { Answer } from './reply.js';

/** `home` is the project that keeps the session's record. */
export async function afterEdit(home: string, event: AgentEvent, options: CheckOptions): Promise<Answer> {
  const sources = event.edited.filter((path) => readerOf(path) && projectAround(path));
  if (sources.length === 0) return {};
  const versions = new Map(sources.map((path) => [path, versionKey(path)]));
  // If no prompt was seen, the turn counts from this edit, which a daemon may have judged already.
  const turnAt = Math.floor(Math.min(...sources.map((path) => changedAt(path) ?? performance.timeOrigin)));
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
  for (const check of await checkFiles(due, options)) {
    const { paths, outcome, isLate } = check;
    const caused = await causedInTurn(started, check);
    await changeAgentSession(home, known, (session) => {
      session.caused.push(...caused);
      if (isLate) session.slow.push(...paths);
      if (outcome.problems.length + outcome.skipped.length === 0)
        session.checked.push(...paths.flatMap((path) => versions.get(path) ?? []));
      lines.push(...describeEdit(session, check));
    });
  }
  const waiting = sources.filter((path) => !due.includes(path));
  lines.push(...describeWaiting(waiting.map((path) => relative(home, path))));
  return lines.length > 0 ? { toAgent: `Ghost: ${lines.join('\n')}` } : {};
}

// Hands an agent's event to the code for its kind: a prompt, an edit or a stop.

import { changeAgentSession } from '../../../state/agent-sessions.js';
import type { CheckOptions } from '../check-files.js';
import { findHookProject } from '../projects.js';
import { versionKey } from './keys.js';
import type { AgentEvent, HookAnswer } from './protocol.js';

/** Each kind loads its own code, since most events need very little of it. */
export async function answerEvent(event: AgentEvent, options: CheckOptions): Promise<HookAnswer> {
  if (event.kind === 'edit' && event.edited.length === 0) return {};
  const home = [...event.folders, ...event.edited].map(findHookProject).find(Boolean);
  if (!home) return {};
  if (event.kind === 'edit') return (await import('./after-edit.js')).afterEdit(home, event, options);
  if (event.kind === 'stop')
    return event.mayAnswer ? (await import('./at-stop.js')).atStop(home, event, options) : {};
  const turnAt = Date.now();
  await changeAgentSession(home, { id: event.session, turnAt }, (session) => {
    session.turnAt = turnAt;
    session.slow = [];
    // The person may have changed since what the last turn left.
    session.edited = session.edited.filter((path) => session.checked.includes(versionKey(path)));
  });
  return {};
}

// .ghost/agents/: what the hooks remember between an agent's calls.

import { shortHash } from '../project/hash.js';
import { withStateLock } from './lock.js';
import { Records } from './records.js';

/** What the hooks remember of one conversation with a coding agent. Paths are absolute, and times are in ms since 1970. */
export interface AgentSession {
  id: string;
  /** When the person last gave it the word. */
  turnAt: number;
  /** What it edited with its own tools in this turn, or in one that was cut short. */
  edited: string[];
  /** Each file as it was when it was last checked to the end. */
  checked: string[];
  /** Each file as it was when this turn had its answer before the comparison ended. An earlier Ghost stored none. */
  comparing?: string[];
  /** The files whose check ran out of time in this turn. */
  slow: string[];
  /** The findings that opened on its edits. */
  caused: string[];
  told: string[];
  sentBack: string[];
}

const lists = ['edited', 'checked', 'slow', 'caused', 'told', 'sentBack'] as const;
const mostSessions = 20;
const mostInList = 300;

const records = new Records<AgentSession>(
  'agents',
  (session) =>
    typeof session.id === 'string' &&
    typeof session.turnAt === 'number' &&
    lists.every((list) => Array.isArray(session[list])),
);

export function newAgentSession(id: string, turnAt: number): AgentSession {
  return { id, turnAt, edited: [], checked: [], slow: [], caused: [], told: [], sentBack: [] };
}

export function readAgentSession(root: string, id: string): Promise<AgentSession | undefined> {
  return records.read(root, shortHash(id));
}

export function readAgentSessions(root: string): Promise<AgentSession[]> {
  return records.all(root);
}

/** An agent runs hooks side by side, so each change starts from what is stored now. `turnAt` is for a new session. */
export function changeAgentSession<T>(
  root: string,
  { id, turnAt }: Pick<AgentSession, 'id' | 'turnAt'>,
  change: (session: AgentSession) => T,
): Promise<T> {
  return withStateLock(root, async () => {
    const stored = await readAgentSession(root, id);
    const before = JSON.stringify(stored);
    const session = stored ?? newAgentSession(id, turnAt);
    const result = change(session);
    for (const list of [...lists, 'comparing'] as const)
      session[list] = [...new Set(session[list])].slice(-mostInList);
    if (!stored) await makeRoom(root);
    if (JSON.stringify(session) !== before) await records.write(root, shortHash(id), session);
    return result;
  });
}

async function makeRoom(root: string): Promise<void> {
  const newestFirst = (await records.all(root)).sort((a, b) => b.turnAt - a.turnAt);
  for (const { id } of newestFirst.slice(mostSessions - 1)) await records.remove(root, shortHash(id));
}

// The agents that Ghost has hooks for, and the time limits of the hooks, as data.

import { existsSync } from 'node:fs';
import { join } from 'node:path';

export type AgentName = 'claude' | 'cursor' | 'codex';
export type HookTarget = AgentName | 'git';

export interface Agent {
  title: string;
  /** The first is shared with colleagues, and the last is the user's own. */
  files: string[];
  /** What shows that a project is worked on with it. */
  signs: string[];
  events: { prompt: string; edit: string; stop: string };
  editTools: string;
  /** Its commands stand directly in an event's list, and not in groups. */
  isFlat?: boolean;
  allowsComments?: boolean;
  /** What a new file starts with. */
  blank?: object;
  next?: string;
}

/** What became of one file. */
export interface HookChange {
  target: HookTarget;
  status: 'installed' | 'updated' | 'unchanged' | 'manual' | 'removed' | 'absent';
  file: string;
  /** What is left for the person to do. */
  message?: string;
}

const events = { prompt: 'UserPromptSubmit', edit: 'PostToolUse', stop: 'Stop' };

export const agents: Record<AgentName, Agent> = {
  claude: {
    title: 'Claude Code',
    files: ['.claude/settings.json', '.claude/settings.local.json'],
    signs: ['.claude', 'CLAUDE.md', 'CLAUDE.local.md'],
    events,
    editTools: 'Edit|Write|MultiEdit',
  },
  cursor: {
    title: 'Cursor',
    files: ['.cursor/hooks.json'],
    signs: ['.cursor', '.cursorrules'],
    events: { prompt: 'beforeSubmitPrompt', edit: 'postToolUse', stop: 'stop' },
    editTools: 'Write|Delete',
    isFlat: true,
    allowsComments: true,
    blank: { version: 1 },
  },
  codex: {
    title: 'Codex',
    files: ['.codex/hooks.json'],
    signs: ['.codex', 'AGENTS.md'],
    events,
    editTools: 'apply_patch',
    next: 'Codex skips a hook until you trust it: type /hooks in Codex.',
  },
};

export const targets: HookTarget[] = ['claude', 'cursor', 'codex', 'git'];

const aliases = new Map<string, HookTarget>([
  ...targets.map((target) => [target, target] as const),
  ['claudecode', 'claude'],
  ['codexcli', 'codex'],
  ['precommit', 'git'],
]);

export function targetNamed(name: string): HookTarget | undefined {
  return aliases.get(name.toLowerCase().replace(/[-_ ]/g, ''));
}

export function targetTitle(target: HookTarget): string {
  return target === 'git' ? 'git' : agents[target].title;
}

export function detectAgents(root: string): AgentName[] {
  const names = Object.keys(agents) as AgentName[];
  const used = names.filter((name) => agents[name].signs.some((sign) => existsSync(join(root, sign))));
  return used.length > 0 ? used : ['claude'];
}

/** In seconds. An agent waits on every edit, so a slow suite is left for the end of its turn. */
export const timeLimits = { prompt: 15, edit: 30, stop: 120, commit: 120 };

/** What the agent is told to allow beyond a limit, so that Ghost can end its processes and say what happened. */
export const graceSeconds = 15;

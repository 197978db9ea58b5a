// The shell command that an installed hook runs.

import { homedir } from 'node:os';
import { dirname, join, sep } from 'node:path';
import { withLinksResolved } from '../../../project/find-root.js';
import { findWorkTree, repositoryPrefix } from '../../../project/git.js';
import { ghostRoot, shipped } from '../../../project/shipped.js';
import type { AgentName } from './targets.js';

const asDependency = 'node_modules/.bin/ghost';

/**
 * Tries this Ghost, then one on the PATH. With neither it takes the event and succeeds, so a colleague notices
 * nothing. An agent that a desktop started may not know where Node is.
 */
export function agentCommand(root: string, agent: AgentName, timeLimit?: number): string {
  const own = isDependency(root) ? `${rootInShell(root, agent)}/${asDependency}` : ghostInShell();
  const call = `hook${timeLimitFlag(timeLimit)} 2>/dev/null`;
  return `PATH="$PATH":${nodeFolderInShell()} ${own} ${call} || ghost ${call} || cat >/dev/null 2>&1; exit 0`;
}

/** What `agentCommand` writes on any machine, and a plain call that a person wrote. Not a call among others. */
export function isGhostCommand(command: unknown): boolean {
  return (
    typeof command === 'string' &&
    (/^PATH=.* \|\| ghost hook .*; exit 0$/s.test(command) ||
      /^(npx |\S*\/)?ghost hook( [\w -]+)?$/.test(command))
  );
}

export function ghostInShell(): string {
  return pathInShell(shipped('cli/main.js'));
}

export function nodeFolderInShell(): string {
  return pathInShell(dirname(process.execPath));
}

export function timeLimitFlag(seconds: number | undefined): string {
  return seconds ? ` --time-limit ${seconds}` : '';
}

export function quoted(word: string): string {
  return /^[\w./@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Keeps the user's name out of a file that is shared. */
function pathInShell(path: string): string {
  const home = join(homedir(), sep);
  return home !== sep && path.startsWith(home) ? `"$HOME"/${quoted(path.slice(home.length))}` : quoted(path);
}

function isDependency(root: string): boolean {
  return withLinksResolved(join(root, 'node_modules/ghost-test')) === withLinksResolved(ghostRoot);
}

/** Cursor runs a hook in the project's root, and the others wherever the agent is. */
function rootInShell(root: string, agent: AgentName): string {
  if (agent === 'claude') return '"$CLAUDE_PROJECT_DIR"';
  if (agent === 'cursor' || !findWorkTree(root)) return '.';
  const prefix = repositoryPrefix(root).slice(0, -1);
  return `"$(git rev-parse --show-toplevel)"${prefix && `/${quoted(prefix)}`}`;
}

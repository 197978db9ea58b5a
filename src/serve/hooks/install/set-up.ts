// `ghost hook install` and `ghost hook uninstall`.

import { findRoot } from '../../../languages/find-root.js';
import { GhostError } from '../../../project/error.js';
import { isSharedFolder } from '../../../project/find-root.js';
import { failureEvent } from '../../../report/failure.js';
import { printError, printJson, printLine, printProblem } from '../../../report/print.js';
import { findHookProject } from '../projects.js';
import { type InstallOptions, installForAgent, uninstallForAgent } from './agent-hooks.js';
import { installForGit, uninstallForGit } from './git-hook.js';
import {
  agents,
  detectAgents,
  type HookChange,
  type HookTarget,
  targetNamed,
  targets,
  targetTitle,
} from './targets.js';

interface Flags extends InstallOptions {
  json?: boolean;
  sandbox: boolean;
}

const phrases: Record<HookChange['status'], string> = {
  installed: 'installed in',
  updated: 'updated in',
  unchanged: 'already installed in',
  manual: 'not installed; it is for you to add to',
  removed: 'removed from',
  absent: 'not installed in',
};

export async function installHooks(names: string[], flags: Flags): Promise<0 | 2> {
  const root = findHookProject(process.cwd()) ?? findRoot('.');
  if (isSharedFolder(root))
    throw new GhostError(
      'no-project',
      `${root} is no project.\nRun this in the folder of the project to be checked.`,
    );
  const chosen = parseTargets(names, flags) ?? detectAgents(root);
  if (flags.local && chosen.some((target) => target === 'cursor' || target === 'codex'))
    throw new GhostError(
      'usage',
      'Only Claude Code has settings that are not shared.\nLeave out --local for the others.',
    );
  const steps = chosen.map(
    (target) => () => (target === 'git' ? installForGit(root, flags) : installForAgent(root, target, flags)),
  );
  const { status } = await takeSteps(steps, flags, () => true);
  const others = targets.filter((target) => !chosen.includes(target));
  if (!flags.sandbox)
    printError(
      "--no-sandbox is not written into a hook. Set GHOST_SANDBOX=none in the agent's own environment.",
    );
  if (names.length === 0 && !flags.json)
    printLine(
      `There is also \`ghost hook install ${others.join(' ')}\`. \`ghost hook uninstall\` undoes this.`,
    );
  return status;
}

export async function uninstallHooks(names: string[], flags: Flags): Promise<0 | 2> {
  const root = findHookProject(process.cwd()) ?? findRoot('.');
  const chosen = parseTargets(names, flags) ?? targets;
  const steps = chosen.flatMap((target) => {
    if (target === 'git') return () => uninstallForGit(root);
    const files = agents[target].files.slice(flags.local ? -1 : 0);
    return files.map((file) => () => uninstallForAgent(root, target, file));
  });
  const { status, shown } = await takeSteps(steps, flags, (change) => change.status !== 'absent');
  if (!shown && !flags.json) printLine("There is no hook of Ghost's to remove.");
  return status;
}

/** One file that is refused does not hold up the rest. */
async function takeSteps(
  steps: (() => Promise<HookChange>)[],
  { json }: Flags,
  isShown: (change: HookChange) => boolean,
) {
  const result = { status: 0 as 0 | 2, shown: false };
  for (const step of steps) {
    try {
      const change = await step();
      const { target, status, file, message } = change;
      if (json) printJson({ type: 'hook', ...change });
      else if (isShown(change))
        printLine(`${targetTitle(target)}: ${phrases[status]} ${file}${message ? `\n${message}` : ''}`);
      result.shown ||= isShown(change);
    } catch (error) {
      printProblem({ json }, failureEvent(error));
      result.status = 2;
      result.shown = true;
    }
  }
  return result;
}

/** Nothing if the command line leaves the choice open. */
function parseTargets(names: string[], { local }: Flags): HookTarget[] | undefined {
  if (names.length === 0) return local ? ['claude'] : undefined;
  const named = names
    .flatMap((name) => name.split(',').filter(Boolean))
    .flatMap((name) => {
      const found = name.toLowerCase() === 'all' ? targets : targetNamed(name);
      if (found) return found;
      throw new GhostError('usage', `Ghost has no hook for "${name}".\nName any of ${targets.join(', ')}.`);
    });
  return [...new Set(named)];
}

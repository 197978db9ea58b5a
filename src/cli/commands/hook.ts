// `ghost hook`: answers a coding agent or git, or installs the hooks that call it.

import { isatty } from 'node:tty';
import { GhostError } from '../../project/error.js';
import { failureEvent } from '../../report/failure.js';
import { printError, printJson, printLine, reserveOutputForJson } from '../../report/print.js';
import { answerEvent } from '../../serve/hooks/agent/answer-event.js';
import { formatReply, parseAgentEvent, readInput } from '../../serve/hooks/agent/protocol.js';
import type { InstallOptions } from '../../serve/hooks/install/agent-hooks.js';
import { targetNamed, timeLimits } from '../../serve/hooks/install/targets.js';
import type { CommonFlags } from '../parse-arguments.js';
import { stopOnSignals } from '../stop-signal.js';

type Flags = CommonFlags & InstallOptions;

const explanation = `\`ghost hook\` is for a coding agent to call, with an event on standard input.

  ghost hook install [claude|cursor|codex]   check each edit that the agent makes
  ghost hook install git                     refuse a commit with a bug
  ghost hook uninstall [names...]            take the hooks away again`;

export async function run([word, ...rest]: string[], flags: Flags): Promise<0 | 1 | 2> {
  if (/^(install|uninstall|remove)$/i.test(word ?? '')) {
    const { installHooks, uninstallHooks } = await import('../../serve/hooks/install/set-up.js');
    return (word?.toLowerCase() === 'install' ? installHooks : uninstallHooks)(rest, flags);
  }
  const target = word === undefined ? undefined : targetNamed(word);
  if (word !== undefined && !target) throw new GhostError('usage', `Unknown word "${word}".\n${explanation}`);
  if (target !== 'git' && isatty(0)) {
    printLine(explanation);
    return 0;
  }
  // Ghost's own trouble must hold up neither an agent nor a commit.
  const complain = (error: unknown): 0 => {
    printError(failureEvent(error).message);
    return 0;
  };
  process.prependListener('uncaughtException', (error) => process.exit(complain(error)));
  return (target === 'git' ? serveCommit(rest, flags) : serveAgent(flags)).catch(complain);
}

async function serveAgent({ sandbox, timeLimit }: Flags): Promise<0> {
  reserveOutputForJson();
  const event = parseAgentEvent(await readInput(process.stdin));
  if (!event) return 0;
  const { signal } = stopOnSignals({ whenOutputCloses: false });
  const answer = await answerEvent(event, {
    sandbox,
    signal,
    seconds: timeLimit ?? timeLimits[event.kind],
  }).catch((error) => ({ toPerson: `Ghost: ${failureEvent(error).message}` }));
  const reply = formatReply(event, answer);
  if (reply) printJson(reply);
  else if (answer.toPerson) printError(answer.toPerson);
  return 0;
}

async function serveCommit(within: string[], { sandbox, timeLimit, json }: Flags): Promise<0 | 1> {
  const { checkCommit, reportCommit } = await import('../../serve/hooks/git/check-commit.js');
  const { signal } = stopOnSignals({ whenOutputCloses: false });
  const check = await checkCommit(within, { sandbox, signal, seconds: timeLimit ?? timeLimits.commit });
  return reportCommit(check, json);
}

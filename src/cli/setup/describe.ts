import type { Project } from '../../contracts/project.js';
import { GhostError } from '../../project/error.js';
import { tryEndpoint } from '../../providers/endpoint.js';
import { printError, printJson } from '../../report/print.js';
import type { CommonFlags } from '../parse-arguments.js';

export function printNotices(notices: string[], flags: CommonFlags): void {
  for (const message of notices) {
    if (flags.json) printJson({ type: 'notice', message });
    else printError(message);
  }
}

/** Who writes the tests, and where the code goes for that. */
export function describeProvider(project: Project): string {
  const { provider } = project.config.ai;
  if (provider === 'builtin') return 'builtin: no model, and nothing leaves this machine';
  const endpoint = tryEndpoint(project, provider);
  if (endpoint instanceof GhostError) return `${provider}: not ready yet`;
  return `${provider}: ${endpoint.model ?? 'a model that it holds'}; code is sent to ${endpoint.url}`;
}

/** A label in a column of its own, with the text's further lines beside it too. */
export function labelled(label: string, text: string, width: number): string {
  return label.padEnd(width) + text.replaceAll('\n', `\n${' '.repeat(width)}`);
}

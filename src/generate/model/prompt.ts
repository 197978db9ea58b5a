// Builds prompts that stay within `max_prompt_tokens`.
import { readFileSync } from 'node:fs';
import type { SourceContext } from '../../analyse/source-context.js';
import { shipped } from '../../project/shipped.js';

/** Each part's share of `max_prompt_tokens`. `route` and `guidance` go where the body is hidden. The rest is for the instructions. */
const shares = {
  docs: 0.15,
  body: 0.3,
  definitions: 0.17,
  callers: 0.04,
  neighbour: 0.08,
  route: 0.18,
  guidance: 0.22,
};

export interface Budgeted {
  runEnvironment: Pick<SourceContext['runEnvironment'], 'project'>;
}

export const allotTokens = ({ runEnvironment }: Budgeted, part: keyof typeof shares): number =>
  runEnvironment.project.config.ai.max_prompt_tokens * shares[part];

export function promptFile(path: string): string {
  return readFileSync(shipped(path), 'utf8').trim();
}

/** A code block that the code inside it cannot close. */
export function fenceCode(code: string): string {
  const longest = (code.match(/`{3,}/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  return `${fence}\n${code.trim()}\n${fence}`;
}

/** Code runs to about 3.5 characters a token in the common tokenisers; this errs on the safe side. */
const charactersPerToken = 3.2;

export function countTokens(text: string): number {
  return Math.ceil(text.length / charactersPerToken);
}

export function clip(text: string, tokens: number): string {
  const most = Math.floor(tokens * charactersPerToken);
  return text.length <= most ? text : `${text.slice(0, most)}\n…`;
}

/** As many of the parts as fit, in order; one that is too long gives way to those after it. */
export function fitParts(tokens: number, parts: string[]): string[] {
  let left = tokens;
  return parts.filter((part) => {
    const fits = part !== '' && countTokens(part) <= left;
    if (fits) left -= countTokens(part);
    return fits;
  });
}

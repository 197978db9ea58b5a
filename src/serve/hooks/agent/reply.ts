// Puts Ghost's answer in the form that each agent reads.

import type { AgentEvent } from './event.js';

export interface HookAnswer {
  /** After an edit the agent reads it; at a stop it sends the agent back. */
  toAgent?: string;
  toPerson?: string;
}

/** Claude Code takes 10,000 characters, and Codex about 2,500 tokens. */
const mostBytes = 6000;
const cutMark = '\n… `ghost findings` lists the rest.';

/** The JSON for standard output. Nothing if the agent has no field for what there is to say. */
export function formatReply(
  { kind, dialect }: AgentEvent,
  { toAgent, toPerson }: HookAnswer,
): object | undefined {
  if (!toAgent) return toPerson && dialect === 'claude' ? { systemMessage: capped(toPerson) } : undefined;
  const text = capped(toAgent);
  if (dialect === 'cursor')
    return kind === 'stop' ? { followup_message: text } : { additional_context: text };
  if (kind === 'stop') return { decision: 'block', reason: text };
  return { hookSpecificOutput: { hookEventName: 'PostToolUse', additionalContext: text } };
}

function capped(text: string): string {
  if (Buffer.byteLength(text) <= mostBytes) return text;
  const { read } = new TextEncoder().encodeInto(text, new Uint8Array(mostBytes - Buffer.byteLength(cutMark)));
  return text.slice(0, read) + cutMark;
}

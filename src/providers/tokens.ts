// Estimates how many tokens a text takes.

import type { ModelRequest } from '../contracts/model.js';

/** For before a request is sent, and for servers that report no usage. */
export function estimateTokens(text: string): number {
  return Math.ceil(Buffer.byteLength(text) / 4);
}

export function estimateInput({ system, messages }: ModelRequest): number {
  return messages.reduce((sum, { content }) => sum + estimateTokens(content), estimateTokens(system));
}

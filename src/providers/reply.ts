// Takes the answer out of a model's reply, without its reasoning.

import type { ModelReply } from '../contracts/model.js';
import type { Completion } from './driver.js';

export function toModelReply({ text, end, tokens }: Required<Completion>): ModelReply {
  if (end === 'refused') return { status: 'declined', reason: 'the model refused' };
  const answer = withoutReasoning(text);
  if (answer.trim()) return { status: 'answered', text: answer, cutOff: end === 'cut-off', tokens };
  const reason =
    end === 'cut-off' ? 'the model reached the output limit before it answered' : 'the reply was empty';
  return { status: 'declined', reason };
}

/** Only leading reasoning goes: the answer may be a test of code that handles these very tags. */
function withoutReasoning(text: string): string {
  let rest = text;
  for (let tag = openingTag(rest); tag; tag = openingTag(rest)) {
    const end = rest.indexOf(`</${tag}>`);
    if (end < 0) return '';
    rest = rest.slice(end + tag.length + 3).trimStart();
  }
  if (rest !== text) return rest;
  // Some chat templates put the opening tag in the prompt, so the reply has only the closing one.
  const close = /^<\/think>$/m.exec(text);
  return close && !text.slice(0, close.index).includes('<think>')
    ? text.slice(close.index + 8).trimStart()
    : text;
}

function openingTag(text: string): string | undefined {
  return /^\s*<(think|thinking|thought|reasoning)>/i.exec(text)?.[1];
}

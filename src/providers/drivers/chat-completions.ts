// Builds requests and reads replies of the chat completions protocol.

import { type Completion, type CompletionRequest, ReplyError } from '../driver.js';
import { wholeBody } from './transport.js';

interface Usage {
  prompt_tokens?: number;
  completion_tokens?: number;
}

interface Content {
  content?: string | { text?: string }[] | null;
  refusal?: string | null;
}

/** A chunk of a stream or a whole reply, as loosely as compatible servers send them. */
interface Part {
  choices?: { delta?: Content; message?: Content; finish_reason?: string | null }[];
  usage?: Usage | null;
  x_groq?: { usage?: Usage | null } | null;
  error?: string | { message?: string; code?: unknown };
}

type ChatResponse = { data: object; response: Response };

export interface ChatDialect {
  /** The name of the output limit, and the one to use if that is refused. */
  limitNames: [string, string];
  lowEffort?: boolean;
  /** Sends the usage without being asked. */
  volunteersUsage?: boolean;
}

export const newerLimitFirst: ChatDialect['limitNames'] = ['max_completion_tokens', 'max_tokens'];

/** A request in the protocol that OpenAI, Groq and the compatible servers share. */
export function chatBody(call: CompletionRequest, { limitNames, lowEffort, volunteersUsage }: ChatDialect) {
  const { without, schema } = call;
  const stream = !without.has('stream');
  return {
    model: call.model,
    messages: [{ role: 'system' as const, content: call.system }, ...call.messages],
    [limitNames[without.has('limit-name') ? 1 : 0]]: call.maxOutputTokens,
    stream,
    ...(stream && !volunteersUsage && !without.has('usage') && { stream_options: { include_usage: true } }),
    ...(!without.has('temperature') && { temperature: call.temperature }),
    ...(lowEffort && !without.has('effort') && { reasoning_effort: 'low' as const }),
    ...(schema &&
      !without.has('schema') && {
        response_format: { type: 'json_schema' as const, json_schema: { name: 'reply', schema } },
      }),
  };
}

export async function readChat({ data, response }: ChatResponse): Promise<Completion> {
  const whole = Symbol.asyncIterator in data ? await wholeBody<Part>(response) : data;
  let text = '';
  let finish: string | undefined;
  let usage: Usage | undefined;
  for await (const part of (whole ? [whole] : data) as AsyncIterable<Part>) {
    if (part.error) throw errorInReply(part.error);
    const choice = part.choices?.[0];
    const { content, refusal } = choice?.delta ?? choice?.message ?? {};
    text += Array.isArray(content) ? content.map((piece) => piece.text ?? '').join('') : (content ?? '');
    finish = refusal ? 'content_filter' : (finish ?? choice?.finish_reason ?? (choice?.message && 'stop'));
    finish ||= undefined;
    usage = part.usage ?? part.x_groq?.usage ?? usage;
  }
  if (finish === 'error' || !(finish || text)) throw new ReplyError('the reply held no answer');
  return {
    text,
    end: readEnd(finish),
    tokens: usage && { input: usage.prompt_tokens ?? 0, output: usage.completion_tokens ?? 0 },
  };
}

function readEnd(finish: string | undefined): Completion['end'] {
  if (finish === 'content_filter') return 'refused';
  return !finish || finish === 'length' ? 'cut-off' : 'finished';
}

/** OpenRouter and LM Studio may report a failure with status 200. */
function errorInReply(error: NonNullable<Part['error']>): ReplyError {
  if (typeof error === 'string') return new ReplyError(error);
  return new ReplyError(String(error.message), typeof error.code === 'number' ? error.code : undefined);
}

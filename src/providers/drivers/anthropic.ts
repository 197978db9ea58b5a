// The driver for Anthropic.

import Anthropic from '@anthropic-ai/sdk';
import type { Endpoint } from '../driver.js';
import {
  type Completion,
  type CompletionRequest,
  type Driver,
  type ListedModel,
  ReplyError,
} from '../driver.js';
import { sdkOptions, wholeBody } from './transport.js';

type Reply = Pick<Anthropic.Message, 'stop_reason'> & { text: string; usage?: Partial<Anthropic.Usage> };

export function createDriver(endpoint: Endpoint): Driver {
  const client = new Anthropic({ ...sdkOptions(endpoint), streamIdleTimeout: null, openTelemetry: false });
  return {
    async complete(call) {
      const { data, response } = await client.messages
        .create(buildBody(call), { signal: call.signal })
        .withResponse();
      const whole = await wholeBody<Anthropic.Message>(response);
      return toCompletion(whole ? readMessage(whole) : await readStream(data));
    },
    async listModels(signal) {
      const models: ListedModel[] = [];
      for await (const { id } of client.models.list({ limit: 1000 }, { signal })) models.push({ name: id });
      return models;
    },
  };
}

/** There is no temperature: the API refuses it. */
function buildBody({ without, schema, ...call }: CompletionRequest): Anthropic.MessageCreateParamsStreaming {
  const output: Anthropic.OutputConfig = {
    ...(!without.has('effort') && { effort: 'low' }),
    ...(schema && !without.has('schema') && { format: { type: 'json_schema', schema } }),
  };
  return {
    model: call.model,
    system: [{ type: 'text', text: call.system, cache_control: { type: 'ephemeral' } }],
    messages: call.messages,
    max_tokens: call.maxOutputTokens,
    stream: true,
    ...(Object.keys(output).length > 0 && { output_config: output }),
  };
}

function readMessage({ content = [], stop_reason, usage }: Anthropic.Message): Reply {
  return {
    text: content.map((block) => (block.type === 'text' ? block.text : '')).join(''),
    stop_reason,
    usage,
  };
}

async function readStream(events: AsyncIterable<Anthropic.RawMessageStreamEvent>): Promise<Reply> {
  const reply: Reply = { text: '', stop_reason: null };
  for await (const event of events) {
    if (event.type === 'message_start') reply.usage = event.message.usage;
    if (event.type === 'content_block_delta' && event.delta.type === 'text_delta')
      reply.text += event.delta.text;
    if (event.type === 'message_delta') {
      reply.stop_reason = event.delta.stop_reason;
      reply.usage = { ...reply.usage, output_tokens: event.usage?.output_tokens };
    }
  }
  return reply;
}

function toCompletion({ text, stop_reason: stop, usage = {} }: Reply): Completion {
  if (!stop) throw new ReplyError('the reply ended before the answer did');
  let end: Completion['end'] = 'finished';
  if (stop === 'refusal') end = 'refused';
  if (stop === 'max_tokens' || stop === 'model_context_window_exceeded') end = 'cut-off';
  const cached = (usage.cache_read_input_tokens ?? 0) + (usage.cache_creation_input_tokens ?? 0);
  return {
    text,
    end,
    tokens: { input: (usage.input_tokens ?? 0) + cached, output: usage.output_tokens ?? 0 },
  };
}

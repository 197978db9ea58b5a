// The driver for Ollama.

import { Ollama } from 'ollama';
import type { Endpoint } from '../driver.js';
import { type Completion, type CompletionRequest, type Driver, ReplyError } from '../driver.js';
import { estimateInput } from '../tokens.js';
import { createTransport } from './transport.js';

const windowStep = 8192;

export function createDriver(endpoint: Endpoint): Driver {
  // Ollama's default window silently cuts a prompt, and each change reloads the model: so it only grows.
  let window = windowStep;
  return {
    async complete(call) {
      const needed = estimateInput(call) * 1.5 + call.maxOutputTokens;
      window = Math.max(window, Math.ceil(needed / windowStep) * windowStep);
      const completion: Completion = { text: '', end: 'finished' };
      for await (const part of await createClient(endpoint, call.signal).chat(buildBody(call, window))) {
        completion.text += part.message?.content ?? '';
        if (part.done_reason === 'length') completion.end = 'cut-off';
        if (part.done) completion.tokens = { input: part.prompt_eval_count, output: part.eval_count };
      }
      return completion;
    },
    async listModels(signal) {
      const { models } = await createClient(endpoint, signal).list();
      return (models ?? []).map((model) => ({
        name: model.name ?? model.model,
        remote: 'remote_host' in model,
      }));
    },
  };
}

function buildBody({ without, ...call }: CompletionRequest, window: number) {
  return {
    model: call.model,
    messages: [{ role: 'system', content: call.system }, ...call.messages],
    stream: true as const,
    truncate: false,
    shift: false,
    ...(!without.has('effort') && { think: call.model.includes('gpt-oss') ? ('low' as const) : false }),
    ...(!without.has('schema') && { format: call.schema }),
    options: {
      num_ctx: window,
      num_predict: call.maxOutputTokens,
      ...(!without.has('temperature') && { temperature: call.temperature }),
    },
  };
}

/** The SDK takes no signal, and on a failed reply it drops the headers and prints to the console. */
function createClient(endpoint: Endpoint, signal: AbortSignal): Ollama {
  const send = createTransport(endpoint);
  return new Ollama({
    host: endpoint.url,
    async fetch(url, init) {
      const response = await send(url, { ...init, signal });
      if (response.ok && !response.headers.get('content-type')?.includes('html')) return response;
      throw new ReplyError(readError(await response.text()), response.status, response.headers);
    },
  });
}

function readError(body: string): string {
  try {
    const { error } = JSON.parse(body);
    return typeof error === 'string' ? error : body;
  } catch {
    return body;
  }
}

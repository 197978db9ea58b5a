import OpenAI from 'openai';
import type { Driver } from '../driver.js';
import type { Endpoint } from '../endpoint.js';
import { type ChatDialect, chatBody, newerLimitFirst, readChat } from './chat-completions.js';
import { sdkOptions } from './transport.js';

export function createDriver(endpoint: Endpoint): Driver {
  return openAiDriver(new OpenAI(sdkOptions(endpoint)), { limitNames: newerLimitFirst, lowEffort: true });
}

export function openAiDriver(client: OpenAI, dialect: ChatDialect): Driver {
  return {
    async complete(call) {
      const request = client.chat.completions.create(chatBody(call, dialect), { signal: call.signal });
      return readChat(await request.withResponse());
    },
    async listModels(signal) {
      return (await client.models.list({ signal })).data.map(({ id }) => ({ name: id }));
    },
  };
}

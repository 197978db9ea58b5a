// The drivers that use OpenAI's SDK: OpenAI, OpenRouter, LM Studio and custom endpoints.

import OpenAI from 'openai';
import type { Driver, Endpoint } from '../driver.js';
import { type ChatDialect, chatBody, newerLimitFirst, readChat } from './chat-completions.js';
import { sdkOptions } from './transport.js';

export function createDriver(endpoint: Endpoint): Driver {
  return openAiDriver(new OpenAI(sdkOptions(endpoint)), { limitNames: newerLimitFirst, lowEffort: true });
}

/** LM Studio and custom endpoints: most know only the older name of the output limit. */
export function createCompatibleDriver(
  endpoint: Endpoint,
  client = new OpenAI(sdkOptions(endpoint)),
): Driver {
  return openAiDriver(client, { limitNames: ['max_tokens', 'max_completion_tokens'] });
}

export function createOpenRouterDriver(endpoint: Endpoint): Driver {
  const client = new OpenAI(sdkOptions(endpoint));
  const driver = createCompatibleDriver(endpoint, client);
  return {
    ...driver,
    async listModels(signal) {
      // The list is public, so by itself it would not show up a wrong key.
      await client.get('/key', { signal });
      return driver.listModels(signal);
    },
  };
}

function openAiDriver(client: OpenAI, dialect: ChatDialect): Driver {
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

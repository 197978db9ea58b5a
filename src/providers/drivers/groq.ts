// The driver for Groq.

import Groq from 'groq-sdk';
import type { Driver, Endpoint } from '../driver.js';
import { chatBody, newerLimitFirst, readChat } from './chat-completions.js';
import { sdkOptions } from './transport.js';

export function createDriver(endpoint: Endpoint): Driver {
  const client = new Groq(sdkOptions(endpoint));
  return {
    async complete(call) {
      const lowEffort = call.model.includes('gpt-oss');
      const body = chatBody(call, { limitNames: newerLimitFirst, lowEffort, volunteersUsage: true });
      return readChat(await client.chat.completions.create(body, { signal: call.signal }).withResponse());
    },
    async listModels(signal) {
      return (await client.models.list({ signal })).data.map(({ id }) => ({ name: id }));
    },
  };
}

import OpenAI from 'openai';
import type { Driver } from '../driver.js';
import type { Endpoint } from '../endpoint.js';
import { createDriver as createCompatibleDriver } from './compatible.js';
import { sdkOptions } from './transport.js';

export function createDriver(endpoint: Endpoint): Driver {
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

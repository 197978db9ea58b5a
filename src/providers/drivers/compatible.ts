import OpenAI from 'openai';
import type { Driver } from '../driver.js';
import type { Endpoint } from '../endpoint.js';
import { openAiDriver } from './openai.js';
import { sdkOptions } from './transport.js';

/** LM Studio and custom endpoints: most know only the older name of the output limit. */
export function createDriver(endpoint: Endpoint, client = new OpenAI(sdkOptions(endpoint))): Driver {
  return openAiDriver(client, { limitNames: ['max_tokens', 'max_completion_tokens'] });
}

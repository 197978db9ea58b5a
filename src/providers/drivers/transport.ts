// The HTTP client that every SDK is given.

import { Agent, fetch as undiciFetch } from 'undici';
import type { Endpoint } from '../driver.js';

/** Node's own fetch gives up after five minutes of silence, which a local model may need. */
const dispatcher = new Agent({ headersTimeout: 0, bodyTimeout: 0, maxResponseSize: 64 * 1024 * 1024 });

const neededHeaders = ['accept', 'content-type', 'user-agent', 'anthropic-version'];

/** Turns off what the SDKs would do or read from the environment on their own. */
export function sdkOptions(endpoint: Endpoint) {
  return {
    baseURL: endpoint.url,
    apiKey: 'set-by-the-transport',
    fetch: createTransport(endpoint),
    maxRetries: 0,
    timeout: 2 ** 31 - 1,
    logLevel: 'off' as const,
  };
}

/**
 * The one place where a key joins a request. The SDKs add credentials from their own variables to any
 * URL, so their headers go, and a redirect is not followed: it would take the prompt somewhere else.
 */
export function createTransport({ key }: Endpoint): typeof fetch {
  return async (url, init) => {
    const headers = [...new Headers(init?.headers)].filter(([name]) => neededHeaders.includes(name));
    if (key) headers.push(['authorization', `Bearer ${key.value}`]);
    const response = await undiciFetch(String(url), {
      method: init?.method,
      body: init?.body as string | undefined,
      signal: init?.signal,
      headers,
      redirect: 'manual',
      dispatcher,
    });
    return response as unknown as Response;
  };
}

/** The reply, when a server sent it whole although it was asked to stream. */
export async function wholeBody<Body>(response: Response): Promise<Body | undefined> {
  if (response.headers.get('content-type')?.includes('event-stream')) return undefined;
  const text = (await response.clone().text()).trim();
  return text.startsWith('{') ? JSON.parse(text) : undefined;
}

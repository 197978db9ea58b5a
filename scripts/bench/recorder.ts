import { appendFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { Agent, fetch } from 'undici';

const patient = new Agent({ headersTimeout: 0, bodyTimeout: 0 });

export interface Exchange {
  system: string;
  prompt: string;
  reply: string;
  input: number;
  output: number;
}

/** Stands between Ghost and an OpenAI-compatible server, and keeps every exchange, also in the file at `log`. */
export async function startRecorder(
  baseUrl: string,
  log: string,
): Promise<{ baseUrl: string; exchanges: Exchange[]; close(): void }> {
  const exchanges: Exchange[] = [];
  const server = createServer(async (request, response) => {
    const body = request.method === 'POST' ? JSON.parse(await text(request)) : undefined;
    const upstream = await fetch(baseUrl + request.url?.replace(/^\/v1/, ''), {
      method: request.method,
      // A slow model can be silent for longer than Node's five minutes.
      dispatcher: patient,
      headers: { 'content-type': 'application/json', authorization: request.headers.authorization ?? '' },
      body: body && JSON.stringify({ ...body, stream: false, stream_options: undefined }),
    });
    const answer = await upstream.text();
    response.writeHead(upstream.status, { 'content-type': 'application/json' }).end(answer);
    if (!body || !upstream.ok) return;
    const { choices, usage } = JSON.parse(answer);
    const [system, prompt] = [body.messages[0].content, body.messages.at(-1).content];
    exchanges.push({
      system,
      prompt,
      reply: choices[0].message.content,
      input: usage.prompt_tokens,
      output: usage.completion_tokens,
    });
    appendFileSync(log, `${JSON.stringify(exchanges.at(-1))}\n`);
  });
  await new Promise<void>((listening) => server.listen(0, '127.0.0.1', listening));
  return {
    baseUrl: `http://127.0.0.1:${(server.address() as AddressInfo).port}/v1`,
    exchanges,
    close: () => server.close().closeAllConnections(),
  };
}

import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

/**
 * A model on loopback until the test ends. It speaks the protocols of Ollama, Anthropic, Groq and OpenAI.
 *
 * `script(request)` gets `{ protocol, path, headers, body, system, messages, prompt, index, closed }` and
 * returns, or resolves to, the reply's text or one of:
 *   { text, end: 'cut-off' | 'refused', usage: [input, output] | false }
 *   { text, whole: true }         one JSON body, although a stream was asked for
 *   { text, after: 'hang' | 'drop' }   the stream starts, and never ends or breaks
 *   { status, body, headers }     any other reply
 *
 * `models` are names or Ollama's entries; `false` serves no list. With `key`, any other key gets 401.
 * Returns `{ url, baseUrl, requests, listings, variables }`; `variables` aims every provider here.
 */
export async function startModelServer(script = () => 'ok', { models = ['test-model'], key } = {}) {
  const requests = [];
  const listings = [];
  const server = createServer(async (incoming, response) => {
    const { headers, method } = incoming;
    const path = incoming.url.split('?')[0];
    const body = method === 'POST' ? await json(incoming).catch(() => undefined) : {};
    if (!body) return;
    const protocol = protocols.find(({ route }) => route.test(path));
    const closed = new Promise((resolve) => response.on('close', resolve));
    const request = { protocol: protocol?.name, path, headers, body, closed, index: requests.length };
    (protocol ? requests : listings).push(Object.assign(request, conversationOf(body)));
    if (key && headers.authorization !== `Bearer ${key}`) {
      return send(response, {
        status: 401,
        body: { error: { message: `Bad key ${headers.authorization}` } },
      });
    }
    if (!protocol) return send(response, listing(path, models));
    const reply = await script(request);
    if (reply.status) return send(response, reply);
    answer(response, protocol, body, typeof reply === 'string' ? { text: reply } : reply);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const stop = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  onTestFinished(stop);
  const url = `http://127.0.0.1:${server.address().port}`;
  const variables = Object.fromEntries(
    [
      'OLLAMA_HOST',
      'LM_STUDIO_URL',
      'GHOST_BASE_URL',
      'GROQ_BASE_URL',
      'ANTHROPIC_BASE_URL',
      'OPENAI_BASE_URL',
    ].map((name) => [name, url]),
  );
  return { url, baseUrl: `${url}/v1`, requests, listings, variables };
}

/** A server that takes each connection and drops it: an outage on a port that is still the test's own. */
export async function startDeadServer() {
  const server = createServer().on('connection', (socket) => socket.destroy());
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => new Promise((resolve) => server.close(resolve)));
  return `http://127.0.0.1:${server.address().port}`;
}

function conversationOf({ system, messages = [] }) {
  const first = system?.[0]?.text ?? messages.find(({ role }) => role === 'system')?.content ?? '';
  const turns = messages.filter(({ role }) => role !== 'system');
  return { system: first, messages: turns, prompt: [first, ...turns.map((turn) => turn.content)].join('\n') };
}

function listing(path, models) {
  const entries = (models || []).map((model) => (typeof model === 'string' ? { name: model } : model));
  if (models && path === '/api/tags') return { body: { models: entries } };
  if (models && path.endsWith('/v1/models'))
    return { body: { data: entries.map(({ name }) => ({ id: name })) } };
  return path.endsWith('/v1/key') ? { body: { data: {} } } : { status: 404, body: 'Not Found' };
}

function send(response, { status = 200, body = {}, headers }) {
  const isText = typeof body === 'string';
  response.writeHead(status, { 'content-type': isText ? 'text/html' : 'application/json', ...headers });
  response.end(isText ? body : JSON.stringify(body));
}

function answer(response, protocol, body, { text = '', end = 'finished', usage = [100, 20], whole, after }) {
  const stop = protocol.stops[end];
  if (whole || !body.stream) return send(response, { body: protocol.whole(text, stop, usage) });
  const half = Math.ceil(text.length / 2);
  response.writeHead(200, { 'content-type': protocol.type });
  const start =
    (protocol.start?.(usage) ?? '') + [text.slice(0, half), text.slice(half)].map(protocol.piece).join('');
  response.write(start, () => after === 'drop' && response.destroy());
  if (!after) response.end(protocol.finish(stop, usage, body));
}

const line = (object) => `${JSON.stringify(object)}\n`;
const data = (object) => `data: ${line(object)}\n`;
const event = (type, fields) => `event: ${type}\n${data({ type, ...fields })}`;
const chatUsage = (usage) => usage && { usage: { prompt_tokens: usage[0], completion_tokens: usage[1] } };

const chat = {
  type: 'text/event-stream',
  stops: { finished: 'stop', 'cut-off': 'length', refused: 'content_filter' },
  whole: (content, stop, usage) => ({
    choices: [{ message: { content }, finish_reason: stop }],
    ...chatUsage(usage),
  }),
  piece: (content) => data({ choices: [{ delta: { content }, finish_reason: null }] }),
};
const chatEnd = (stop, last) =>
  `${data({ choices: [{ delta: {}, finish_reason: stop }] })}${data({ choices: [], ...last })}data: [DONE]\n\n`;

const ollamaReply = (content, stop, usage) => ({
  message: { role: 'assistant', content },
  done: true,
  done_reason: stop,
  prompt_eval_count: usage[0],
  eval_count: usage[1],
});

// Anthropic reports the cached part of the input apart from the rest.
const anthropicUsage = (usage) => usage && { input_tokens: 1, cache_read_input_tokens: usage[0] - 1 };

const protocols = [
  {
    ...chat,
    name: 'groq',
    route: /^\/openai\/v1\/chat\/completions$/,
    finish: (stop, usage) => chatEnd(stop, { x_groq: { ...chatUsage(usage) } }),
  },
  {
    ...chat,
    name: 'openai',
    route: /^(\/api)?\/v1\/chat\/completions$/,
    finish: (stop, usage, body) => chatEnd(stop, body.stream_options?.include_usage && chatUsage(usage)),
  },
  {
    name: 'ollama',
    route: /^\/api\/chat$/,
    type: 'application/x-ndjson',
    stops: { finished: 'stop', 'cut-off': 'length', refused: 'stop' },
    whole: ollamaReply,
    piece: (content) => line({ message: { role: 'assistant', content }, done: false }),
    finish: (stop, usage) => line(ollamaReply('', stop, usage)),
  },
  {
    name: 'anthropic',
    route: /^\/v1\/messages$/,
    type: 'text/event-stream',
    stops: { finished: 'end_turn', 'cut-off': 'max_tokens', refused: 'refusal' },
    whole: (text, stop, usage) => ({
      content: [
        { type: 'thinking', thinking: 'Hm.' },
        { type: 'text', text },
      ],
      stop_reason: stop,
      usage: { ...anthropicUsage(usage), output_tokens: usage[1] },
    }),
    start: (usage) =>
      event('message_start', { message: { content: [], usage: { ...anthropicUsage(usage) } } }) +
      event('content_block_delta', { index: 0, delta: { type: 'thinking_delta', thinking: 'Hm.' } }),
    piece: (text) => event('content_block_delta', { index: 1, delta: { type: 'text_delta', text } }),
    finish: (stop, usage) =>
      event('message_delta', { delta: { stop_reason: stop }, usage: { output_tokens: usage[1] } }) +
      event('message_stop', {}),
  },
];

import { afterEach, describe, expect, test, vi } from 'vitest';
import { catalogue, modelProviders } from '../../src/providers/catalogue.js';
import { connectModel } from '../../src/providers/connect.js';
import { projectOf } from '../support/folder.js';
import { startDeadServer, startModelServer } from '../support/model-server.js';

const key = 'a-key-for-this-test';
const question = {
  system: 'Be brief.',
  messages: [{ role: 'user', content: 'Hello' }],
  maxOutputTokens: 200,
};
const failing = (status, message, more, headers) => ({
  status,
  body: { error: { message, ...more } },
  headers,
});
const now = { 'retry-after': '0' };

async function connect(provider, script, ai = {}, serverOptions = {}) {
  const server = await startModelServer(script, serverOptions);
  const project = projectOf({}, { ai: { provider, model: 'test-model', base_url: server.baseUrl, ...ai } });
  project.variables.user = { [catalogue[provider].cloud?.keyVariable ?? 'GHOST_API_KEY']: key };
  const problems = [];
  const ledger = { spent: 0, spentToday: async () => ledger.spent, spend: async (n) => (ledger.spent += n) };
  const model = connectModel(project, { ledger, onProblem: (error) => problems.push(error) });
  return { ...server, problems, ledger, ask: (more) => model.ask({ ...question, ...more }) };
}

function later(ms) {
  const time = Date.now() + ms;
  vi.spyOn(Date, 'now').mockReturnValue(time);
}

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

test('there is no model for the built-in generator', () => {
  expect(connectModel(projectOf(), {})).toBeUndefined();
});

describe.each(modelProviders)('%s', (provider) => {
  test('answers, streamed or whole, and counts the tokens', async () => {
    const text = '<think>Well…</think>\nhéllo';
    const { ask, requests, listings, ledger } = await connect(provider, ({ index }) => ({
      text,
      whole: index,
    }));
    expect([...requests, ...listings]).toEqual([]);
    const answer = { status: 'answered', text: 'héllo', cutOff: false, tokens: { input: 100, output: 20 } };
    expect([await ask(), await ask({ schema: { title: 'Vote' } })]).toEqual([answer, answer]);
    expect(requests[0]).toMatchObject({
      prompt: 'Be brief.\nHello',
      headers: { authorization: `Bearer ${key}` },
    });
    expect(JSON.stringify(requests[1].body)).toContain('{"title":"Vote"}');
    expect(ledger.spent).toBe(240);
  });

  test('tells a cut-off reply, a refusal and an overflow from an answer', async () => {
    const replies = [
      { text: 'def test_', end: 'cut-off', usage: false },
      { end: 'refused' },
      { text: '<think>still at it', end: 'cut-off' },
      failing(400, 'The prompt is too long'),
    ];
    const { ask, problems } = await connect(provider, ({ index }) => replies[index]);
    expect(await ask()).toMatchObject({ text: 'def test_', cutOff: true, tokens: { input: 5, output: 3 } });
    for (const _ of replies.slice(1)) expect((await ask()).status).toBe('declined');
    expect(problems).toEqual([]);
  });

  test('retries a rate limit, an overload and a broken stream', async () => {
    const replies = [
      { text: 'par', after: 'drop' },
      failing(429, 'Slow', {}, now),
      { status: 503, body: '<p>', headers: now },
    ];
    const { ask, problems } = await connect(provider, ({ index }) => replies[index] ?? 'whole');
    expect(await ask()).toMatchObject({ text: 'whole' });
    expect(problems).toEqual([]);
  });

  test('says once that the key is wrong, without the key', async () => {
    const { ask, problems } = await connect(provider, undefined, {}, { key: 'another' });
    expect([...(await Promise.all([ask(), ask()])), await ask()]).toEqual(
      Array(3).fill({ status: 'unavailable' }),
    );
    expect(problems).toMatchObject([
      { code: 'provider-key', message: expect.stringMatching(/_API_KEY in the env.*\n.*\n.*built-in/) },
    ]);
    expect(problems[0].message).not.toContain(key);
  });

  test('names a model that is gone', async () => {
    const { ask, problems, requests } = await connect(provider, () => failing(404, 'model: test-model'));
    await ask();
    expect(problems).toMatchObject([
      { code: 'provider-model', message: expect.stringContaining('"test-model"') },
    ]);
    expect(requests).toHaveLength(1);
  });

  test('hangs up when cancelled, and charges the prompt', async () => {
    const cancel = new AbortController();
    const { ask, requests, problems, ledger } = await connect(provider, () => {
      setImmediate(() => cancel.abort(new Error('newer save')));
      return { text: 'par', after: 'hang' };
    });
    await expect(ask({ signal: cancel.signal })).rejects.toThrow('newer save');
    await requests[0].closed;
    expect([problems, ledger.spent]).toEqual([[], 5]);
  });

  test('gives up on a stream that stalls', async () => {
    const { ask, problems } = await connect(provider, () => ({ text: 'par', after: 'hang' }), {
      timeout_seconds: 0.15,
    });
    expect(await ask()).toEqual({ status: 'unavailable' });
    expect(problems).toMatchObject([{ code: 'provider-timeout' }]);
  });

  test("sends no secret, none of the SDKs' own credentials, and nothing after a redirect", async () => {
    for (const name of ['OPENAI_API_KEY', 'OPENAI_ORG_ID', 'OPENAI_ADMIN_KEY', 'ANTHROPIC_AUTH_TOKEN'])
      vi.stubEnv(name, 'leak');
    for (const sdk of ['OPENAI', 'GROQ', 'ANTHROPIC'])
      vi.stubEnv(`${sdk}_CUSTOM_HEADERS`, 'X-Token: leak\nAuthorization: leak');
    const elsewhere = await startModelServer();
    const { ask, requests, problems } = await connect(provider, ({ path }) => ({
      status: 307,
      headers: { location: elsewhere.url + path },
    }));
    await ask({ messages: [{ role: 'user', content: `use("${key}")` }] });
    expect(JSON.stringify(requests[0].headers)).not.toContain('leak');
    expect(requests[0].prompt).toContain('use("[redacted]")');
    expect(elsewhere.requests).toEqual([]);
    expect(problems[0].message).toContain('redirects');
  });
});

test('an outage is told once, tried again quietly after a rest, and told anew after a recovery', async () => {
  let down = true;
  const script = () => (down ? failing(500, `oops \x1b[2J${key}`, {}, now) : 'back');
  const { ask, problems, requests } = await connect('groq', script, { max_retries: 2 });
  await ask();
  await ask();
  expect(requests).toHaveLength(3);
  later(61_000);
  await ask();
  expect([requests.length, problems.length]).toEqual([6, 1]);
  expect(problems[0].message).toContain('(500: oops [2J[redacted])');
  later(61_000);
  down = false;
  expect(await ask()).toMatchObject({ text: 'back' });
  down = true;
  await ask();
  expect(problems).toHaveLength(2);
});

test('says how to start a server that is not there', async () => {
  const { ask, problems } = await connect('ollama', undefined, {
    base_url: await startDeadServer(),
    max_retries: 0,
  });
  await ask();
  expect(problems[0].message).toMatch(/^Ollama is not answering at http.*\nStart it with `ollama serve`/);
});

test.each([
  ['openai', failing(429, 'You exceeded your quota', { type: 'insufficient_quota' }), 'provider-quota'],
  ['anthropic', failing(400, 'Your credit balance is too low'), 'provider-quota'],
  ['openrouter', { status: 200, body: { error: { code: 402, message: 'Add credits' } } }, 'provider-quota'],
  ['groq', failing(429, 'Daily limit', {}, { 'retry-after': '7200' }), 'provider-unavailable'],
  ['groq', failing(400, 'The model has been decommissioned'), 'provider-model'],
  ['custom', { status: 404, body: '<h1>Not here</h1>' }, 'provider-address'],
  ['ollama', { status: 200, body: '<h1>A web app</h1>' }, 'provider-address'],
])('%s does not retry %j', async (provider, reply, code) => {
  const { ask, problems, requests } = await connect(provider, () => reply);
  expect(await ask()).toEqual({ status: 'unavailable' });
  expect([requests.length, problems]).toMatchObject([1, [{ code }]]);
});

test("names today's model in place of the one that ghosttest wrote", async () => {
  const gone = () => failing(404, 'The model does not exist', { code: 'model_not_found' });
  const { ask, problems } = await connect('groq', gone, { model: 'llama-3.3-70b-versatile' });
  await ask();
  expect(problems[0].message).toContain(`ghost config --set-model ${catalogue.groq.cloud.defaultModel}`);
});

test('drops the parameters that a server refuses, and remembers them', async () => {
  const { ask, requests } = await connect(
    'custom',
    ({ body }) => {
      if (body.temperature) return failing(400, '`temperature` is deprecated for this model');
      if (body.max_tokens) return failing(400, "Unsupported parameter: use 'max_completion_tokens'");
      if (body.response_format) return failing(422, 'Extra inputs are not permitted');
      return body.stream ? failing(400, 'Streaming is not supported') : 'plain';
    },
    { max_retries: 0 },
  );
  expect(await ask({ schema: {} })).toMatchObject({ text: 'plain' });
  expect(await ask({ schema: {} })).toMatchObject({ text: 'plain' });
  expect(requests).toHaveLength(6);
});

test('works with a bare server: no list, no stream, no usage, no finish reason', async () => {
  const bare = () => ({ status: 200, body: { choices: [{ message: { content: 'hm\n</think>\nfine' } }] } });
  const { ask } = await connect('custom', bare, { model: 'auto' }, { models: false });
  expect(await ask()).toMatchObject({ status: 'answered', text: 'fine', cutOff: false });
});

test('leaves reasoning tags inside an answer alone', async () => {
  const text = 'assert strip("""<think>\nx\n</think>\ny""") == "y"';
  expect(await (await connect('custom', () => text)).ask()).toMatchObject({ text });
});

test('requests wait for the rate limit and for Retry-After, and a waiting one can be cancelled', async () => {
  const paced = await connect('custom', undefined, { rate_limit_rpm: 0.1 });
  await paced.ask();
  const told = await connect('custom', () => failing(429, 'Slow', {}, { 'retry-after': '59' }));
  for (const { ask, requests } of [paced, told]) {
    const cancel = new AbortController();
    const waiting = ask({ signal: cancel.signal });
    await vi.waitUntil(() => requests.length > 0, { timeout: 30_000 });
    await (await connect('custom')).ask();
    cancel.abort(new Error('newer save'));
    await expect(waiting).rejects.toThrow('newer save');
    expect(requests).toHaveLength(1);
  }
});

test('requests made at once stay within the daily budget, which is told once and renews', async () => {
  const spendAll = ({ body }) => ({ text: 'ok', usage: [5, body.max_tokens] });
  const { ask, ledger, problems, requests } = await connect('custom', spendAll, { max_tokens_per_day: 550 });
  await Promise.all(Array.from({ length: 6 }, () => ask()));
  expect(requests.map(({ body }) => body.max_tokens)).toEqual([200, 200, 135]);
  expect([ledger.spent, problems]).toMatchObject([550, [{ code: 'budget-spent' }]]);
  ledger.spent = 0;
  later(86_400_000);
  expect((await ask()).status).toBe('answered');
});

describe('Ollama', () => {
  const alias = { name: 'coder:latest', remote_host: 'https://cloud.example.test' };
  const models = ['nomic-embed-text', 'qwen3-coder:480b-cloud', alias, 'llama3.2:latest', 'qwen2.5-coder:7b'];

  test('gets a local model for code, and a window that holds the prompt', async () => {
    const { ask, requests } = await connect('ollama', undefined, { model: 'auto' }, { models });
    await ask();
    await ask({ system: 'word '.repeat(8000) });
    await ask();
    expect(requests[0].body).toMatchObject({ model: 'qwen2.5-coder:7b', truncate: false });
    expect(requests.map(({ body }) => body.options.num_ctx)).toEqual([8192, 16384, 16384]);
  });

  test('gets no prompt for a cloud model under a local name', async () => {
    const { ask, requests, problems } = await connect('ollama', undefined, { model: 'coder' }, { models });
    await ask();
    expect([requests, problems[0].message]).toEqual([[], expect.stringContaining('on to its cloud')]);
  });
});

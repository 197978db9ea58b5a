import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { createProject } from '../support/ghost.js';
import { startDeadServer, startModelServer } from '../support/model-server.js';

const code = { 'shop/tax.py': 'def tax(total):\n    return total * 0.2\n' };
const ofType = ({ events }, type) => events.filter((event) => event.type === type);

/** Every provider's address is a server of the test's own. */
async function setUp(files, serverOptions) {
  const project = await createProject(files);
  const server = await startModelServer(undefined, serverOptions);
  const dead = await startDeadServer();
  const env = { ...server.variables, GHOST_BASE_URL: '', OLLAMA_HOST: dead, LM_STUDIO_URL: dead };
  const run = (args, more = {}, json = true) => project.run(args, { env: { ...env, ...more }, json });
  return { ...project, server, run };
}

describe('init', () => {
  test('finds the code and its runner, and takes no key for a choice of the cloud', async () => {
    const { run, read, server } = await setUp(code);
    const result = await run(['init', '--yes'], { GROQ_API_KEY: 'a-groq-key' });
    expect(ofType(result, 'initialized')).toMatchObject([
      {
        created: true,
        provider: 'builtin',
        files: 1,
        symbols: 1,
        packages: [{ language: 'python', status: 'ok' }],
      },
    ]);
    expect(read('ghost.toml')).toContain('provider = "builtin"');
    expect(server.listings).toEqual([]);
  });

  test("takes a running local server's local model, under ghosttest's flags", async () => {
    const { run, read, server } = await setUp({}, { models: ['qwen3-coder:480b-cloud', 'llama3.2:latest'] });
    const result = await run(
      ['init', '.', '--provider', 'auto', '-f', 'unittest'],
      { OLLAMA_HOST: server.url },
      false,
    );
    expect(read('ghost.toml')).toMatch(
      /provider = "ollama"\nmodel = "llama3.2:latest"\n.*framework = "unittest"/s,
    );
    expect(result.stdout).toContain('ghost watch');
  });

  test('adds to an existing file, and overwrites nothing', async () => {
    const toml = '# mine\n[ai]\nprovider = "ollama"\n';
    const { run, read } = await setUp({ 'ghost.toml': toml });
    const result = await run(['init', '-p', 'groq', '-m', 'for-groq', '-f', 'pytest']);
    expect(read('ghost.toml')).toBe(`${toml}\n[tests]\nframework = "pytest"\n`);
    expect(ofType(result, 'notice')[0].message).toContain('ghost config');
  });

  test('writes nothing for a wrong flag', async () => {
    const { run, exists } = await setUp({});
    const { code, events } = await run(['init', '-p', 'grok']);
    expect([code, events[0].message, exists('ghost.toml')]).toEqual([
      2,
      expect.stringContaining('groq'),
      false,
    ]);
  });
});

describe('config', () => {
  test('changes the provider in a Windows file, and keeps the key out of it and off the screen', async () => {
    const wide = (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le');
    const { run, read, root } = await setUp({
      'ghost.toml': wide('# café\n[ai]\nprovider = "ollama" # mine\nmodel = "llama3.2"\n'),
    });
    const result = await run(
      ['config', '--set-provider', 'Groq', '--set-api-key', 'a-groq-key', '--show'],
      {},
      false,
    );
    expect(readFileSync(join(root, 'ghost.toml'))).toEqual(
      wide('# café\n[ai]\nprovider = "groq" # mine\n# model = "llama3.2"\n'),
    );
    expect([read('.env'), read('.gitignore')]).toEqual(['GROQ_API_KEY=a-groq-key\n', '.env\n']);
    expect(result.stdout).toContain('api_key is from GROQ_API_KEY in .env');
    expect(result.stdout + result.stderr).not.toContain('a-groq-key');
  });

  test('repairs a wrong provider', async () => {
    const { run } = await setUp({ 'ghost.toml': '[ai]\nprovider = "grok"\napi_key = "a-groq-key"\n' });
    const result = await run(['config', '--set-provider', 'groq']);
    expect(ofType(result, 'config')).toMatchObject([{ config: { ai: { provider: 'groq' } } }]);
    expect(result.stdout).not.toContain('a-groq-key');
  });
});

test('providers connects only when asked, and only where it is set up', async () => {
  const { run, server } = await setUp(
    { 'ghost.toml': '[ai]\nprovider = "anthropic"\nmodel = "test-model"' },
    { key: 'right' },
  );
  const keys = { ANTHROPIC_API_KEY: 'right', GROQ_API_KEY: 'wrong' };
  await run(['providers'], keys);
  expect(server.listings).toEqual([]);
  const rows = ofType(await run(['providers', '--check'], keys), 'provider');
  expect(Object.fromEntries(rows.map(({ name, status }) => [name, status]))).toMatchObject({
    anthropic: 'ready',
    groq: 'problem',
    ollama: 'problem',
    openai: 'not-set-up',
  });
  expect(server.requests).toEqual([]);
});

describe('doctor', () => {
  const problemsOf = (result) => ofType(result, 'health').filter(({ status }) => status === 'problem');

  test('passes a healthy project, and leaves nothing in it', async () => {
    const { run, exists } = await setUp(code);
    const result = await run(['doctor']);
    expect([result.code, problemsOf(result), exists('.ghost')]).toEqual([0, [], false]);
    expect(ofType(result, 'health').map(({ check }) => check)).toEqual([
      'node',
      'config',
      'state',
      'sandbox',
      'toolchain',
      'provider',
      'notifier',
    ]);
  });

  test('lists every problem with its remedy', async () => {
    const { run, server } = await setUp({
      'ghost.toml': '[ai]\nprovider = "ollama"\nmodel = "llama3.2"',
      '.ghost/version': '99',
    });
    const result = await run(['doctor'], { OLLAMA_HOST: server.url, GHOST_SANDBOX: 'docker' });
    expect(result.code).toBe(1);
    expect(problemsOf(result)).toMatchObject([
      { check: 'state', message: expect.stringContaining('Upgrade Ghost') },
      { check: 'sandbox', message: expect.stringContaining('Unset it') },
      { check: 'provider', message: expect.stringContaining('ollama pull llama3.2') },
    ]);
  });

  test('goes on past a broken ghost.toml', async () => {
    const result = await (await setUp({ 'ghost.toml': '[ai' })).run(['doctor', '--no-sandbox']);
    expect([result.code, problemsOf(result)]).toMatchObject([1, [{ check: 'config' }]]);
    expect(ofType(result, 'health')).toContainEqual(
      expect.objectContaining({ check: 'sandbox', status: 'warning' }),
    );
  });
});

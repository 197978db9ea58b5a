import { expect, test } from 'vitest';
import { configSchema } from '../../src/contracts/config.js';
import { resolveEndpoint } from '../../src/providers/endpoint.js';

// Resolving opens no connection, so these addresses are never contacted.
const resolve = (ai, user = {}, dotenv = {}) =>
  resolveEndpoint({ config: configSchema.parse({ ai }), variables: { user, dotenv } }, ai.provider);
const own = { OPENAI_API_KEY: 'own' };
const far = 'https://far.example.test/v1';

test.each([
  ['ghost.toml', { base_url: far }, own, {}],
  ['.env', {}, own, { GHOST_BASE_URL: far }],
  ["the SDK's variable in .env", {}, {}, { ...own, OPENAI_BASE_URL: far }],
  ['a look-alike of loopback', { base_url: 'http://127.0.0.1.example.test/v1' }, own, {}],
  ["the provider's host without TLS", { base_url: 'http://api.openai.com/v1' }, own, {}],
  ['a custom endpoint', { provider: 'custom', base_url: far }, { ...own, GHOST_API_KEY: 'own' }, {}],
])("a provider's own key does not go to an address from %s", (_, ai, user, dotenv) => {
  expect(() => resolve({ provider: 'openai', ...ai }, user, dotenv)).toThrow(
    /does not send.*\n.*GHOST_BASE_URL/,
  );
});

test.each([
  ['the provider', { base_url: 'https://api.openai.com/v1/' }, own],
  ['loopback', { base_url: 'http://[::1]:9/v1' }, own],
  ["the user's own address", { base_url: 'https://other.example.test' }, { ...own, GHOST_BASE_URL: far }],
])('it goes to %s', (_, ai, user) => {
  expect(resolve({ provider: 'openai', ...ai }, user).key.value).toBe('own');
});

test("a project's address gets only a key that was set for Ghost's endpoint", () => {
  expect(resolve({ provider: 'custom', base_url: far }, own).key).toBeUndefined();
  expect(resolve({ provider: 'openai', base_url: far }, own, { GHOST_API_KEY: 'its' }).key.value).toBe('its');
});

test('the environment wins over .env, and .env over ghost.toml', () => {
  const ai = { provider: 'groq', api_key: 'toml', base_url: 'localhost:1' };
  const dotenv = { GROQ_API_KEY: 'dotenv', GHOST_BASE_URL: 'localhost:2' };
  const user = { GROQ_API_KEY: 'user', GHOST_BASE_URL: 'localhost:3' };
  const seen = [
    resolve(ai, { GROQ_BASE_URL: far }),
    resolve(ai, { GROQ_API_KEY: '' }, dotenv),
    resolve(ai, user, dotenv),
  ];
  expect(seen.map(({ key, url }) => `${key.value} ${url.at(-1)}`)).toEqual(['toml 1', 'dotenv 2', 'user 3']);
});

test.each([
  ['0.0.0.0', 'http://127.0.0.1:11434'],
  [':8080', 'http://127.0.0.1:8080'],
  ['::1', 'http://[::1]:11434'],
  ['box.example.test:80', 'http://box.example.test'],
  ['http://localhost:11434/v1', 'http://localhost:11434'],
  ['https://box.example.test/ollama/', 'https://box.example.test/ollama'],
])('reads OLLAMA_HOST=%s', (host, url) => {
  expect(resolve({ provider: 'ollama' }, { OLLAMA_HOST: host }).url).toBe(url);
});

test('names what is missing or malformed', () => {
  expect(() => resolve({ provider: 'groq' }, own)).toThrow(/needs an API key.*\nSet GROQ_API_KEY/);
  expect(() => resolve({ provider: 'groq' }, {}, { GROQ_API_KEY: '“abc”' })).toThrow(
    /^GROQ_API_KEY in .env holds/,
  );
  expect(() => resolve({ provider: 'custom' })).toThrow('has no address');
  expect(() => resolve({ provider: 'ollama' }, { OLLAMA_HOST: 'ftp://x' })).toThrow(
    /^OLLAMA_HOST in the env/,
  );
});

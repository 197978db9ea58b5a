import { generateKeyPairSync } from 'node:crypto';
import { expect, test } from 'vitest';
import { configSchema } from '../../src/contracts/config.js';
import { createMask, createRedactor } from '../../src/project/secrets.js';

const redact = createRedactor({
  root: '/no/such/project',
  config: configSchema.parse({ ai: { api_key: 'from-the-toml' } }),
  variables: {
    user: { GROQ_API_KEY: 'from-the-shell', PWD: '/home/me/shop', KEYBOARD: 'international' },
    dotenv: {
      SMTP_PASS: 'quo"te.d+1',
      DB_PASSWORD: 'postgres',
      USE_AUTH: 'true',
      SORT_KEY: 'created_at',
      MODE: 'production',
    },
  },
});

test.each([
  ['from-the-toml, from-the-shell', '[redacted], [redacted]'],
  [JSON.stringify('quo"te.d+1'), '"[redacted]"'],
  [`connect("ghp_${'a1'.repeat(18)}")`, 'connect("[redacted]")'],
  ['redis://:s3cr3t@cache:6379/0', 'redis://:[redacted]@cache:6379/0'],
  ['DB_PASSWORD: str = "tiger lily"', 'DB_PASSWORD: str = "[redacted]"'],
  ["{ 'apiKey': 'abcdef', n: 'second' }", "{ 'apiKey': '[redacted]', n: 'second' }"],
  ['if (password === "letmein") {', 'if (password === "[redacted]") {'],
  [JSON.stringify('secret = "letmein"'), JSON.stringify('secret = "[redacted]"')],
  ['Authorization: Bearer abcdef0123456789abc', 'Authorization: Bearer [redacted]'],
])('masks the secret in %s', (text, masked) => {
  expect(redact(text)).toBe(masked);
  expect(redact(masked)).toBe(masked);
});

test.each(['', 'a:', 'ab:', 'api:'])('masks a secret in base64, after %j', (user) => {
  const mask = createMask(['key-3ax6?>~xnjp29']);
  for (const encoding of ['base64', 'base64url']) {
    const encode = (text) => Buffer.from(text).toString(encoding);
    expect(mask(encode(`${user}key-3ax6?>~xnjp29`))).toMatch(/^.{0,6}\[redacted\].{0,3}$/);
    expect(mask(encode(`${user}another-value`))).toBe(encode(`${user}another-value`));
  }
});

test('masks a private key, also in a string and when it is cut short', () => {
  const pem = generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey.export({
    type: 'pkcs8',
    format: 'pem',
  });
  for (const text of [pem, JSON.stringify(pem), pem.slice(0, 150)]) {
    expect(redact(text)).not.toMatch(/[A-Za-z\d+/]{12}/);
  }
});

test.each([
  'import postgres from "postgres"; // true of created_at in production, international, /home/me/shop',
  'const token = "identifier"; const key = "first-name"; password = os.environ["DB_PASSWORD"]',
  'errors = { password: "Password is required", apiKey: "SHOP_API_KEY" }',
  'login(password="", user="someone"); url = `postgres://${user}:${password}@${host}`',
  'class="task-list-item-checkbox-with-a-long-name sk-fading-circle-with-a-long-name"',
  'if (pem.startsWith("-----BEGIN PRIVATE KEY-----")) return parsePkcs8(pem);',
  'http://localhost:8080/users/@me',
])('leaves ordinary code alone: %s', (code) => {
  expect(redact(code)).toBe(code);
});

test('gets through a megabyte of near misses', () => {
  for (const piece of ['a', 'sk-', 'eyJ', '://a:', 'token ', '-----BEGIN PRIVATE KEY-----']) {
    const text = piece.repeat(1_000_000 / piece.length);
    expect(redact(text) === text, piece).toBe(true);
  }
});

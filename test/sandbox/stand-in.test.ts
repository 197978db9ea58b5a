import { createPrivateKey, generateKeyPairSync, sign, verify } from 'node:crypto';
import { expect, test } from 'vitest';
import * as z from 'zod';
import { parseValues } from '../../src/sandbox/view/env-files.js';
import { writeStandIn } from '../../src/sandbox/view/stand-in/file.js';

const standIn = (text, shared = {}) => writeStandIn(text, { test: {}, example: {}, ...shared });
const standInValue = (line) => Object.values(parseValues(standIn(line)))[0];

test.each([
  'DEBUG=True',
  'USE_AUTH=false',
  'EMPTY_TOKEN=',
  'CACHE_BYPASS=admin',
  'export PORT=8080',
  'ACCESS_TOKEN_EXPIRE_MINUTES=30',
  'JWT_EXPIRES_IN=15m',
  'JWT_ALGORITHM=HS256',
  'MAX_UPLOAD_BYTES=1073741824',
  'TITLE="The Corner Shop"',
  'TITLE="Café & Straße Москва 東京"',
  'AWS_REGION=eu-west-1',
  'TZ=Europe/Berlin',
  'DATE_FORMAT=%Y-%m-%dT%H:%M',
  'DJANGO_SETTINGS_MODULE=config.settings.local',
  'EMAIL_BACKEND=django.core.mail.backends.console.EmailBackend',
  'DB_HOST=127.0.0.1',
  'API_URL=http://localhost:3000/api/v1?debug=true',
  'DATABASE_URL=sqlite:///./data/app.db',
  'REDIS_URL=redis://cache:6379/0',
  'ORIGINS=http://localhost:3000,http://127.0.0.1:5173',
  `HOSTS='["localhost","127.0.0.1"]'`,
  'URL=postgres://${USER}:${PASSWORD}@${HOST}:${PORT}/${NAME}',
  'SIGNING_KEY=${SECRET_KEY}',
])('keeps %s', (line) => {
  expect(standIn(line)).toBe(`${line}\n`);
});

const hex = '9f86d081884c7d659a2feaa0c55ad015';
const bytes = Buffer.from(hex + hex, 'hex');
const hasBytes = (value) => Buffer.from(value, 'base64').length === 32;

test.each([
  ['DB_PASSWORD', 'tiger', 'tiger', z.string().length(5)],
  ['DBPASS', 'sunshine', 'sunshine', z.string().length(8)],
  ['WIFI_PSK', 'sunshine', 'sunshine', z.string().length(8)],
  ['PIN', '48213', '48213', z.string().regex(/^\d{5}$/)],
  ['ADMIN_PW', 'Zq7#walrus', 'walrus', z.string().regex(/^(?=.*[a-z])(?=.*[A-Z])(?=.*\d)(?=.*\W).{10}$/)],
  ['ANYTHING', hex, hex.slice(0, 8), z.hex().length(32)],
  ['ANYTHING', 'hunter22', 'hunter', z.string().length(8)],
  ['FERNET', bytes.toString('base64'), bytes.toString('base64').slice(0, 8), z.base64().refine(hasBytes)],
  ['APP_KEY', `base64:${bytes.toString('base64')}`, 'n4bQ', z.string().startsWith('base64:').length(51)],
  ['TENANT', '3f2b8c1e-5d4a-4e6f-9a7b-0c1d2e3f4a5b', '3f2b8c1e', z.uuidv4()],
  ['STRIPE', `sk_test_${hex}`, '9f86', z.string().startsWith('sk_test_').length(40)],
  ['ANON', 'eyJhbGciOiJIUzI1NiJ9.eyJyb2xlIjoiYW5vbiJ9.c2lnbmVk', 'eyJyb2xl', z.jwt()],
  ['ADMIN', 'ada@lovelace.org', 'lovelace', z.email()],
  ['PHONE', '+14155550132', '4155550132', z.e164()],
  ['SMTP_HOST', 'mail.lovelace.de', 'lovelace', z.hostname()],
  ['SERVER', '10.20.30.40', '10.20', z.ipv4()],
  ['SLACK_WEBHOOK_URL', 'https://hooks.lovelace.com/services/walrus', /walrus|lovelace/, z.httpUrl()],
  ['SENTRY', `https://${hex}@o1.ingest.sentry.io/42`, '9f86', z.url()],
  ['FEED', 'http://localhost/feed?key=walrus&page=2', 'walrus', z.url().endsWith('&page=2')],
  [
    'DB',
    'postgres://ada:wal@r/us@localhost:5433/shop',
    /wal|us@/,
    z.url().regex(/^postgres:..ada:\w+@localhost:5433.shop$/),
  ],
  [
    'DB',
    'postgres://ada:walrus@db.lovelace.com/shop?sslmode=require',
    'walrus',
    z.url().endsWith('@localhost/shop'),
  ],
  [
    'DB',
    'Server=db;User=sa;Password=walrus',
    'walrus',
    z.string().regex(/^Server=db;User=\w+;Password=\w+$/),
  ],
  [
    'DSN',
    'host=localhost port=5433 dbname=shop password=walrus',
    'walrus',
    z.string().startsWith('host=localhost port=5433 dbname=shop password='),
  ],
  [
    'DB',
    'postgres://${USER}:${PASSWORD:-walrus}@db/shop',
    'walrus',
    z.string().includes('${USER}:${PASSWORD:-'),
  ],
  ['HASH', 'ab$Walrus9', 'Walrus', z.string().length(10)],
  ['API_KEYS', 'walrus,narwhal', /walrus|narwhal/, z.string().regex(/^\w{6},\w{7}$/)],
  [
    'ACCOUNT',
    `{"region":"eu","client_secret":"walrus","${hex}":2}`,
    /walrus|9f86/,
    z.string().refine((text) => JSON.parse(text).region === 'eu'),
  ],
])('makes up %s=%s in the same shape', (name, real, secret, schema) => {
  const value = standInValue(`${name}='${real}'`);
  expect(value).not.toMatch(secret);
  expect(schema.safeParse(value).error, value).toBeUndefined();
});

test('a made-up value says nothing of the real one but its shape, and is the same wherever that stands', () => {
  expect(standInValue('TOKEN=walrus42')).toBe(standInValue('TOKEN=narwhal7'));
  const values = parseValues(standIn('URL=redis://:walrus42@localhost\nCOPY=walrus42\nPASSWORD=walrus42'));
  expect(values).toEqual({
    URL: `redis://:${values.PASSWORD}@localhost`,
    COPY: values.PASSWORD,
    PASSWORD: expect.not.stringContaining('walrus'),
  });
});

test.each([
  ['rsa', { modulusLength: 1024 }, 'sha256'],
  ['ec', { namedCurve: 'P-384' }, 'sha256'],
  ['ed25519', {}, null],
])('makes up a pair of %s keys that works', (type, options, digest) => {
  const pair = generateKeyPairSync(type, options);
  const real = pair.privateKey.export({ type: 'pkcs8', format: 'pem' });
  const open = JSON.stringify(pair.publicKey.export({ type: 'spki', format: 'pem' }));
  const text = standIn(`PRIVATE_KEY="${real}"\nPUBLIC_KEY=${open}\nBARE=${real}`);
  const { PRIVATE_KEY, PUBLIC_KEY } = parseValues(text);
  const message = Buffer.from('hello');
  expect(createPrivateKey(PRIVATE_KEY).asymmetricKeyType).toBe(type);
  expect(verify(digest, message, PUBLIC_KEY, sign(digest, message, PRIVATE_KEY))).toBe(true);
  expect(text).not.toContain(real.split('\n').at(-3).slice(-30).replace(/=+$/, ''));
});

test('prefers the values of .env.test, then those of an example that are no placeholders, and drops comments', () => {
  const real =
    '# was: walrus\nA_KEY=walrus\nB_KEY=walrus # walrus\nC_KEY=walrus\nSITE=https://walrus.com\nPORT=1234\n';
  const example = { A_KEY: 'second', B_KEY: 'two words', C_KEY: '<your key>', SITE: 'none', PORT: '80' };
  const text = standIn(real, { test: { A_KEY: 'first' }, example });
  expect(text).not.toContain('walrus');
  expect(parseValues(text)).toEqual({
    A_KEY: 'first',
    B_KEY: 'two words',
    C_KEY: expect.stringMatching(/^[a-z]{6}$/),
    SITE: 'https://host.example.com',
    PORT: '1234',
  });
});

test('reads lines that end in a carriage return alone, and repeats none of them', () => {
  const text = '# old: walrus11\nDB_PASSWORD="walrus12"\nPORT=80\nDEBUG=true\n';
  expect(standIn(text.replaceAll('\n', '\r'))).toBe(standIn(text));
});

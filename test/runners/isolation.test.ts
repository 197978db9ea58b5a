import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { saveGrants } from '../../src/project/grants.js';
import { guessSetup } from '../../src/runners/isolation/guess-setup.js';
import { writeToml } from '../../src/runners/isolation/remedy.js';
import { toFailure } from '../../src/runners/process/failure.js';
import { viewNearestEnvFiles } from '../../src/sandbox/view/env-files.js';
import { createFolder, projectOf } from '../support/folder.js';

/** The messages in this file are those of the real clients. */
function explain(error, { files = {}, config = {}, shell = {}, project = projectOf(files, config) } = {}) {
  project.variables.user = { XDG_CONFIG_HOME: process.env.XDG_CONFIG_HOME, ...shell };
  const { root, variables } = project;
  const box = { root, env: { files: viewNearestEnvFiles(root, '', variables.user), mask: (text) => text } };
  const frames = (error.frames ?? []).map((file) => ({ file: `${root}/${file}`, line: 1 }));
  const runEnvironment = { project, sandbox: { name: 'bubblewrap' }, toolchain: { packageDir: '' } };
  return toFailure({ assertion: false, ...error, frames }, box, runEnvironment);
}

test.each([
  ['connection to server at "127.0.0.1", port 45432 failed: Connection refused', 'PostgreSQL on port 45432'],
  [
    'connection to server at "localhost" (::1), port 5433 failed: Connection refused',
    'PostgreSQL on port 5433',
  ],
  [
    'connection to server on socket "/run/postgresql/.s.PGSQL.5432" failed: No such file or directory',
    'PostgreSQL on port 5432',
  ],
  ['connect ENOENT /run/postgresql/.s.PGSQL.5432', 'PostgreSQL on port 5432'],
  [
    "(psycopg.OperationalError) failed to resolve host 'db': [Errno -3] Temporary failure in name resolution",
    'PostgreSQL on port 5432',
  ],
  ["[Errno 111] Connect call failed ('127.0.0.1', 5432)", 'PostgreSQL on port 5432'],
  ['\nCaused by connect ECONNREFUSED ::1:5432', 'PostgreSQL on port 5432'],
  ["Can't reach database server at `localhost:5432`", 'PostgreSQL on port 5432'],
  ['Error 111 connecting to localhost:6380. Connection refused.', 'Redis on port 6380'],
  ['Error -3 connecting to cache:6379. Temporary failure in name resolution.', 'Redis on port 6379'],
  ['getaddrinfo EAI_AGAIN redis', 'Redis on port 6379'],
  [
    'MaxRetriesPerRequestError: Reached the max retries per request limit (which is 20).',
    'Redis on port 6379',
  ],
  [
    `(2003, "Can't connect to MySQL server on 'localhost' ([Errno 111] Connection refused)")`,
    'MySQL on port 3306',
  ],
  ['MongoServerSelectionError: connect ECONNREFUSED 127.0.0.1:27018', 'MongoDB on port 27018'],
])('%s', (message, need) => {
  const { environment } = explain({ message });
  expect(environment.split('\n')[0]).toContain(`The tests need ${need},`);
  expect(environment).toContain(`ghost allow port ${need.split(' ').at(-1)}`);
});

test('takes the lines from the settings, a compose file or the code, and guesses the setup', () => {
  const tomlFor = (error, files) => writeToml(explain(error, { files }).remedy);
  const refused = { message: 'connect ECONNREFUSED 127.0.0.1:45432', frames: ['db.js'] };
  expect(
    tomlFor(refused, { '.env': 'SHOP_DB=postgres://ada:pw@localhost:45432/shop', 'knexfile.js': '' }),
  ).toBe('[tests]\nsetup = "knex migrate:latest"\n\n[[services]]\nuse = "postgresql"\nurl_from = "SHOP_DB"');
  const inFull = '[[services]]\nuse = "postgresql"\nport = 45432\nuser = "ada"\ndatabase = "shop"';
  expect(tomlFor(refused, { 'db.js': "connect('postgres://ada:pw@localhost:45432/shop');" })).toBe(inFull);
  const compose = `x-db: &db { image: "postgres:16" }
services:
  admin: { image: dpage/pgadmin4 }
  store:
    <<: *db
    ports: ["127.0.0.1:\${PORT:-45432}:5432"]
    environment: [POSTGRES_USER=ada, POSTGRES_DB=shop]`;
  const saved = { 'compose.yaml': Buffer.from(`\uFEFF${compose.replaceAll('\n', '\r\n')}`, 'utf16le') };
  expect(tomlFor({ message: 'getaddrinfo EAI_AGAIN store' }, saved)).toBe(inFull);
  expect(
    explain({ message: 'getaddrinfo EAI_AGAIN store' }, { files: { 'compose.yaml': '{[' } }).environment,
  ).toContain('the network');

  const root = createFolder({ 'my api/alembic.ini': '', 'site/manage.py': '', 'site/alembic.ini': '' });
  expect(guessSetup(root, 'my api')).toEqual(["cd 'my api' && alembic upgrade head"]);
  expect(guessSetup(root, 'site')).toEqual([]);
});

test('is sure of a refusal only where the code cannot be at fault', async () => {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  const refused = { message: `connect ECONNREFUSED 127.0.0.1:${port}` };
  const viaClient = { ...refused, frames: ['node_modules/pg-pool/index.js'] };
  onTestFinished(() => void server.close());
  if (process.platform === 'linux') {
    expect(explain(refused)).toMatchObject({ remedy: { command: `ghost allow port ${port}` } });
    expect([explain(refused).isClaim, explain(viaClient).isClaim].some(Boolean)).toBe(false);
  }
  await new Promise((done) => server.close(done));
  expect(explain(refused).environment).toBeUndefined();
  expect(explain(viaClient).isClaim).toBe(true);
  expect(explain({ message: '<urlopen error [Errno 111] Connection refused>' }).isClaim).toBe(true);

  const project = projectOf({ '.env': `DATABASE_URL=postgres://localhost:${port}/shop` });
  const shell = { XDG_CONFIG_HOME: createFolder() };
  expect(explain(refused, { project, shell }).isClaim).toBeUndefined();
  await saveGrants(project.root, shell, { envFiles: [], ports: [port - 1] });
  expect(explain(refused, { project, shell }).isClaim).toBe(true);

  const usual = { message: 'dial tcp 127.0.0.1:5432: connect: connection refused' };
  const config = { services: [{ use: 'postgresql', port: 5433 }] };
  expect(explain(usual).isClaim).toBeUndefined();
  expect(explain({ ...usual, assertion: true }).isClaim).toBe(true);
  expect(explain(usual, { config }).isClaim).toBe(true);
  expect(explain({ message: 'getaddrinfo EAI_AGAIN redis.shop.test' }).environment).toContain('the network');
  const noTable = { message: 'relation "carts" does not exist' };
  expect(explain(noTable, { config })).toMatchObject({
    isClaim: true,
    environment: expect.stringContaining('setup ='),
  });
  expect(explain(noTable).environment).toBeUndefined();
});

test('claims a failure for a made-up setting or a variable of the shell only if it names one', () => {
  const files = { '.env': 'MODE=dev\nAPI_KEY=walrus-narwhal\n', 'a.js': 'new URL(process.env.SHOP_URL);' };
  const shell = { SHOP_URL: 'https://shop.test', USER: 'ada', GHOST_SANDBOX_ENV: 'OTHER' };
  const commandFor = (error) => {
    const { remedy, isClaim } = explain(error, { files, shell });
    return isClaim && remedy.command;
  };
  expect(commandFor({ message: 'API_KEY is not valid' })).toBe('ghost allow env');
  expect(commandFor({ message: '1 validation error for Settings\napi_key\n  Value error' })).toBe(
    'ghost allow env',
  );
  expect(commandFor({ type: 'KeyError', message: "'SHOP_URL'" })).toBe(
    'export GHOST_SANDBOX_ENV=OTHER,SHOP_URL',
  );
  expect(commandFor({ message: 'Invalid URL', frames: ['a.js'] })).toBe(
    'export GHOST_SANDBOX_ENV=OTHER,SHOP_URL',
  );
  for (const message of [
    'MODE is required',
    'UNSET_NAME is required',
    'USER not found',
    'api_key is not defined',
  ])
    expect(commandFor({ message }), message).toBeUndefined();
});

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { saveGrants } from '../../src/project/grants.js';
import { none } from '../../src/sandbox/none.js';
import { isolating, setUps } from '../sandbox/boxes.js';
import { writeFiles } from '../support/folder.js';
import { commitAll } from '../support/git.js';
import { freePort, hasServers, listen, openServices, talk } from './support.js';

const usual = { backEnd: isolating[0] };
const withOwnLoopback = setUps.filter(({ backEnd }) => backEnd.mounts);
const allow = ({ root, variables }, ports) => saveGrants(root, variables.user, { envFiles: [], ports });

/** Answers each line with all the lines that it has had. */
const notebook = `
  const notes = [];
  require('net').createServer((socket) => socket.on('error', () => {}).on('data', (line) => {
    if (String(line) === 'die') process.exit(3);
    socket.end(String(notes.push(line) && notes));
  })).listen(process.env.PORT, '127.0.0.1');`;

test.runIf(hasServers).each(setUps.filter(({ view, backEnd }) => !view || backEnd === isolating[0]))(
  'under $title, each run has servers of its own, as setup left them',
  async (setUp) => {
    const [pgPort, redisPort] = [await freePort(), await freePort()];
    const { run, setups } = openServices(
      setUp,
      { 'schema.sql': "create table people (name text primary key); insert into people values ('ann');" },
      {
        tests: {
          setup: `psql -q -f schema.sql && redis-cli -p ${redisPort} -a pw --no-auth-warning set visits 10`,
        },
        services: [
          { use: 'postgresql', port: pgPort, user: 'shop', database: 'store', url_from: 'SHOP_URL' },
          { use: 'redis', port: redisPort, password: 'pw', url_from: 'CACHE_URL' },
        ],
      },
    );
    const script = `
      psql -qAt "$SHOP_URL" -c "insert into people values ('bob')" -c 'create database copy' \
        -c 'select current_user, current_database(), count(*) from people'
      redis-cli -p ${redisPort} -a pw --no-auth-warning incr visits`;

    const expected = 'shop|store|2\n11';
    expect(await Promise.all([run(script), run(script)])).toEqual([expected, expected]);
    expect(setups()).toBe(1);
  },
);

test.each(setUps)('under $title, the tests get the files that setup made', async (setUp) => {
  const setup = `mkdir -p out/empty node_modules/.client && cat schema.txt > node_modules/.client/index.js
    printf '#!/bin/sh\\necho built' > out/tool && chmod +x out/tool && echo changed > old.txt`;
  const { run, project } = openServices(
    setUp,
    { 'schema.txt': 'v1\n', 'old.txt': 'old' },
    { tests: { setup } },
  );

  const script = 'cat node_modules/.client/index.js old.txt; out/tool; ls out; echo spoilt > old.txt';
  for (const _ of [1, 2]) expect(await run(script)).toBe('v1\nchanged\nbuilt\nempty\ntool');
  expect(existsSync(join(project.root, 'out'))).toBe(false);
});

test.each(withOwnLoopback)(
  'under $title, setup runs again only if what it read has changed',
  async (setUp) => {
    const files = { 'steps/1.txt': 'a', 'model.py': 'print("m", end="")', 'route.py': 'x = 0' };
    const setup = "cat steps/* > made.txt && python3 -c 'import model' >> made.txt";
    const { run, project, setups } = openServices(setUp, files, { tests: { setup } });
    const made = (purpose) => run('cat made.txt', purpose);
    expect(await made()).toBe('am');
    await made();
    const before = setups();

    writeFiles(project.root, { 'route.py': 'x = 1' });
    expect([await made(), setups()]).toEqual(['am', before]);

    writeFiles(project.root, { 'steps/2.txt': 'b' });
    expect(await made()).toBe('abm');
    writeFiles(project.root, { 'model.py': 'print("n", end="")' });
    expect(await made()).toBe('abn');

    writeFiles(project.root, { 'steps/2.txt': 'c' });
    expect(await made()).toBe('acn');

    const layer = new Map([['steps/1.txt', 'old']]);
    expect(await made({ layer, asWritten: true })).toBe('oldcn');
    expect(await made({ layer })).toBe('acn');

    project.config.tests.setup = 'echo other > made.txt';
    expect(await made()).toBe('other');
  },
);

test('a setup that fails gives its output, and is tried again once its file is mended', async () => {
  const { run, project } = openServices(
    usual,
    { 'migrate.sh': 'echo no such table; exit 3' },
    { tests: { setup: 'sh migrate.sh' } },
  );
  await expect(run(':')).rejects.toMatchObject({
    code: 'setup-failed',
    message: expect.stringMatching(/`sh migrate.sh` failed with status 3.*\nno such table\nMend/),
  });
  writeFiles(project.root, { 'migrate.sh': ':' });
  expect(await run('echo ran')).toBe('ran');
});

describe('a service with a command', () => {
  test('starts afresh for each run, follows its source, and is seeded each time', async () => {
    const port = await freePort();
    const { run, project } = openServices(
      usual,
      { 'notebook.cjs': notebook },
      { tests: { setup: talk(port, 'seed') }, services: [{ command: 'node notebook.cjs', port }] },
    );
    expect([await run(talk(port, 'one')), await run(talk(port, 'two'))]).toEqual(['seed,one', 'seed,two']);

    expect(await run(talk(port, 'call'), { isWorker: true })).toBe('ECONNREFUSED');

    writeFiles(project.root, { 'notebook.cjs': notebook.replace('[]', "['new']") });
    expect(await run(talk(port, 'three'))).toBe('new,seed,three');
  });

  test('says why it did not come up, or died', async () => {
    const port = await freePort();
    const start = (command) =>
      openServices(
        usual,
        { 'notebook.cjs': notebook },
        { tests: { timeout_seconds: 1 }, services: [{ command, port }] },
      );
    const failure = (pattern) => ({ code: 'service-failed', message: expect.stringMatching(pattern) });

    await Promise.all([
      expect(start('no-such-server').run(':')).rejects.toMatchObject(failure(/status 127.*\n.*not found/)),
      expect(start('echo hello; sleep 100').run(':')).rejects.toMatchObject(
        failure(/did not open port.*\nhello/),
      ),
    ]);
    const { run, project } = start('exec node notebook.cjs');
    project.config.tests.timeout_seconds = 15;
    await expect(run(talk(port, 'die'))).rejects.toMatchObject(
      failure(/stopped while it was in use.\n.*status 3/),
    );
  });
});

describe.each(isolating.filter(({ mounts }) => mounts))('a port of the host, under $name', (backEnd) => {
  test('is reached only once allowed, only as written, and never by setup', async () => {
    const { port } = await listen((socket) => socket.end('host'));
    const other = await listen((socket) => socket.end('other'));
    const setup = `${talk(port, 'setup')} > made.txt`;
    const { run, project, services, said } = openServices({ backEnd }, {}, { tests: { setup } });
    const asWritten = { asWritten: true };
    await allow(project, [port]);

    const script = `cat made.txt; ${talk(port, 'hi')}; ${talk(other.port, 'hi')}`;
    expect(await run(script, asWritten)).toBe('ECONNREFUSED\nhost\nECONNREFUSED');
    expect(said).toContainEqual(expect.stringContaining('will write to whatever is there'));
    expect(await run(talk(port, 'hi'))).toBe('ECONNREFUSED');
    expect((await services.prepare({ ...asWritten, isWorker: true })).hostPorts).toEqual([]);

    await allow(project, []);
    expect(await run(talk(port, 'hi'), asWritten)).toBe('ECONNREFUSED');
  });

  test('gives way to a service with the same port, which compose names also lead to', async () => {
    const { port } = await listen((socket) => socket.end('host'));
    const { run, project } = openServices(
      { backEnd },
      { 'notebook.cjs': notebook, '.env': `NOTES_URL=tcp://notes:${port}` },
      { services: [{ command: 'node notebook.cjs', url_from: 'NOTES_URL' }] },
    );
    commitAll(project.root);
    await allow(project, [port]);
    const output = await run(`echo $NOTES_URL; ${talk(port, 'private', 'notes')}`, { asWritten: true });
    expect(output).toBe(`tcp://127.0.0.1:${port}\nprivate`);
  });
});

describe('without the sandbox', () => {
  test('a service whose port is taken is refused', async () => {
    const { port } = await listen((socket) => socket.end());
    const { run } = openServices({ backEnd: none }, {}, { services: [{ command: 'sleep 100', port }] });
    await expect(run(':')).rejects.toThrow(`Port ${port} of this machine is in use`);
  });

  test('a setup that could reach a real database is refused', async () => {
    const files = { '.env': `DATABASE_URL=postgres://127.0.0.1:${await freePort()}/shop` };
    const { run, setups } = openServices({ backEnd: none }, files, { tests: { setup: ':' } });
    await expect(run(':')).rejects.toThrow("could change this project's real database");
    expect(setups()).toBe(0);
  });
});

import { EventEmitter, once } from 'node:events';
import { chmodSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test, vi } from 'vitest';
import { shipped } from '../../src/project/shipped.js';
import { listTree } from '../../src/sandbox/process/tree.js';
import { backEnds } from '../sandbox/boxes.js';
import { createFolder } from '../support/folder.js';
import { createProject, eventsOf } from '../support/ghost.js';
import { commitAll } from '../support/git.js';
import { freePort, hasServers, listen } from './support.js';

const onlyChecks = '[watcher]\nwrite_tests = false\n[notify]\ndesktop = false\n';
const isLinux = process.platform === 'linux';

const store = `import os
import subprocess


def query(sql: str) -> str:
    return subprocess.check_output(["psql", "-qAt", os.environ["DATABASE_URL"], "-c", sql], text=True).strip()


def hire(name: str) -> int:
    query(f"insert into staff (name) values ('{name}')")
    return int(query("select count(*) from staff"))
`;

const shop = (port) => ({
  'ghost.toml': `${onlyChecks}[tests]\nsetup = "python migrate.py"\n[[services]]\nuse = "postgresql"\n`,
  '.env': `DATABASE_URL=postgres://shop:pw@db:${port}/shop\n`,
  'pytest.ini': '[pytest]\npythonpath = .\n',
  'store.py': store,
  'migrate.py':
    'import subprocess\n\nfrom schema import TABLES\n\nsubprocess.run(["psql", "-qc", TABLES], check=True)\n',
  'schema.py': 'TABLES = "create table staff (name text primary key)"\n',
  'tests/test_store.py': 'from store import hire\n\n\ndef test_first_hire():\n    assert hire("ann") == 1\n',
});

function isAlive(pid) {
  try {
    return !/^State:\s+Z/m.test(readFileSync(`/proc/${pid}/status`, 'utf8'));
  } catch {
    return false;
  }
}

describe.runIf(hasServers && isLinux)('with a private PostgreSQL', () => {
  test('watch starts each run from the migrated data, follows the migration, and leaves no server', async () => {
    const project = await createProject(shop(await freePort()));
    commitAll(project.root);
    const ghost = await project.watch({ env: { TMPDIR: createFolder() } });
    const checked = async (file, text) => {
      await project.save(file, text);
      return ghost.next('checked', (event) => event.file === file);
    };

    expect(await checked('store.py', store.replace('count(*)', 'count(name)'))).toMatchObject({ passed: 1 });
    expect(await checked('store.py', store.replace('count(*)', 'count(*) + 1'))).toMatchObject({ failed: 1 });
    expect(await ghost.next('finding')).toMatchObject({ verdict: 'bug', symbol: 'hire' });

    await project.save('schema.py', 'TABLES = "create tabel staff"\n');
    await project.save('store.py', store);
    expect(await ghost.next('error')).toMatchObject({
      code: 'setup-failed',
      message: expect.stringContaining('syntax error at or near "tabel"'),
    });

    await project.save('schema.py', 'TABLES = "create table staff (name text, role text)"\n');
    expect(await checked('store.py', store.replace('count(*)', 'count(role) + 1'))).toMatchObject({
      passed: 1,
    });
    expect(eventsOf(ghost, 'finding')).toHaveLength(1);

    const tree = await vi.waitFor(
      async () => {
        const pids = (await listTree(ghost.pid)).map(({ pid }) => pid);
        expect(pids.map((pid) => readlinkSync(`/proc/${pid}/exe`)).join()).toContain('postgres');
        return pids;
      },
      { timeout: 60_000, interval: 100 },
    );
    await ghost.stop('SIGKILL');
    await vi.waitFor(() => expect(tree.filter(isAlive)).toEqual([]), { timeout: 60_000, interval: 100 });
  });

  test('check exits with 2, and finds no bug, if the setup fails or the server is not installed', async () => {
    const project = await createProject({ ...shop(await freePort()), 'schema.py': 'TABLES = "nonsense"\n' });
    const run = await project.run(['check', 'store.py']);
    expect([run.code, eventsOf(run, 'finding')]).toEqual([2, []]);
    expect(eventsOf(run, 'error')).toMatchObject([{ code: 'setup-failed' }]);

    const hide = 'mount -t tmpfs none /usr/lib/postgresql; exec "$@"';
    const ghost = [process.execPath, shipped('cli/main.js'), 'check', 'store.py'];
    const missing = await execa('unshare', ['-Urm', 'sh', '-ec', hide, 'sh', ...ghost], {
      cwd: project.root,
      reject: false,
      all: true,
    });
    expect([missing.exitCode, missing.all]).toEqual([2, expect.stringContaining('apt install postgresql')]);
  });

  test.runIf(process.getuid() === 0).each(backEnds)(
    'works under $name for a user who is not root',
    async ({ name }) => {
      const [pgPort, redisPort] = [await freePort(), await freePort()];
      const home = createFolder({
        'tmp/.keep': '',
        'app/package.json': '{ "type": "module", "scripts": { "test": "node --test" } }',
        'app/ghost.toml': `[tests]\nsetup = "psql -qc 'create table t as select 7'"\n[[services]]\nuse = "postgresql"\nport = ${pgPort}\n[[services]]\nuse = "redis"\nport = ${redisPort}\n`,
        'app/db.test.js': `
        import assert from 'node:assert';
        import { execSync } from 'node:child_process';
        import test from 'node:test';
        test('reads', () => assert.equal(execSync('psql -Atc "table t"; redis-cli -p ${redisPort} incr n'), '7\\n1\\n'));`,
      });
      // The checkout may be in root's home.
      const checkout = createFolder();
      chmodSync(checkout, 0o755);
      const view = ['unshare', '-m', 'sh', '-ec', 'mount --rbind "$1" "$2"; shift 2; exec "$@"', 'sh'];
      // In a namespace it even works for one who is not in /etc/passwd.
      const user = name === 'none' ? 65_534 : 1234;
      await execa('chown', ['-R', `${user}:${user}`, home]);
      const asUser = ['setpriv', `--reuid=${user}`, `--regid=${user}`, '--clear-groups'];
      const ghost = [process.execPath, join(checkout, 'dist/cli/main.js'), 'check', 'db.test.js'];
      const [file, ...args] = [...view, shipped('..'), checkout, ...asUser, ...ghost];
      const { all } = await execa(file, args, {
        cwd: join(home, 'app'),
        extendEnv: false,
        env: { PATH: '/usr/bin:/bin', GHOST_SANDBOX: name, HOME: home, TMPDIR: join(home, 'tmp') },
        all: true,
      });
      expect(all).toContain('1 passed');
      expect(readdirSync(join(home, 'tmp')).filter((entry) => entry.startsWith('ghost-box'))).toEqual([]);
    },
  );
});

/** Stands for a database with one fixed row: it notes a run that begins beside another, or that never cleans up. */
async function sharedDatabase() {
  const database = Object.assign(new EventEmitter(), { runs: 0, faults: [], isTaken: false });
  const { port, close } = await listen((socket) => {
    if (database.isTaken) database.faults.push('two runs at once');
    database.isTaken = true;
    database.runs++;
    database.emit('begun');
    let hasCleanedUp = false;
    socket.on('data', () => {
      hasCleanedUp = true;
      database.isTaken = false;
      socket.end('ok');
    });
    socket.on('close', () => hasCleanedUp || database.faults.push('a run was cut short'));
  });
  const project = await createProject({
    'ghost.toml': onlyChecks,
    'pytest.ini': '[pytest]\npythonpath = .\n',
    'age.py': 'def is_adult(age: int) -> bool:\n    return age >= 18\n',
    'tests/test_age.py': `import socket
import time

import pytest

from age import is_adult


@pytest.fixture
def row():
    with socket.create_connection(("127.0.0.1", ${port})) as connection:
        time.sleep(1)
        yield 18
        connection.sendall(b"delete")
        assert connection.recv(2) == b"ok"


def test_comes_of_age(row):
    assert is_adult(row)
`,
  });
  commitAll(project.root);
  return { database, project, port, close };
}

const isAdult = (condition) => `def is_adult(age: int) -> bool:\n    return ${condition}\n`;

describe.runIf(isLinux)('with a database of the host', () => {
  test.each([
    ['an allowed port', []],
    ['no sandbox', ['--no-sandbox']],
  ])("under %s, the judge's runs take turns, and a newer save lets one finish", async (_, args) => {
    const { database, project, port } = await sharedDatabase();
    if (args.length === 0) await project.run(['allow', 'port', String(port)]);
    const ghost = await project.watch({ args });

    const begun = once(database, 'begun');
    await project.save('age.py', isAdult('18 <= age'));
    await begun;
    await project.save('age.py', isAdult('age > 18'));

    expect(await ghost.next('finding')).toMatchObject({ verdict: 'bug', symbol: 'is_adult' });
    expect(database.runs).toBeGreaterThanOrEqual(4);
    expect(database.faults).toEqual([]);
    if (args.length > 0) return;

    await ghost.next('idle');
    await project.run(['allow', '--revoke']);
    const runs = database.runs;
    await project.save('age.py', isAdult('age > 17'));
    await ghost.next('finding', ({ verdict }) => verdict === 'environment');
    expect(database.runs).toBe(runs);
    expect(eventsOf(ghost, 'notice').filter(({ message }) => message.includes('will write'))).toHaveLength(1);
  });

  test('two Ghosts take turns, generate stays away, and a server that is down is no bug', async () => {
    const { database, project, port, close } = await sharedDatabase();
    await project.run(['allow', 'port', String(port)]);

    const both = await Promise.all([1, 2].map(() => project.run(['check', 'tests/test_age.py'])));
    expect(both.map(({ code }) => code)).toEqual([0, 0]);
    expect([database.runs, database.faults]).toEqual([2, []]);

    const generated = await project.run(['generate', 'age.py']);
    expect(eventsOf(generated, 'checked')).toMatchObject([{ passed: 1 }]);
    expect(database.runs).toBe(3);

    await close();
    const run = await project.run(['check', 'tests/test_age.py']);
    expect([run.code, eventsOf(run, 'finding')]).toEqual([2, []]);
    expect(eventsOf(run, 'error')[0].message).toContain('nothing listens there');
  });
});

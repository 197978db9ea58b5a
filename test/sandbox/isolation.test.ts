import { once } from 'node:events';
import { chmodSync, existsSync, readFileSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createFolder } from '../support/folder.js';
import { isolating, node, open, readInside, shell } from './boxes.js';

async function listen(...address) {
  const server = createServer((socket) => socket.end()).listen(...address);
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  return server.address();
}

describe.each(isolating)('$name', (backEnd) => {
  test('shows a toolchain in home read-only, through its links, and nothing else there', async () => {
    const home = createFolder({
      'code/app/a.txt': 'a',
      'code/other/b.txt': 'other project',
      'diary/today.txt': 'diary',
      '.ssh/id': 'key',
      '.tools/v1.2/bin/tool': '#!/bin/sh\necho works',
      '.tools/v1.2/.env': 'token',
      '.local/bin/.keep': '',
      'venvs/app/pyvenv.cfg': 'venv',
      'fixtures/data.txt': 'data',
    });
    const at = (path) => join(home, path);
    chmodSync(at('.tools/v1.2/bin/tool'), 0o755);
    symlinkSync('v1.2', at('.tools/current'));
    symlinkSync('../../.tools/current/bin/tool', at('.local/bin/tool'));
    symlinkSync(at('venvs/app'), at('code/app/.venv'));
    symlinkSync(at('diary'), at('code/app/venv'));
    symlinkSync(at('.ssh/id'), at('code/app/key'));
    const wanted = ['.local/bin/tool', '.tools/current', 'code/app/.venv', 'missing'];
    const readable = [...wanted, '.', '..', '.ssh', 'code/app/venv', 'code/app/key'].map(at);
    const variables = { HOME: home, GHOST_SANDBOX_READ: '~/fixtures' };
    const box = await open({ backEnd }, { root: at('code/app'), readable }, variables);

    const hidden = [at('.ssh/id'), at('diary/today.txt'), at('code/other/b.txt'), 'venv/today.txt', 'key'];
    const expected = {
      ...Object.fromEntries(hidden.map((path) => [path, null])),
      '.venv/pyvenv.cfg': 'venv',
      [at('fixtures/data.txt')]: 'data',
    };
    expect(await readInside(box, Object.keys(expected))).toEqual(expected);

    const script = `exec 2>/dev/null; cd "$1"; .local/bin/tool || "$1/.local/bin/tool"; cat .tools/current/.env
      echo x > litter; echo x > fixtures/data.txt; echo x > .tools/current/new`;
    const { output } = await shell(box, script, { args: [home] }).exit;
    expect(output).toContain(`the sandbox hides "${at('diary')}"`);
    expect(output).toMatch(/\nworks\n$/);
    expect([at('litter'), at('.tools/v1.2/new')].filter((path) => existsSync(path))).toEqual([]);
    expect(readFileSync(at('fixtures/data.txt'), 'utf8')).toBe('data');
  });

  test("has a working loopback that does not lead to the machine's listeners", async () => {
    const { port } = await listen(0, '127.0.0.1');
    const socket = await listen(join(createFolder(), 'service.sock'));
    const program = `
      const net = require('net');
      const reach = (...to) => new Promise((done) => net.connect(...to, () => done(true)).on('error', () => done(false)));
      (async () => {
        const outside = [await reach(Number(process.argv[1]), '127.0.0.1'), await reach(process.argv[2])];
        const own = net.createServer().listen(0, '127.0.0.1', async () => {
          console.log(JSON.stringify({ outside, own: await reach(own.address().port, '127.0.0.1') }));
          process.exit();
        });
      })();`;
    const box = await open({ backEnd }, { root: createFolder() });
    const { output } = await node(box, program, { args: [String(port), socket] }).exit;
    expect(JSON.parse(output)).toEqual({ outside: [false, false], own: true });
  });

  test.runIf(backEnd.mounts)(
    'has no capability, other process, other interface or writable system',
    async () => {
      const name = `ghost-test-${process.pid}`;
      const box = await open({ backEnd }, { root: createFolder() }, { GHOST_SANDBOX_DISK_MB: '2' });
      const script = `
      id -u; grep -E '^(Cap|NoNewPrivs)' /proc/self/status | cut -f2 | sort -u; echo /proc/[0-9]* | wc -w
      tail -n +3 /proc/net/dev | cut -d: -f1 | tr -d ' '
      for path in /usr /etc /proc/sys/kernel/core_pattern; do test -w $path && echo writable $path; done
      for path in /run /var/run /mnt; do test -d $path/. && ls $path; done; test -s /etc/shadow -a -r /etc/shadow && echo shadow
      echo x > /dev/shm/$1; echo x > /tmp/$1`;
      const { output } = await shell(box, script, { args: [name] }).exit;
      const [uid, capabilities, noNewPrivileges, processes, ...rest] = output.trim().split('\n');
      expect([Number(uid), Number(capabilities), noNewPrivileges]).toEqual([process.getuid(), 0, '1']);
      expect(Number(processes)).toBeLessThan(6);
      expect(
        rest.filter((line) => !/^(tunl|sit|gre|gretap|erspan|ip6?_vti|ip6tnl|ip6gre)0$/.test(line)),
      ).toEqual(['lo']);
      expect([`/dev/shm/${name}`, `/tmp/${name}`].filter((path) => existsSync(path))).toEqual([]);

      const filling = await shell(box, 'head -c 3000000 /dev/urandom > /tmp/big && sleep 100').exit;
      expect(filling.output).toMatch(/No space left|GHOST_SANDBOX_DISK_MB/);
    },
  );

  test('hides the credentials of a home that is the project', async () => {
    const home = createFolder({ '.ssh/id': 'key', '.pgpass': 'password', 'script.py': 'code' });
    const box = await open({ backEnd }, { root: home }, { HOME: home });
    const expected = { '.ssh/id': null, '.pgpass': '', 'script.py': 'code' };
    expect(await readInside(box, Object.keys(expected))).toEqual(expected);
  });
});

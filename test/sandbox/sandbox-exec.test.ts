import { once } from 'node:events';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { listTreeWithPs } from '../../src/sandbox/process/tree.js';
import { listeningPorts, writeProfile } from '../../src/sandbox/sandbox-exec.js';

test('the profile denies by default, writes only to throwaway folders and quotes no path', () => {
  const root = '/Users/ada/a") (allow default) ("';
  const context = {
    root,
    scratch: '/private/tmp/box/scratch',
    copy: { path: '/private/tmp/copy/app', dependencies: ['node_modules'] },
    shown: { paths: ['/Users/ada/.nvm'], hidden: ['/Users/ada/.nvm/.env'] },
  };
  const { text, parameters } = writeProfile(context, '/private/tmp/box/1', [5432]);
  const pathsOf = (action) =>
    [...text.matchAll(/^\((.+) \(subpath \(param "P(\d+)"\)\)\)$/gm)]
      .filter(([, rule]) => action.test(rule))
      .map(([, , index]) => parameters[index]);

  expect(text).toContain('(version 1)\n(deny default)');
  expect(text).not.toContain('/Users');
  expect(text.split('(').length).toBe(text.split(')').length);
  expect(pathsOf(/^allow.*file-write/)).toEqual([context.scratch, '/private/tmp/box/1', context.copy.path]);
  expect(pathsOf(/^deny/)).toEqual([root, '/Users/ada/.nvm/.env']);
  expect(pathsOf(/^allow.*file-read/)).toEqual(
    expect.arrayContaining(['/Users/ada/.nvm', `${root}/node_modules`]),
  );
  expect(text.trimEnd().split('\n').at(-1)).toBe('(deny network-outbound (remote ip "localhost:5432"))');
});

test("the profile opens a run's own ports, and shared memory only to servers", () => {
  const context = { root: '/app', scratch: '/scratch', shown: { paths: [], hidden: [] } };
  const { text } = writeProfile({ ...context, loopback: { ports: [5432] } }, '/1', [5432, 6379]);
  expect(text.match(/deny network-outbound.*:\d+/g)).toEqual([expect.stringContaining('6379')]);
  expect(text).not.toContain('ipc-sysv');
  expect(writeProfile({ ...context, forServers: true }, '/1', []).text).toContain('(allow ipc-sysv-shm');
});

test("finds the ports that the machine's services listen on", () => {
  const netstat = `Active Internet connections (including servers)
Proto Recv-Q Send-Q  Local Address          Foreign Address        (state)
tcp4       0      0  127.0.0.1.52011        127.0.0.1.5432         ESTABLISHED
tcp4       0      0  127.0.0.1.5432         *.*                    LISTEN
tcp6       0      0  ::1.5432               *.*                    LISTEN
tcp46      0      0  *.6379                 *.*                    LISTEN`;
  expect(listeningPorts(netstat)).toEqual([5432, 6379]);
});

test('measures a tree, orphans included, with ps alone', async () => {
  const leader = execa('sh', ['-c', '(sleep 100 &); sleep 100 & echo; wait'], {
    detached: true,
    reject: false,
  });
  onTestFinished(() => void process.kill(-leader.pid, 'SIGKILL'));
  await once(leader.stdout, 'data');
  const tree = await listTreeWithPs(leader.pid);
  expect(tree).toHaveLength(3);
  expect(tree.find(({ pid }) => pid === leader.pid).bytes).toBeGreaterThan(0);
});

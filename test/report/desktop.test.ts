import { chmodSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { checkNotifier, createNotifier, openDesktop } from '../../src/report/desktop/desktop.js';
import { createFolder, projectOf } from '../support/folder.js';
import { bug, changed } from './events.js';
import { play } from './play.js';

const awkward = `-h <b>"a" & 'b'</b> ‘c’ \\n $(d) größe`;

/** Stand-ins for the system's tools, which record their arguments. */
function installTools(names, script = `printf '%s\\0' "$@" > "$0.$$.call"`) {
  const folder = createFolder(Object.fromEntries(names.map((name) => [name, `#!/bin/sh\n${script}\n`])));
  for (const name of names) chmodSync(join(folder, name), 0o755);
  const calls = () =>
    readdirSync(folder)
      .filter((name) => name.endsWith('.call'))
      .map((name) => readFileSync(join(folder, name), 'utf8').split('\0').slice(0, -1));
  return { PATH: folder, calls };
}

function desktopWith(script) {
  const { PATH, calls } = installTools(['notify-send', 'osascript'], script);
  const project = projectOf({}, { project: { name: 'shop' } });
  project.variables.user = { PATH };
  const failures = [];
  const titles = () => calls().map((args) => args.at(-2));
  return { desktop: openDesktop(project, (message) => failures.push(message)), titles, failures };
}

const missing = ['xvfb-run', 'dbus-run-session', 'dunst', 'notify-send'].filter(
  (name) => !process.env.PATH.split(delimiter).some((folder) => existsSync(join(folder, name))),
);

test('a real notification server gets the bug, and its text as text', async ({ skip }) => {
  skip(missing.length > 0 && !process.env.CI, `needs ${missing.join(', ')}`);
  const withDunst = fileURLToPath(new URL('with-dunst.sh', import.meta.url));
  const { stdout } = await play([changed, { ...bug, symbol: 'Cart<T>.größe', summary: awkward }], {
    wrapper: ['xvfb-run', '-a', 'dbus-run-session', 'sh', withDunst, 'env', 'LC_ALL=C'],
    env: { WAYLAND_DISPLAY: undefined },
  });
  expect(JSON.parse(stdout).data[0]).toMatchObject([
    {
      appname: { data: 'Ghost' },
      summary: { data: 'Ghost: bug in Cart<T>.größe' },
      body: {
        data: `-h &lt;b&gt;"a" &amp; 'b'&lt;/b&gt; ‘c’ \\n $(d) größe\nsrc/cart.ts:14  ghost findings 3f2a`,
      },
    },
  ]);
});

test('only a bug that was opened just now notifies', async () => {
  const { desktop, titles } = desktopWith();
  for (const verdict of ['changed', 'unsure', 'flaky', 'environment', 'test-mistake', 'bug']) {
    desktop.emit({ ...bug, verdict, symbol: verdict });
  }
  desktop.emit({ ...bug, fresh: false });
  await desktop.close();
  expect(titles()).toEqual(['Ghost: bug in bug']);
});

test('a burst gives three notifications, and one for the rest that are still open', async () => {
  const { desktop, titles } = desktopWith();
  for (const id of 'abcdefghij') desktop.emit({ ...bug, id, symbol: id });
  desktop.emit({ type: 'resolved', id: 'j' });
  await desktop.close();
  expect(titles().sort()).toEqual([
    'Ghost: 6 more bugs in shop',
    'Ghost: bug in a',
    'Ghost: bug in b',
    'Ghost: bug in c',
  ]);
});

test('desktop = false turns notifications off', async () => {
  const { PATH, calls } = installTools(['notify-send', 'osascript']);
  await play([bug], { root: createFolder({ 'ghost.toml': '[notify]\ndesktop = false\n' }), env: { PATH } });
  expect(calls()).toEqual([]);
  await play([bug], { env: { PATH } });
  expect(calls()).toHaveLength(1);
});

test('a tool that fails is only noted, and one that hangs is ended', async () => {
  const { desktop, failures } = desktopWith('echo no bus >&2; exit 1');
  desktop.emit(bug);
  await desktop.close();
  expect(failures).toEqual([expect.stringContaining('failed: no bus')]);

  const { PATH } = installTools(['notify-send'], 'exec /bin/sleep 600');
  await expect(createNotifier({ PATH }, 'linux', 50)({ title: 'a', body: 'b' })).rejects.toThrow(
    'notify-send did not answer',
  );
});

test('macOS gets the text as arguments, never as script', async () => {
  const plain = installTools(['osascript']);
  await createNotifier({ PATH: plain.PATH }, 'darwin')({ title: 'Ghost', body: awkward });
  const [[script, ...values]] = plain.calls();
  expect(readFileSync(script, 'utf8')).toContain('display notification (item 2 of argv)');
  expect(values).toEqual(['Ghost', awkward]);

  const both = installTools(['osascript', 'terminal-notifier']);
  await createNotifier({ PATH: both.PATH }, 'darwin')({ title: 'Ghost', body: awkward });
  expect(both.calls()).toEqual([['-title', '\\Ghost', '-message', `\\${awkward}`]]);
});

test('WSL gets a Windows toast, with the text encoded', async () => {
  const { PATH, calls } = installTools(['powershell.exe', 'notify-send']);
  await createNotifier({ PATH, WSL_DISTRO_NAME: 'Ubuntu' }, 'linux')({ title: 'Ghost', body: awkward });
  const command = Buffer.from(calls()[0].at(-1), 'base64').toString('utf16le');
  const [, ...values] = /\} '([\w+/=]+)' '([\w+/=]+)'$/.exec(command);
  expect(command).toContain('CreateToastNotifier');
  expect(values.map((value) => Buffer.from(value, 'base64').toString())).toEqual(['Ghost', awkward]);
});

test('the check says what is missing, and ignores a relative entry in PATH', () => {
  const { PATH, calls } = installTools(['notify-send']);
  const DBUS_SESSION_BUS_ADDRESS = `unix:path=${PATH}/bus`;
  expect(checkNotifier({ PATH, DBUS_SESSION_BUS_ADDRESS }, 'linux')).toEqual({
    available: true,
    tool: 'notify-send',
  });
  expect(checkNotifier({ PATH }, 'linux').problem).toContain('no desktop session');
  expect(checkNotifier({ PATH: relative('.', PATH) }, 'linux').problem).toContain('Install libnotify');
  expect(calls()).toEqual([]);
});

import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test, vi } from 'vitest';
import { shipped } from '../../src/project/shipped.js';
import { createFolder } from '../support/folder.js';
import { backEnds, isolating, processesNaming } from './boxes.js';

/** A Ghost of its own, which runs one script in a box and prints the exit. */
function ghost(root, script, { readable = [] } = {}) {
  const program = `
    const { chooseSandbox } = await import(process.argv[1]);
    const { root, script, readable } = JSON.parse(process.argv[2]);
    const box = await (await chooseSandbox()).open({ root, readable });
    const running = box.start({ file: '/bin/sh', args: ['-c', script], cwd: box.root, env: {} }, { timeMs: 120000 });
    running.replies.pipe(process.stderr);
    console.log(JSON.stringify(await running.exit));
    await box.close();`;
  const request = JSON.stringify({ root, script, readable });
  return [process.execPath, '--input-type=module', '-e', program, shipped('sandbox/choose.js'), request];
}

async function run([file, ...args], env) {
  return JSON.parse((await execa(file, args, { env })).stdout);
}

test.each(backEnds)(
  'under $name, a killed Ghost leaves no process, and the next one no folder',
  async ({ name }) => {
    const [root, temporary, mark] = [createFolder(), createFolder(), randomUUID()];
    const env = { GHOST_SANDBOX: name, TMPDIR: temporary };
    const [file, ...args] = ghost(root, `(while sleep 1; do : ${mark}; done) & echo started >&3; wait`);
    const killed = execa(file, args, { env, reject: false });
    await once(killed.stderr, 'data');
    killed.kill('SIGKILL');
    await killed;
    await vi.waitFor(() => expect(processesNaming(mark)).toEqual([]), { timeout: 60_000, interval: 100 });
    if (process.platform !== 'linux') return;
    expect(readdirSync(temporary)).not.toEqual([]);
    await run(ghost(root, ':'), { ...env, GHOST_SANDBOX: 'none' });
    expect(readdirSync(temporary)).toEqual([]);
  },
);

const canMount = !(await execa('unshare', ['-Urm', 'true'], { reject: false })).failed;

describe.each(isolating.filter(({ mounts }) => mounts))('$name', ({ name }) => {
  test.runIf(process.getuid() === 0)('works for a user who is not root', async () => {
    const home = createFolder({ 'app/a.txt': 'a', 'tmp/.keep': '' });
    await execa('chown', ['-R', '65534:65534', home]);
    const script = 'id -u; echo b > a.txt; cat a.txt; grep CapEff /proc/self/status; mkdir -p d/e; chmod 0 d';
    // Ghost's own scripts are read after the change of user, and the checkout may be in root's home.
    const view = 'mount --bind "$1" "$2"; shift 2; exec "$@"';
    const checkout = createFolder();
    chmodSync(checkout, 0o755);
    const command = ghost(join(home, 'app'), script).map((word) =>
      word === shipped('sandbox/choose.js') ? join(checkout, 'dist/sandbox/choose.js') : word,
    );
    const asNobody = ['setpriv', '--reuid=65534', '--regid=65534', '--clear-groups'];
    const exit = await run(
      ['unshare', '-m', 'sh', '-ec', view, 'sh', shipped('..'), checkout, ...asNobody, ...command],
      {
        ...{ GHOST_SANDBOX: name, HOME: home, TMPDIR: join(home, 'tmp') },
      },
    );
    expect(exit).toEqual({ status: 'exited', code: 0, output: '65534\nb\nCapEff:\t0000000000000000\n' });
    expect(readFileSync(join(home, 'app/a.txt'), 'utf8')).toBe('a');
    expect(readdirSync(join(home, 'tmp'))).toEqual(['.keep']);
  });

  test.runIf(canMount && existsSync('/usr/src'))('hides a home that lies in a system folder', async () => {
    const home = createFolder({ 'app/a.txt': 'project ', 'diary.txt': 'diary', 'tools/v1/b.txt': 'tool' });
    symlinkSync('v1', join(home, 'tools/current'));
    const script = 'cat a.txt ../diary.txt ../tools/current/b.txt 2>/dev/null';
    const command = ghost('/usr/src/app', script, { readable: ['/usr/src/tools/current'] });
    const mount = 'mount --bind "$1" /usr/src; shift; exec "$@"';
    const exit = await run(['unshare', '-Urm', 'sh', '-ec', mount, 'sh', home, ...command], {
      GHOST_SANDBOX: name,
      HOME: '/usr/src',
    });
    expect(exit.output).toBe('project tool');
  });

  test.runIf(canMount)('shows mounts within the project and a toolchain, and writes to neither', async () => {
    const [root, tools] = [createFolder({ 'data/.keep': '' }), createFolder({ 'a volume/.keep': '' })];
    const volume = createFolder({ 'file.txt': 'mounted ' });
    const mount = `mount --bind "$1" "$2/data"; mount -o bind,noexec,nosuid "$1" "$3/a volume"; shift 3; exec "$@"`;
    const script = `exec 2>/dev/null; cat data/file.txt "${tools}/a volume/file.txt"
      touch data/new && echo project; touch "${tools}/a volume/new" || echo read-only`;
    const command = ghost(root, script, { readable: [tools] });
    const exit = await run(['unshare', '-Urm', 'sh', '-ec', mount, 'sh', volume, root, tools, ...command], {
      GHOST_SANDBOX: name,
    });
    expect(exit.output).toBe('mounted mounted project\nread-only\n');
    expect(existsSync(join(volume, 'new'))).toBe(false);
  });
});

test.runIf(canMount)('refuses, with each reason, where user namespaces are forbidden', async () => {
  // The limit belongs to this namespace alone.
  const forbid = 'echo 0 > /proc/sys/user/max_user_namespaces; exec "$@"';
  const { stderr } = await execa(
    'unshare',
    ['-Ur', 'sh', '-ec', forbid, 'sh', ...ghost(createFolder(), ':')],
    {
      reject: false,
    },
  );
  expect(stderr).toMatch(/none works here\.\n {2}bubblewrap: bwrap.+\n {2}unshare: unshare.+\n/);
  expect(stderr).toContain("code: 'no-sandbox'");
});

import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { createFolder, writeFiles } from '../support/folder.js';
import { backEnds, node, open, processesNaming, readInside, setUps, shell } from './boxes.js';

const snapshot = (root) =>
  readdirSync(root, { recursive: true, withFileTypes: true })
    .map((entry) => [entry.name, entry.isFile() && readFileSync(join(entry.parentPath, entry.name), 'utf8')])
    .sort();

describe.each(setUps)('the view of $title', (setUp) => {
  test('keeps what is written to the build cache, for the next box', async () => {
    const request = { root: createFolder(), cache: createFolder() };
    const [first, second] = [await open(setUp, request), await open(setUp, request)];
    await shell(first, 'echo built > "$1/object"', { args: [first.cache] }).exit;
    await first.close();
    expect((await shell(second, 'cat "$1/object"', { args: [second.cache] }).exit).output).toBe('built\n');
  });

  test('takes writes anywhere in an oddly named project, and keeps none', async () => {
    const root = join(createFolder(), "a,b:c [d] (é) 'f' $g=#h");
    writeFiles(root, { 'src/a.txt': 'a', 'old/b.txt': 'b', 'node_modules/dep/index.js': 'dep' });
    const before = snapshot(root);
    const box = await open(setUp, { root });
    const script = `echo changed > src/a.txt; rm -r old; mkdir old node_modules/.vite-temp
      echo x > node_modules/.vite-temp/config.mjs; echo x > "$HOME/x"; echo x > "$TMPDIR/x"
      cat src/a.txt node_modules/dep/index.js; ls old; echo report > "$1/report"; ln -s /etc/hosts "$1/trap"`;
    expect(await shell(box, `set -e; ${script}`, { args: [box.scratch] }).exit).toEqual({
      status: 'exited',
      code: 0,
      output: 'changed\ndep',
    });
    expect(snapshot(root)).toEqual(before);
    expect(snapshot(box.scratch)).toEqual([['report', 'report\n']]);
    expect(await readInside(box, ['src/a.txt', 'old/b.txt'])).toEqual({ 'src/a.txt': 'a', 'old/b.txt': 'b' });
    expect(box.root === root).toBe(setUp.backEnd.mounts);
    await box.close();
    expect(existsSync(box.scratch)).toBe(false);
  });

  test('keeps its layer through a rename-save, and the next box sees the save', async () => {
    const root = createFolder({ 'src/a.txt': 'saved', 'src/b.txt': 'b', 'node_modules/dep/a.js': 'a' });
    symlinkSync('src', join(root, 'alias'));
    const layer = new Map([
      ['src/a.txt', 'mutant'],
      ['alias/new/c.txt', Buffer.from('c')],
      ['node_modules/dep/b.js', 'b'],
    ]);
    const box = await open(setUp, { root, layer });
    const running = shell(
      box,
      'echo >&3; read _; cat src/a.txt alias/b.txt src/new/c.txt node_modules/dep/*',
    );
    await once(running.replies, 'data');
    writeFileSync(join(root, 'src/a.tmp'), 'again');
    renameSync(join(root, 'src/a.tmp'), join(root, 'src/a.txt'));
    running.input.end('\n');
    expect((await running.exit).output).toBe('mutantbcab');
    await box.close();

    const expected = { 'src/a.txt': 'again', 'src/new/c.txt': null, 'node_modules/dep/b.js': null };
    expect(await readInside(await open(setUp, { root }), Object.keys(expected))).toEqual(expected);
  });

  test("hides the project's secrets and shows their templates", async () => {
    const secrets = [
      '.env',
      '.env.local',
      'packages/api/.ENV.production',
      '.npmrc',
      'ghost.toml',
      'keys/linked',
    ];
    const inState = ['.ghost/logs/ghost.log', '.git/logs/HEAD'];
    const shown = ['.env.example', 'packages/api/.env.local.sample', 'py/.env/lib/a.py', '.git/HEAD'];
    const root = createFolder({
      ...Object.fromEntries([...secrets, ...inState].map((path) => [path, 'token'])),
      ...Object.fromEntries(shown.map((path) => [path, 'plain'])),
      '.git/config': '[core]\n\tbare = false\n[remote "origin"]\n\turl = https://token@example.test/a\n',
    });
    symlinkSync('keys/linked', join(root, '.env.staging'));
    const box = await open(setUp, { root, layer: new Map([['.ghost/candidate', 'tried']]) });
    const expected = {
      ...Object.fromEntries([...secrets, '.env.staging'].map((path) => [path, ''])),
      ...Object.fromEntries(inState.map((path) => [path, null])),
      ...Object.fromEntries(shown.map((path) => [path, 'plain'])),
      '.git/config': '[core]\n\tbare = false\n[extensions]\n',
      '.ghost/candidate': 'tried',
    };
    expect(await readInside(box, Object.keys(expected))).toEqual(expected);
  });

  test.each(['above', 'linked'])('lets Vite write in node_modules when the real one is %s', async (where) => {
    const outer = createFolder({ 'node_modules/dep/index.js': 'console.log("dep")', 'app/a.js': '' });
    const [root, packages] = [join(outer, 'app'), join(outer, 'node_modules')];
    if (where === 'linked') symlinkSync(packages, join(root, 'node_modules'));
    const box = await open(setUp, { root, readable: [packages] });
    const program = 'require("fs").mkdirSync("node_modules/.vite-temp"); require("dep")';
    expect((await node(box, program).exit).output).toBe('dep\n');
    expect(readdirSync(packages)).toEqual(['dep']);
  });

  test("leads a workspace's links to the layer, and finds packages above the project", async () => {
    const outer = createFolder({
      'node_modules/hoisted/index.js': 'module.exports = "hoisted"',
      'app/packages/core/index.js': 'module.exports = "real"',
      'app/node_modules/@app/.keep': '',
    });
    const root = join(outer, 'app');
    symlinkSync('../../packages/core', join(root, 'node_modules/@app/core'));
    const layer = new Map([['packages/core/index.js', 'module.exports = "layer"']]);
    const box = await open(setUp, { root, layer, readable: [join(outer, 'node_modules')] });
    const exit = await node(box, 'console.log(require("@app/core"), require("hoisted"))').exit;
    expect(exit.output).toBe('layer hoisted\n');
  });
});

describe.each(backEnds)('a process under $name', (backEnd) => {
  const openEmpty = (variables) => open({ backEnd }, { root: createFolder() }, variables);
  /** One child stays in the group, and one leaves both the group and the tree. */
  const leaveStrays = `
    const { spawn } = require('child_process');
    const idle = ['-c', 'while sleep 1; do :; done', process.argv[1]];
    spawn('sh', idle, { stdio: 'inherit' }).unref();
    const daemon = spawn('sh', ['-c', 'sh "$@" &', 'sh', ...idle], { stdio: 'ignore', detached: process.platform === 'linux' });
    daemon.on('exit', () => require('fs').writeSync(3, 'started'));`;

  test('gets only the variables meant for it, and a private line', async () => {
    const box = await openEmpty({
      OPENAI_API_KEY: 'secret',
      WANTED: 'yes',
      GHOST_SANDBOX_ENV: 'WANTED, ABSENT',
    });
    const program = `
      const { readFileSync, writeSync } = require('fs');
      writeSync(3, JSON.stringify({ env: process.env, input: readFileSync(0, 'utf8'), nice: require('os').getPriority() }));
      console.error('printed');
      process.exit(3);`;
    const running = node(box, program, { env: { 'odd-name': 'a b\n$c' }, background: true });
    running.input.end('hello');
    expect(await running.exit).toEqual({ status: 'exited', code: 3, output: 'printed\n' });
    const { env, input, nice } = JSON.parse((await running.replies.toArray()).join(''));
    const names = Object.keys(env).filter((name) => !/^(_|SHLVL$|PWD$)/.test(name));
    expect(names.sort()).toEqual(['HOME', 'LANG', 'PATH', 'TMPDIR', 'WANTED', 'odd-name']);
    expect([env['odd-name'], input]).toEqual(['a b\n$c', 'hello']);
    expect(nice).toBeGreaterThanOrEqual(10);
  });

  test.each([
    ['exits', 'exited', ''],
    ['is stopped', 'stopped', 'setInterval(() => {}, 1000)'],
  ])('takes its strays along when it %s', async (_, status, ending) => {
    const mark = randomUUID();
    const running = node(await openEmpty(), leaveStrays + ending, { args: [mark] });
    await once(running.replies, 'data');
    if (ending) {
      // A shell that has forked is listed twice until the child has started its program.
      expect(processesNaming(`done ${mark}`).length).toBeGreaterThanOrEqual(2);
      running.stop();
    }
    expect((await running.exit).status).toBe(status);
    expect(processesNaming(mark)).toEqual([]);
  });

  test('is ended by its time limit, its signal and the closing of its box', async () => {
    const box = await openEmpty();
    const endless = 'trap "" TERM; while :; do :; done';
    expect((await shell(box, endless, { timeMs: 150 }).exit).status).toBe('timed-out');
    expect((await shell(box, endless, { signal: AbortSignal.abort() }).exit).status).toBe('stopped');
    const controller = new AbortController();
    const [aborted, closed] = [{ signal: controller.signal }, {}].map((limits) =>
      shell(box, 'echo >&3; read _', limits),
    );
    await Promise.all([once(aborted.replies, 'data'), once(closed.replies, 'data')]);
    controller.abort();
    expect((await aborted.exit).status).toBe('stopped');
    await box.close();
    expect((await closed.exit).status).toBe('stopped');
    expect((await shell(box, ':').exit).output).toContain('the box is closed');
  });

  test('is ended when it takes too much, and told which limit that was', async () => {
    const box = await openEmpty({
      ...{ GHOST_SANDBOX_MEMORY_MB: '100', GHOST_SANDBOX_PROCESSES: '30' },
      ...{ GHOST_SANDBOX_OUTPUT_MB: '1', GHOST_SANDBOX_DISK_MB: '4' },
    });
    const hog = 'globalThis.kept = Buffer.alloc(6e7, 1); setInterval(() => {}, 1000)';
    const exits = await Promise.all([
      shell(box, 'node -e "$1" & node -e "$1"', { args: [hog] }).exit,
      shell(box, 'for n in $(seq 40); do sleep 100 & done; wait').exit,
      shell(box, 'yes').exit,
    ]);
    exits.push(
      await shell(box, 'head -c 6000000 /dev/urandom > "$1/big"; sleep 100', { args: [box.scratch] }).exit,
    );
    expect(exits.map(({ status, output }) => [status, /GHOST_SANDBOX_(\w+)/.exec(output)?.[1]])).toEqual([
      ['out-of-memory', 'MEMORY_MB'],
      ['out-of-memory', 'PROCESSES'],
      ['too-much-output', 'OUTPUT_MB'],
      ['too-much-output', 'DISK_MB'],
    ]);
    expect(exits[2].output.length).toBeLessThan(70_000);
  });

  test('that cannot start says why, and ignores what it is sent', async () => {
    const box = await openEmpty();
    const running = box.start(
      { file: '/no/such/python', args: [], cwd: box.root, env: {} },
      { timeMs: 60_000 },
    );
    running.input.write('x'.repeat(1_000_000));
    expect(await running.exit).toMatchObject({
      code: 127,
      output: expect.stringContaining('/no/such/python'),
    });
    expect(await shell(box, ':', { args: ['\0'] }).exit).toMatchObject({ status: 'exited', code: 126 });
  });
});

test('refuses a layer that reaches out of the project', async () => {
  const opening = open(setUps[0], { root: createFolder(), layer: new Map([['src/../../out.txt', 'x']]) });
  await expect(opening).rejects.toMatchObject({ code: 'outside-project' });
});

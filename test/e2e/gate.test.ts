import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ghostRoot } from '../../src/project/shipped.js';
import { createProject, eventsOf } from '../support/ghost.js';

async function generate(project) {
  const { testFile } = (await project.run(['generate'])).events.find(({ type }) => type === 'tests');
  return { testFile, tests: project.exists(testFile) ? project.read(testFile) : '' };
}

test("adds only what the person's tests miss: the boundary that lets a mutant live", async () => {
  const project = await createProject({
    'ages.py': 'def is_adult(age: int) -> bool:\n    return age >= 18\n',
    'test_ages.py':
      'from ages import is_adult\n\n\ndef test_adult():\n    assert is_adult(40) is True\n    assert is_adult(17) is False\n',
  });
  expect((await generate(project)).tests.match(/assert .*/g)).toEqual(['assert is_adult(18) is True']);
});

test('pins the day, and keeps nothing that depends on the hash seed', async () => {
  const project = await createProject({
    'moods.py': [
      'import datetime',
      'def year_plus(n: int) -> int:\n    return datetime.date.today().year + n',
      'def bucket(name: str) -> int:\n    return hash(name + "!") % 1000',
      'def double(n: int) -> int:\n    return n * 2\n',
    ].join('\n\n\n'),
  });
  const { tests } = await generate(project);
  expect(tests).toContain('ghost: double');
  expect(tests).toMatch(/clock\.date\.today\.return_value = .*\n.*\n +assert year_plus/);
  expect(tests).not.toContain('bucket(');
});

test('says why one function got no test, where another got some, and says it again', async () => {
  const project = await createProject({
    'exports.py': [
      'import glob, os, tempfile',
      'def clear(suffix: str) -> int:\n    found = glob.glob(tempfile.gettempdir() + "/*" + suffix)\n    for path in found:\n        os.remove(path)\n    return len(found)',
      'def double(n: int) -> int:\n    return n * 2\n',
    ].join('\n\n\n'),
  });
  const { stdout } = await project.run(['generate'], { json: false });
  expect(stdout).toContain(
    '· exports.py  clear  skipped: it uses the file system\n  Take the path as a parameter.\n',
  );
  expect(stdout).toContain('1 kept, 1 symbol skipped');

  const again = await project.run(['generate', '--all']);
  expect(eventsOf(again, 'skipped')).toMatchObject([{ file: 'exports.py', symbol: 'clear', quiet: false }]);
  expect(eventsOf(again, 'summary')).toMatchObject([{ kept: 0, skipped: 1 }]);

  await project.save('limits.py', 'MOST = 5\n');
  const verbose = await project.run(['generate', '--verbose', 'limits.py'], { json: false });
  expect(verbose.stdout).toContain('it defines no function or class\nNothing to write.\n');
});

test('keeps quiet on a save about a function that gets no test', async () => {
  const project = await createProject({ 'ping.py': '' });
  const ghost = await project.watch();
  await project.save(
    'ping.py',
    'import socket\n\n\ndef ping(host: str):\n    return socket.gethostbyname(host)\n',
  );
  expect(await ghost.next('skipped', ({ symbol }) => symbol === 'ping')).toMatchObject({
    reason: expect.stringMatching(/^it uses the network\n./),
    quiet: true,
  });
});

test("gives the compiler's words where the type check refuses a symbol's tests", async () => {
  const project = await createProject({
    'package.json': JSON.stringify({ type: 'module', devDependencies: { vitest: '*', typescript: '*' } }),
    'tsconfig.json': JSON.stringify({
      compilerOptions: { strict: true, module: 'nodenext', types: [], lib: ['es2022'] },
    }),
    'src/sizes.ts': [
      'export function widen(this: { unit: string }, width: number): number {',
      '  return width * 2;',
      '}',
    ].join('\n'),
  });
  symlinkSync(join(ghostRoot, 'node_modules'), join(project.root, 'node_modules'));
  expect(eventsOf(await project.run(['generate']), 'skipped')).toMatchObject([
    { symbol: 'widen', reason: expect.stringMatching(/type check \(TS2684: The 'this' context.*\n./) },
  ]);
});

test("follows the project's formatter, and still knows its tests afterwards", async () => {
  const source = 'export const double = (n: number): number => n * 2;\n';
  const project = await createProject({
    'package.json': JSON.stringify({ type: 'module', devDependencies: { vitest: '*', prettier: '*' } }),
    '.prettierrc': '{ "semi": false, "useTabs": true }',
    'src/double.ts': source,
  });
  symlinkSync(join(ghostRoot, 'node_modules'), join(project.root, 'node_modules'));
  const { testFile, tests } = await generate(project);
  expect(tests).toMatch(/\n\texpect\(double\(\d+\)\)\.toBe\(\d+\)\n/);
  expect(execFileSync('node_modules/.bin/prettier', [testFile], { cwd: project.root }).toString()).toBe(
    tests,
  );

  await project.save('src/double.ts', source.replace('n * 2', 'n * 3'));
  expect((await project.run(['check'])).events).toContainEqual(
    expect.objectContaining({ verdict: 'changed', symbol: 'double' }),
  );
});

test('checks a class through its public methods, and reads a file in a legacy encoding', async () => {
  const source = `export class Till {
  private amounts: number[] = [];
  add(amount: number): this {
    this.amounts.push(amount);
    return this;
  }
  total(): number {
    return this.amounts.reduce((sum, amount) => sum + amount, 0);
  }
}
/** @example shop() // => 'café' */
export const shop = (): string => 'café';
`;
  const { tests } = await generate(
    await createProject({ 'package.json': '{}', 'till.ts': Buffer.from(source, 'latin1') }),
  );
  expect(tests).toMatch(/ghost: Till\.add, observed[\s\S]*?\.total\(\)/);
  expect(tests).not.toContain('amounts');
  expect(tests).toContain("toBe('café')");
});

test('says why nothing is kept when the runner cannot load a module that a worker can', async () => {
  const project = await createProject({
    'package.json': '{}',
    'twice.ts':
      'export default function twice(n: number) {\n  return n * 2;\n}\nif (typeof module === "object") module.exports = Object.assign(twice, { default: twice });\n',
  });
  const { events } = await project.run(['generate']);
  expect(events).toContainEqual({
    type: 'notice',
    message: expect.stringMatching(/^vitest cannot load a test of twice\.ts, .*\n.*framework/),
  });
});

test("a test that the runner's compiler refuses does not cost the others", async () => {
  const project = await createProject({
    'package.json': JSON.stringify({
      devDependencies: { jest: '*' },
      jest: { transform: { js$: './strict.config.cjs' } },
    }),
    // Refuses by file and line, as ts-jest does.
    'strict.config.cjs': `exports.process = (code, path) => {
  const line = code.split('\\n').findIndex((text) => text.includes('expect(halve(')) + 1;
  if (line > 0) throw new Error(path + ':' + line + ':3 - error TS2322');
  return { code };
};`,
    'sums.js': 'exports.double = (n) => n * 2;\nexports.halve = (n) => n / 2;\n',
  });
  symlinkSync(join(ghostRoot, 'node_modules'), join(project.root, 'node_modules'));
  const { tests } = await generate(project);
  expect(new Set(tests.match(/(?<=ghost: )\w+/g))).toEqual(new Set(['double']));
});

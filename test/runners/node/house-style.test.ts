import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { houseStyle } from '../../../src/runners/node/house-style/index.js';
import { projectOf } from '../../support/folder.js';
import { install, runEnvironmentOf } from '../../support/runners.js';

const path = 'test/[id] cart.ghost.test.ts';
const messy = 'import {b} from "./b.js"\nimport {a} from "./a.js"\nif (a) { b( "✔ é\u200b" ) }\n';

async function runEnvironmentWith(files, packages, layer = {}) {
  const project = projectOf({ 'package.json': '{ "type": "module" }', ...files });
  install(project.root, ...packages);
  return runEnvironmentOf(project, path, layer);
}

const withoutProcesses = (runEnvironment) => ({
  ...runEnvironment,
  sandbox: { name: 'none', open: () => expect.unreachable('opened a box') },
});

describe('format', () => {
  test("follows Prettier's configuration, .editorconfig and ignore file, and writes nothing", async () => {
    const runEnvironment = await runEnvironmentWith(
      {
        'packages/shop/package.json': '{ "prettier": { "singleQuote": true, "semi": false } }',
        'packages/shop/old.test.ts': 'saved',
        '.editorconfig': '[*]\nindent_style = tab\n',
        '.prettierignore': 'packages/shop/old.test.ts\n',
      },
      ['prettier'],
    );
    expect(await houseStyle.format(runEnvironment, `packages/shop/${path}`, messy)).toBe(
      "import { b } from './b.js'\nimport { a } from './a.js'\nif (a) {\n\tb('✔ é\u200b')\n}\n",
    );
    expect(await houseStyle.format(runEnvironment, 'packages/shop/old.test.ts', messy)).toBe(messy);
    expect(existsSync(join(runEnvironment.project.root, 'packages/shop/test'))).toBe(false);
    expect(readFileSync(join(runEnvironment.project.root, 'packages/shop/old.test.ts'), 'utf8')).toBe(
      'saved',
    );
  });

  test('lets Biome format and sort imports, but not apply lint fixes or touch what it ignores', async () => {
    const runEnvironment = await runEnvironmentWith(
      {
        'package.json': '{ "devDependencies": { "prettier": "3" } }',
        'biome.jsonc': '// ours\n{ "files": { "includes": ["**", "!old"] } }',
      },
      ['@biomejs', 'prettier'],
    );
    expect(await houseStyle.format(runEnvironment, path, `${messy}let c = 1`)).toBe(
      'import { a } from "./a.js";\nimport { b } from "./b.js";\n\nif (a) {\n\tb("✔ é\u200b");\n}\nlet c = 1;\n',
    );
    expect(await houseStyle.format(runEnvironment, 'old/a.test.ts', messy)).toBe(messy);
  });

  test("uses Prettier where Biome's formatter is off", async () => {
    const runEnvironment = await runEnvironmentWith(
      { 'biome.json': '{ "formatter": { "enabled": false } }', '.prettierrc': 'semi: false' },
      ['@biomejs', 'prettier'],
    );
    expect(await houseStyle.format(runEnvironment, path, messy)).toMatch(
      /^import \{ a \} from "\.\/a\.js"\n/,
    );
  });

  test('keeps the text when the formatter fails, and rejects once aborted', async () => {
    const runEnvironment = await runEnvironmentWith({ 'prettier.config.js': 'throw new Error("no")' }, [
      'prettier',
    ]);
    expect(await houseStyle.format(runEnvironment, path, messy)).toBe(messy);
    const stop = new AbortController();
    const pending = houseStyle.format({ ...runEnvironment, signal: stop.signal }, path, messy);
    stop.abort(new Error('saved again'));
    await expect(pending).rejects.toThrow('saved again');
  });
});

describe('typeErrors', () => {
  const source = 'export const total = (n: number) => n;\nexport const wrong: string = 1;\n';
  const calls = "import { total } from '../src/cart.js';\ntotal(LIMIT + STEP);\ntotal('1');\n";
  const wrongArgument = { line: 3, message: expect.stringMatching(/^TS2345: Argument of type 'string'/) };

  test("reports this file's errors under a solution-style configuration, with its globals and the layer", async () => {
    const runEnvironment = await runEnvironmentWith(
      {
        'tsconfig.json':
          '{ "files": [], "references": [{ "path": "./src" }, { "path": "./tsconfig.app.json" }] }',
        'src/tsconfig.json': '{ "compilerOptions": { "composite": true } }',
        'tsconfig.base.json':
          '{ "compilerOptions": { "strict": true, "module": "nodenext" }, "include": ["test"] }',
        'tsconfig.app.json': `{ // comment
          "extends": "./tsconfig.base.json", "references": [{ "path": "./src" }],
          "compilerOptions": { "composite": true, "declarationMap": true, "rootDir": "test", "outDir": "out", "tsBuildInfoFile": "out/info" } }`,
        'test/env.d.ts': 'declare const LIMIT: number;',
        'test/setup.ts': 'export {};\ndeclare global { const STEP: number }',
        'test/half-typed.ts': 'const = ;',
      },
      ['typescript'],
      { 'src/cart.ts': source },
    );
    expect(await houseStyle.typeErrors(runEnvironment, path, calls)).toEqual([wrongArgument]);
  });

  test('checks JavaScript under checkJs', async () => {
    const files = { 'jsconfig.json': '{ "compilerOptions": { "checkJs": true } }' };
    const runEnvironment = await runEnvironmentWith(files, ['typescript']);
    expect(await houseStyle.typeErrors(runEnvironment, 'a.test.js', "\n\nMath.abs('1');")).toEqual([
      wrongArgument,
    ]);
  });

  test('gives nothing when the checker rejects the configuration', async () => {
    const files = { 'tsconfig.json': '{ "compilerOptions": { "types": ["absent"] } }' };
    expect(
      await houseStyle.typeErrors(await runEnvironmentWith(files, ['typescript']), path, 'export {};'),
    ).toEqual([]);
  });
});

test.each([
  ['tools that are installed but not used', {}, ['prettier', '@biomejs', 'typescript'], path],
  [
    'tools that are not installed',
    { '.prettierrc': '', 'biome.json': '{}', 'tsconfig.json': '{}' },
    [],
    path,
  ],
  [
    'a path that is not included',
    { 'tsconfig.json': '{ "include": ["src"] }', 'tsconfig.base.json': '{}' },
    ['typescript'],
    path,
  ],
  ['an excluded path', { 'tsconfig.json': '{ "exclude": ["**/*.test.ts"] }' }, ['typescript'], path],
  [
    'references in a circle',
    { 'tsconfig.json': '{ "files": [], "references": [{ "path": "." }] }' },
    ['typescript'],
    path,
  ],
  [
    'unchecked JavaScript',
    { 'tsconfig.json': '{ "compilerOptions": { "allowJs": true } }' },
    ['typescript'],
    'a.js',
  ],
])('starts no process for %s', async (_, files, packages, file) => {
  const runEnvironment = withoutProcesses(await runEnvironmentWith(files, packages));
  expect(await houseStyle.format(runEnvironment, file, messy)).toBe(messy);
  expect(await houseStyle.typeErrors(runEnvironment, file, messy)).toEqual([]);
});

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { houseStyle } from '../../../src/languages/javascript/house-style/index.js';
import { projectOf } from '../../support/folder.js';
import { install, workplaceOf } from '../../support/runners.js';

const path = 'test/[id] cart.ghost.test.ts';
const messy = 'import {b} from "./b.js"\nimport {a} from "./a.js"\nif (a) { b( "✔ é\u200b" ) }\n';

async function workplaceWith(files, packages, layer = {}) {
  const project = projectOf({ 'package.json': '{ "type": "module" }', ...files });
  install(project.root, ...packages);
  return workplaceOf(project, path, layer);
}

const withoutProcesses = (workplace) => ({
  ...workplace,
  sandbox: { name: 'none', open: () => expect.unreachable('opened a box') },
});

describe('format', () => {
  test("follows Prettier's configuration, .editorconfig and ignore file, and writes nothing", async () => {
    const workplace = await workplaceWith(
      {
        'packages/shop/package.json': '{ "prettier": { "singleQuote": true, "semi": false } }',
        'packages/shop/old.test.ts': 'saved',
        '.editorconfig': '[*]\nindent_style = tab\n',
        '.prettierignore': 'packages/shop/old.test.ts\n',
      },
      ['prettier'],
    );
    expect(await houseStyle.format(workplace, `packages/shop/${path}`, messy)).toBe(
      "import { b } from './b.js'\nimport { a } from './a.js'\nif (a) {\n\tb('✔ é\u200b')\n}\n",
    );
    expect(await houseStyle.format(workplace, 'packages/shop/old.test.ts', messy)).toBe(messy);
    expect(existsSync(join(workplace.project.root, 'packages/shop/test'))).toBe(false);
    expect(readFileSync(join(workplace.project.root, 'packages/shop/old.test.ts'), 'utf8')).toBe('saved');
  });

  test('lets Biome format and sort imports, but not apply lint fixes or touch what it ignores', async () => {
    const workplace = await workplaceWith(
      {
        'package.json': '{ "devDependencies": { "prettier": "3" } }',
        'biome.jsonc': '// ours\n{ "files": { "includes": ["**", "!old"] } }',
      },
      ['@biomejs', 'prettier'],
    );
    expect(await houseStyle.format(workplace, path, `${messy}let c = 1`)).toBe(
      'import { a } from "./a.js";\nimport { b } from "./b.js";\n\nif (a) {\n\tb("✔ é\u200b");\n}\nlet c = 1;\n',
    );
    expect(await houseStyle.format(workplace, 'old/a.test.ts', messy)).toBe(messy);
  });

  test("uses Prettier where Biome's formatter is off", async () => {
    const workplace = await workplaceWith(
      { 'biome.json': '{ "formatter": { "enabled": false } }', '.prettierrc': 'semi: false' },
      ['@biomejs', 'prettier'],
    );
    expect(await houseStyle.format(workplace, path, messy)).toMatch(/^import \{ a \} from "\.\/a\.js"\n/);
  });

  test('keeps the text when the formatter fails, and rejects once aborted', async () => {
    const workplace = await workplaceWith({ 'prettier.config.js': 'throw new Error("no")' }, ['prettier']);
    expect(await houseStyle.format(workplace, path, messy)).toBe(messy);
    const stop = new AbortController();
    const pending = houseStyle.format({ ...workplace, signal: stop.signal }, path, messy);
    stop.abort(new Error('saved again'));
    await expect(pending).rejects.toThrow('saved again');
  });
});

describe('typeErrors', () => {
  const source = 'export const total = (n: number) => n;\nexport const wrong: string = 1;\n';
  const calls = "import { total } from '../src/cart.js';\ntotal(LIMIT + STEP);\ntotal('1');\n";
  const wrongArgument = { line: 3, message: expect.stringMatching(/^TS2345: Argument of type 'string'/) };

  test("reports this file's errors under a solution-style configuration, with its globals and the layer", async () => {
    const workplace = await workplaceWith(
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
    expect(await houseStyle.typeErrors(workplace, path, calls)).toEqual([wrongArgument]);
  });

  test('checks JavaScript under checkJs', async () => {
    const files = { 'jsconfig.json': '{ "compilerOptions": { "checkJs": true } }' };
    const workplace = await workplaceWith(files, ['typescript']);
    expect(await houseStyle.typeErrors(workplace, 'a.test.js', "\n\nMath.abs('1');")).toEqual([
      wrongArgument,
    ]);
  });

  test('gives nothing when the checker rejects the configuration', async () => {
    const files = { 'tsconfig.json': '{ "compilerOptions": { "types": ["absent"] } }' };
    expect(
      await houseStyle.typeErrors(await workplaceWith(files, ['typescript']), path, 'export {};'),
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
  const workplace = withoutProcesses(await workplaceWith(files, packages));
  expect(await houseStyle.format(workplace, file, messy)).toBe(messy);
  expect(await houseStyle.typeErrors(workplace, file, messy)).toEqual([]);
});

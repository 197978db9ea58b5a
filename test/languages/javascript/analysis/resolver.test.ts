import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createResolver } from '../../../../src/languages/javascript/analysis/resolver.js';
import { createFolder } from '../../../support/folder.js';

function resolverOver(sources, others = {}) {
  const contents = Object.entries(others).map(([path, value]) => [
    path,
    typeof value === 'string' ? value : JSON.stringify(value),
  ]);
  const root = createFolder(Object.fromEntries([...sources.map((path) => [path, '']), ...contents]));
  const resolver = createResolver(root, new Set(sources));
  return Object.assign((from, specifier) => resolver.resolve(from, { specifier, bindings: [] }), { root });
}

const aliases = (target) => ({ compilerOptions: { paths: { '@/*': [target] } } });

test('follows relative imports, from `.js` to `.ts`, and leaves dependencies alone', () => {
  const resolve = resolverOver(['a.ts', 'b.ts', 'c/index.js', 'D.JS'], { 'node_modules/dep/index.js': '' });
  expect(
    ['./b.js', './b', './b?raw', './c', './D.JS', 'dep', 'node:fs', './none'].map((each) =>
      resolve('a.ts', each),
    ),
  ).toEqual(['b.ts', 'b.ts', 'b.ts', 'c/index.js', 'D.JS', undefined, undefined, undefined]);
});

test('finds a file with % or # in its name, as a bundler and as Node spell it', () => {
  const resolve = resolverOver(['a.ts', '100%.ts', 'a#b.ts']);
  const found = ['./100%', './100%25.js', './a#b', './a%23b.js'].map((each) => resolve('a.ts', each));
  expect(found).toEqual(['100%.ts', '100%.ts', 'a#b.ts', 'a#b.ts']);
});

test('takes aliases from the nearest tsconfig or jsconfig', () => {
  const resolve = resolverOver(['a.ts', 'src/x.ts', 'web/a.js', 'web/app/x.js'], {
    'tsconfig.json': aliases('./src/*'),
    'web/jsconfig.json': aliases('./app/*'),
  });
  expect([resolve('a.ts', '@/x'), resolve('web/a.js', '@/x')]).toEqual(['src/x.ts', 'web/app/x.js']);
});

test('keeps aliases when the base of the tsconfig is not installed', () => {
  const resolve = resolverOver(['a.ts', 'src/x.ts'], {
    'tsconfig.json': { extends: '@tsconfig/node20/tsconfig.json', ...aliases('./src/*') },
  });
  expect(resolve('a.ts', '@/x.js')).toBe('src/x.ts');
});

test('keeps relative imports while the tsconfig and the manifest are half typed', () => {
  const resolve = resolverOver(['a.ts', 'b.ts'], {
    'tsconfig.json': '{ "compilerOptions',
    'package.json': '{ "na',
  });
  expect(resolve('a.ts', './b.js')).toBe('b.ts');
});

test('finds the source behind the package itself and its #imports, with nothing built', () => {
  const resolve = resolverOver(['test/a.ts', 'src/index.ts', 'src/tax.ts', 'src/db/open.ts'], {
    'package.json': {
      name: 'shop',
      main: 'dist/index.js',
      exports: { '.': { import: './dist/esm/index.js' }, './*': './dist/*.js' },
      imports: { '#db/*': './dist/db/*.js' },
    },
  });
  expect(['shop', '..', 'shop/tax', '#db/open'].map((each) => resolve('test/a.ts', each))).toEqual([
    'src/index.ts',
    'src/index.ts',
    'src/tax.ts',
    'src/db/open.ts',
  ]);
});

test.each([false, true])('finds the source of a workspace (installed and built: %s)', (installed) => {
  const resolve = resolverOver(['apps/web/a.ts', 'packages/core/src/main.ts'], {
    'pnpm-workspace.yaml': 'packages: [apps/*, packages/*]',
    'packages/core/package.json': { name: '@shop/core', main: 'dist/main.js' },
    ...(installed && { 'packages/core/dist/main.js': '' }),
  });
  if (installed) {
    mkdirSync(join(resolve.root, 'node_modules/@shop'), { recursive: true });
    symlinkSync('../../packages/core', join(resolve.root, 'node_modules/@shop/core'));
  }
  expect(resolve('apps/web/a.ts', '@shop/core')).toBe('packages/core/src/main.ts');
});

test('finds components, with or without their extension, and by their tag alone', () => {
  const resolve = resolverOver([
    ...['a.ts', 'Tag.vue', 'Box.svelte', 'cart.svelte.ts', 'price.ts', 'price.vue', 'app-link.vue'],
    ...['shop/Page.vue', 'shop/AppLink.vue', 'components/base/Button.vue'],
  ]);
  expect(
    ['./Tag.vue', './Tag', './Box.svelte', './cart.svelte', './price'].map((each) => resolve('a.ts', each)),
  ).toEqual(['Tag.vue', 'Tag.vue', 'Box.svelte', 'cart.svelte.ts', 'price.ts']);
  expect(resolve('Tag.vue', '#components/AppLink')).toBe('app-link.vue');
  expect(resolve('shop/Page.vue', '#components/AppLink')).toBe('shop/AppLink.vue');
  expect(resolve('Tag.vue', '#components/BaseButton')).toBe('components/base/Button.vue');
  expect(resolve('Tag.vue', '#components/RouterLink')).toBeUndefined();
});

test.each([
  [
    'vite.config.ts',
    "alias: {\n// it's short\n'@': fileURLToPath(new URL('./src', import.meta.url)) }",
    '@/lib/A.vue',
  ],
  ['vitest.config.js', "alias: { a: 'b', ui: path.resolve(__dirname, 'src', 'lib') }, c: 'd'", 'ui/A.vue'],
  [
    'vite.config.mjs',
    "alias: [{ find: /^a/, replacement: 'b' }, { find: '~/', replacement: '/src/' }]",
    '~/lib/A',
  ],
  ['svelte.config.js', '', '$lib/A.vue'],
  ['nuxt.config.ts', '', '~/src/lib/A.vue'],
])('takes aliases from %s with %j', (name, settings, specifier) => {
  const resolve = resolverOver(['web/src/B.vue', 'web/src/lib/A.vue', 'other.ts'], {
    [`web/${name}`]: `export default { resolve: { ${settings} } }`,
  });
  expect(resolve('web/src/B.vue', specifier)).toBe('web/src/lib/A.vue');
  expect(resolve('other.ts', specifier)).toBeUndefined();
});

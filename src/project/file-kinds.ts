// What a file is for, by naming conventions alone: these are asked before any parser loads.

import picomatch from 'picomatch';

const script = '{js,jsx,ts,tsx,mjs,cjs,mts,cts}';

const testFolders = /^(tests?|__(tests?|mocks|fixtures)__|e2e|cypress|(unit|integration|ghost)[-_]?tests?)$/i;

const isTestName = named(
  `*.{test,spec,test-d,e2e,e2e-spec,cy,ghost}.${script}`,
  `{test,tests}.${script}`,
  `test{-,_,}{util,utils,helper,helpers}.${script}`,
  `{vitest,jest,test,tests}{.,-}setup.${script}`,
  `setup{tests,-tests,-jest,-vitest}.${script}`,
  '{conftest,test,tests,test_*,*_test}.py',
);

export function isTest(path: string): boolean {
  const folders = path.split('/').slice(0, -1);
  return isTestName(path) || folders.some((folder) => testFolders.test(folder));
}

/** Tests by some runners' conventions, but also `t_test.js` in a statistics library: the content must tell. */
export function mayBeTest(path: string): boolean {
  return isAmbiguousName(path) || /(^|\/)specs?\//.test(path);
}

const isAmbiguousName = named(`{test-*,*_test,*-test,*spec}.${script}`);

/** Among the files of the tests, as opposed to their helpers and fixtures. */
export const isNamedAsTest = (path: string): boolean => /(test|spec)[^/]*$/i.test(path);

/** Stands for its folder: imports pass through it, or it loads with its neighbours. */
export const isGlue = named('{__init__,conftest,urls,manage}.py', `index.${script}`);

/** Loaded by a runner before each test file. */
export const isSetUpFile = named(
  `{,vitest.,vitest-,jest.,jest-,test.,test-,tests.,tests-,global-,global.,global}setup.${script}`,
  `setup{tests,-tests,-jest,-vitest}.${script}`,
);

export const componentExtensions = ['.vue', '.svelte'];

/** A Vue or Svelte component: markup with scripts in it. */
export function isComponent(path: string): boolean {
  return componentExtensions.some((extension) => path.toLowerCase().endsWith(extension));
}

/** Only its framework's compiler makes it run: a component, or a module with Svelte's runes. */
export function needsFrameworkCompiler(path: string): boolean {
  return isComponent(path) || isRunesModule(path);
}

const isRunesModule = named('*.svelte.{js,ts}');

export const isDeclarationFile = named('*.d.{ts,mts,cts}', '*.d.*.ts');

/** Read by a tool or a framework, and not called by the project's code. */
export const isToolConfiguration = named(
  `*.config.${script}`,
  `{vite,vitest,webpack,rollup,jest}.{config.*,workspace}.${script}`,
  `{karma,protractor,wdio}.conf.${script}`,
  `{.*rc,gulpfile,gruntfile,*.stories}.${script}`,
  '{setup,manage,noxfile,fabfile,wsgi,asgi,versioneer,gunicorn.conf}.py',
);

/** Run once, in order, by a database tool. */
export const isMigration = (path: string): boolean =>
  /(^|\/)(migrations|alembic\/versions)\/(versions\/)?(\d|[\da-f]{12}_)[^/]*$/.test(path);

export const isReadme = named('readme', 'readme.{md,markdown,rst,txt}');

export const manifestNames = ['package.json', 'pyproject.toml', 'setup.py', 'setup.cfg'];

/** Decides what is indexed, where imports lead or how tests run. */
export const isSettingsFile = named(
  ...manifestNames,
  '{.gitignore,.ghostignore,pnpm-workspace.yaml,lerna.json}',
  '{ts,js}config*.json',
  '{deno.json,deno.jsonc,import{_,-,}map.json,bunfig.toml,bun.lockb}',
  '{ghost.toml,.env,pytest.ini,tox.ini,Pipfile,.python-version,requirements*.txt}',
  '{*.lock,package-lock.json,pnpm-lock.yaml}',
);

/** Says which files Ghost passes over. */
export const holdsIgnoreRules = (path: string): boolean =>
  /(^|\/)(\.gitignore|\.ghostignore|ghost\.toml)$/i.test(path);

export const isTsconfig = named('{ts,js}config*.json');

/** Says only what is to be installed, so a change of it does nothing until an install follows. */
export const isDependencyList = named(
  '{*.lock,*.lockb,gems.locked,*.lockfile,package-lock.json,pnpm-lock.yaml}',
  '{requirements*.txt,Pipfile,Gemfile,*.gemspec,go.mod,go.work,*.versions.toml}',
  '{.python-version,.ruby-version,rust-toolchain,rust-toolchain.toml}',
);

/** What a bundler makes of its own configuration, and deletes once that is loaded. */
export const isBundledConfiguration = named(`*.timestamp-[0-9]*.${script}`, `*.config.bundled_*.${script}`);

/** Settings of a test runner that are no code, and that stand apart from the package's manifest. */
export const isRunnerSettings = named(
  '{,.}pytest.{ini,toml}',
  'tox.ini',
  '.mocharc*',
  'jest*.json',
  'bunfig.toml',
);

function named(...patterns: string[]): (path: string) => boolean {
  const matches = picomatch(patterns, { nocase: true, dot: true });
  return (path) => matches(path.slice(path.lastIndexOf('/') + 1));
}

import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Project, Variables } from '../../contracts/project.js';
import { readJsonc } from '../../languages/javascript/deno-config.js';
import { baseOf, globMatcher } from '../../languages/javascript/globs.js';
import { entriesOf } from '../../languages/package-files.js';
import { stringsOf, valueAt } from '../../languages/parsed-data.js';
import { joinPath, pathFrom } from '../../languages/paths.js';
import { shipped } from '../../project/shipped.js';
import type { Collection } from '../node/collection.js';
import type { NodeRunner } from '../node/contract.js';
import { valuesOf, wordsOf } from '../node/flags.js';
import { onRuntime, testSubcommand } from '../node/on-runtime.js';
import type { Runtime } from '../node/runtime.js';
import type { Setup } from '../node/setup.js';
import { permissionFlags } from './permissions.js';

/** What decides how modules load, and so holds for the worker and the type check too. */
const loading =
  /^(?:c|config|noconfig|importmap|lock|nolock|nonpm|noremote|nodemodules\w+|vendor|conditions|unstable\w+|sloppyimports)$/;
const running = /^(?:location|v8flags|seed)$/;
const testing = /^(?:preload|require|sanitize\w+|retry|traceleaks|envfile)$/;
/** Of Deno's folder, these hold modules. The rest has the user's own data: local storage, KV, the REPL's history. */
const moduleFolders = ['remote', 'npm'];

/** `Deno.test(…)` at the start of a line, or an import from `@std/testing`. */
const usesDenoTest = /^Deno\.test[.(]|^(?:import\b.{0,300}|\}) from ['"](?:jsr:)?@std\/testing\b/m;

export const deno: NodeRunner = {
  name: 'deno',
  usedAs: usesDenoTest,
  borrows: ['node:test'],
  configNames: ['deno'],
  needsExactImports: true,
  detect: (root, { dir, deno: config }) =>
    config !== undefined && !existsSync(join(root, dir, 'package.json')),
  configFlags: ['config', 'c'],
  loading: 'runtime',
  invokedBy: (program, args) => (program === 'deno' ? testSubcommand(args) : undefined),
  readCollection,
  open: (found) => onRuntime(found, denoRuntime(found.project, found.setup)),
};

function denoRuntime({ root, variables: { user } }: Project, setup: Setup): Runtime {
  const { home, args } = setup;
  const cache = cacheFolder(user);
  const common = wordsOf(args, loading);
  const offline = ['--cached-only', '--no-check', ...common, ...wordsOf(args, running)];
  const config = configOf(root, setup);
  const skipsCheck = args.flags.some(({ name, values }) => name === 'nocheck' && values.length === 0);
  return {
    name: 'deno',
    home,
    readable: moduleFolders.map((name) => join(cache, name)),
    environment: { DENO_DIR: cache, DENO_NO_UPDATE_CHECK: '1', DENO_NO_PROMPT: '1', ...registries(user) },
    testArguments: (box) => [
      ...['test', '--permit-no-files', `--preload=${shipped('runners/deno/sandboxed/preload.mjs')}`],
      ...offline,
      ...permissionFlags(args, config, box),
      ...wordsOf(args, testing),
    ],
    // `run` would look for the configuration beside the script.
    scriptArguments: (script) => ['eval', ...offline, `import ${JSON.stringify(pathToFileURL(script).href)}`],
    checkArguments: skipsCheck ? undefined : ['check', '--cached-only', ...common],
  };
}

function readCollection(root: string, setup: Setup): Omit<Collection, 'narrowedTo'> {
  const { home, args } = setup;
  const config = configOf(root, setup);
  const listed = (...keys: string[]) => stringsOf(valueAt(config, ...keys));
  const included = (args.paths.length > 0 ? args.paths : listed('test', 'include')).map((path) =>
    joinPath(path),
  );
  const excluded = [
    ...listed('exclude'),
    ...listed('test', 'exclude'),
    ...valuesOf(args, 'ignore').flatMap((list) => list.split(',')),
  ];
  const script = '{ts,tsx,mts,cts,js,jsx,mjs,cjs}';
  const usual = [`**/{*_,*.,}test.${script}`, `**/__tests__/**/*.${script}`];
  const isFolder = (path: string) => entriesOf(root, home, path).length > 0;
  const globs = (included.length > 0 ? included : ['']).flatMap((path) =>
    isFolder(path) ? usual.map((glob) => joinPath(path, glob)) : [path],
  );
  const isIncluded = globMatcher(globs);
  const isExcluded = globMatcher(
    excluded.flatMap((entry) => {
      const path = entry.startsWith('!') ? `!${joinPath(entry.slice(1))}` : joinPath(entry);
      return [path, `${path}/**`];
    }),
  );
  return {
    matches: (file) => isIncluded(pathFrom(home, file)) && !isExcluded(pathFrom(home, file)),
    folders: globs.flatMap((glob) => baseOf(glob) ?? []).map((folder) => joinPath(home, folder)),
    globs,
  };
}

function configOf(root: string, { configFile }: Setup): Record<string, unknown> {
  return (configFile && readJsonc(join(root, configFile))) || {};
}

function cacheFolder({ DENO_DIR, XDG_CACHE_HOME, HOME = homedir() }: Variables): string {
  if (DENO_DIR && isAbsolute(DENO_DIR)) return DENO_DIR;
  const usual = join(HOME, process.platform === 'darwin' ? 'Library/Caches' : '.cache');
  return join(XDG_CACHE_HOME || usual, 'deno');
}

/** The cache files a package under the address of its registry. A password in that stays outside the sandbox. */
function registries(user: Variables): Record<string, string> {
  const pairs = ['NPM_CONFIG_REGISTRY', 'JSR_URL'].flatMap((name) => {
    const url = URL.canParse(user[name] ?? '') ? new URL(user[name] ?? '') : undefined;
    return url ? [[name, url.origin + url.pathname]] : [];
  });
  return Object.fromEntries(pairs);
}

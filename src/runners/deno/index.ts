// `deno test`: how a package chooses it, which files it takes, and how to start it.
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Project, Variables } from '../../contracts/project.js';
import { readJsonc } from '../../languages/javascript/deno-config.js';
import { listFolderEntries } from '../../languages/package-files.js';
import { asStrings, pickValue } from '../../languages/parsed-data.js';
import { joinPath, relativePath } from '../../languages/paths.js';
import { shipped } from '../../project/shipped.js';
import type { Collection, NodeRunner, RunnerSetup } from '../node/contract.js';
import { flagValues, flagWords } from '../node/flags.js';
import { findBaseFolders, globMatcher } from '../node/globs.js';
import { onRuntime, type Runtime, testSubcommand } from '../node/on-runtime.js';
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

/** `Deno is not defined`, or `Cannot find module 'jsr:@std/path'`. */
const denoIsMissing =
  /^Deno is not defined|(?:[Cc]annot|Could not|Failed to) [^\n]{0,40}?["' ](?:jsr|npm):|protocol '(?:jsr|npm):'/;
const uncached =
  /not found in cache|--cached-only is specified|Could not find a matching package for|Deno expects the node_modules\/ directory to be up to date/;
const notPermitted = /\bRequires (\w+) access\b/;

export const installer = { variable: 'DENO_INSTALL', folder: '.deno', scope: '@deno', inPackage: 'deno' };

export const deno: NodeRunner = {
  name: 'deno',
  usedAs: usesDenoTest,
  borrows: ['node:test'],
  configNames: ['deno'],
  needsExactImports: true,
  isStrict: true,
  prefersScript: true,
  detect: (root, { dir, deno: config }) =>
    config !== undefined && !existsSync(join(root, dir, 'package.json')),
  isHinted: (root, { dir, deno: config }) => Boolean(config) || existsSync(join(root, dir, 'deno.lock')),
  missedOnNode: denoIsMissing,
  explainError,
  describeDependency: (name) => ({
    manifest: 'deno.json',
    specifier: `${name.startsWith('@std/') ? 'jsr' : 'npm'}:${name}`,
  }),
  configFlags: ['config', 'c'],
  loading: 'runtime',
  matchCommand: (program, args) => (program === 'deno' ? testSubcommand(args) : undefined),
  readCollection,
  open: (found) => {
    const opened = onRuntime(found, denoRuntime(found.project, found.setup));
    return { ...opened, houseStyle: async () => (await import('./house-style.js')).denoHouseStyle(opened) };
  },
};

function denoRuntime({ root, variables: { user } }: Project, setup: RunnerSetup): Runtime {
  const { home, args } = setup;
  const cache = cacheFolder(user);
  const common = flagWords(args, loading);
  const offline = ['--cached-only', '--no-check', ...common, ...flagWords(args, running)];
  const config = readConfig(root, setup);
  const skipsCheck = args.flags.some(({ name, values }) => name === 'nocheck' && values.length === 0);
  return {
    name: 'deno',
    installer,
    workerLauncher: ['/bin/sh', shipped('runners/node/worker/through-pipes.sh')],
    home,
    readable: moduleFolders.map((name) => join(cache, name)),
    environment: { DENO_DIR: cache, DENO_NO_UPDATE_CHECK: '1', DENO_NO_PROMPT: '1', ...registries(user) },
    testArguments: (box) => [
      ...['test', '--permit-no-files', `--preload=${shipped('runners/deno/sandboxed/preload.mjs')}`],
      ...offline,
      ...permissionFlags(args, config, box),
      ...flagWords(args, testing),
    ],
    // `run` would look for the configuration beside the script.
    scriptArguments: (script) => ['eval', ...offline, `import ${JSON.stringify(pathToFileURL(script).href)}`],
    checkArguments: skipsCheck ? undefined : ['check', '--cached-only', ...common],
  };
}

function readCollection(root: string, setup: RunnerSetup): Collection {
  const { home, args } = setup;
  const config = readConfig(root, setup);
  const listed = (...keys: string[]) => asStrings(pickValue(config, ...keys));
  const named = args.paths.length > 0 ? args.paths : listed('test', 'include');
  const included = named.length > 0 ? named.map((path) => joinPath(path)) : [''];
  const excluded = [
    ...listed('exclude'),
    ...listed('test', 'exclude'),
    ...flagValues(args, 'ignore').flatMap((list) => list.split(',')),
  ];
  const script = '{ts,tsx,mts,cts,js,jsx,mjs,cjs}';
  const usual = [`**/{*_,*.,}test.${script}`, `**/__tests__/**/*.${script}`];
  const isFolder = (path: string) => listFolderEntries(root, home, path).length > 0;
  const globs = included.flatMap((path) =>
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
    matches: (file) => isIncluded(relativePath(home, file)) && !isExcluded(relativePath(home, file)),
    folders: findBaseFolders(globs).map((folder) => joinPath(home, folder)),
    globs,
  };
}

function readConfig(root: string, { configFile }: RunnerSetup): Record<string, unknown> {
  return (configFile && readJsonc(join(root, configFile))) || {};
}

function cacheFolder({ DENO_DIR, XDG_CACHE_HOME, HOME = homedir() }: Variables): string {
  if (DENO_DIR && isAbsolute(DENO_DIR)) return DENO_DIR;
  const usual = join(HOME, process.platform === 'darwin' ? 'Library/Caches' : '.cache');
  return join(XDG_CACHE_HOME || usual, 'deno');
}

/** The cache files a package under the address of its registry. A password in that stays outside the sandbox. */
function registries(user: Variables): Record<string, string> {
  const variables: Record<string, string> = {};
  for (const name of ['NPM_CONFIG_REGISTRY', 'JSR_URL']) {
    const address = user[name] ?? '';
    if (!URL.canParse(address)) continue;
    const { origin, pathname } = new URL(address);
    variables[name] = origin + pathname;
  }
  return variables;
}

function explainError(dir: string, message: string): string | undefined {
  if (uncached.test(message)) {
    const name = /['"]([^'"\n]{1,300})['"]/.exec(message)?.[1];
    const what = name ? `The dependency "${name}"` : 'A dependency';
    return `${what} is not in Deno's cache, and the sandbox has no network.\nRun \`deno install\` and \`deno test --no-run\`${dir ? ` in ${dir}` : ''}.`;
  }
  const kind = notPermitted.exec(message)?.[1];
  if (!kind) return undefined;
  return `The code needs ${kind} access, which the project's test command does not give.\nAdd \`--allow-${kind}\` to the \`test\` task in deno.json.`;
}

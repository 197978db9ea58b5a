// `bun test`: how a package chooses it, which files it takes, and how to start it.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { declares } from '../../languages/javascript/manifest.js';
import { asStrings, asTable, readToml } from '../../languages/parsed-data.js';
import { isInside, joinPath, relativePath } from '../../languages/paths.js';
import { shipped } from '../../project/shipped.js';
import type { Collection, NodeRunner, RunnerSetup } from '../node/contract.js';
import { flagValues, flagWords } from '../node/flags.js';
import { globMatcher } from '../node/globs.js';
import { onRuntime, type Runtime, testSubcommand } from '../node/on-runtime.js';

/** What decides how modules load, and so holds for the worker too. */
const loading = /^(?:c|config|conditions|d|define|l|loader|tsconfigoverride|jsx\w+|smol)$/;
const testing = /^(?:r|preload|require|import|timeout|todo|retry|environment|globals|envfile)$/;

/** `Bun is not defined`, or `Cannot find module 'bun:sqlite'`. */
const bunIsMissing =
  /^Bun is not defined|(?:[Cc]annot|Could not|Failed to) [^\n]{0,40}?["' ]bun(?::\w+|["' ])|protocol 'bun:'/;

export const installer = { variable: 'BUN_INSTALL', folder: '.bun', scope: '@oven', inPackage: 'bin/bun' };

export const bun: NodeRunner = {
  name: 'bun',
  importedAs: 'bun:test',
  borrows: ['node:test', 'jest', 'vitest'],
  configNames: ['bunfig'],
  detect: () => false,
  isHinted: (root, manifest) =>
    ['@types/bun', 'bun-types'].some((name) => declares(manifest, name)) ||
    ['bun.lock', 'bun.lockb', 'bunfig.toml'].some((name) => existsSync(join(root, manifest.dir, name))),
  missedOnNode: bunIsMissing,
  configFlags: ['config', 'c'],
  loading: 'runtime',
  matchCommand: (program, args) => (program === 'bun' ? testSubcommand(args) : undefined),
  readCollection,
  open: (found) => ({ ...onRuntime(found, bunRuntime(found.setup)), sharesProcess: true }),
};

function bunRuntime({ home, args }: RunnerSetup): Runtime {
  const common = ['--no-install', ...flagWords(args, loading)];
  return {
    name: 'bun',
    installer,
    home,
    readable: [],
    environment: { NODE_ENV: 'test', DO_NOT_TRACK: '1', BUN_RUNTIME_TRANSPILER_CACHE_PATH: '0' },
    testArguments: () => [
      ...['test', '--preload', shipped('runners/bun/sandboxed/preload.mjs'), '--reporter=junit'],
      ...common,
      ...flagWords(args, testing),
    ],
    scriptArguments: (script) => ['run', ...common, script],
  };
}

function readCollection(root: string, { home, args, configFile }: RunnerSetup): Collection {
  const settings = asTable(configFile && readToml(root, configFile).test);
  const base = joinPath(home, asStrings(settings.root)[0] ?? '');
  const given = flagValues(args, 'pathignorepatterns');
  const ignored = given.length > 0 ? given : asStrings(settings.pathIgnorePatterns);
  const isIgnored = globMatcher(ignored.flatMap((glob) => [glob, `${glob}/**`]));
  const isNamed = globMatcher(['**/*[._]{test,spec}.?(c|m)[jt]s?(x)']);
  // What the script names is a part of a path, unless it starts as a path does.
  const isChosen = (path: string) =>
    args.paths.length === 0 || args.paths.some((part) => path.includes(joinPath(part).replace(/\*.*/, '')));
  return {
    matches(file) {
      const path = relativePath(home, file);
      return isInside(`/${base}`, `/${file}`) && isNamed(path) && !isIgnored(path) && isChosen(path);
    },
    folders: base === home ? [] : [base],
    globs: [],
  };
}

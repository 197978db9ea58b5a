// jest: how a package chooses it, which files it takes, and how to start it, cold or warm.

import { join } from 'node:path';
import type { Box } from '../../contracts/sandbox.js';
import { readJson } from '../../languages/javascript/manifest.js';
import { asStrings, asTable } from '../../languages/parsed-data.js';
import { isInside, joinPath } from '../../languages/paths.js';
import { shipped } from '../../project/shipped.js';
import { scripts } from '../node/collection.js';
import type { Collection, NodePackage, NodeRunner, RunnerSetup } from '../node/contract.js';
import { type Arguments, flagValues } from '../node/flags.js';
import { findBaseFolders, globMatcher, type Matcher, regexMatcher } from '../node/globs.js';
import { onNode } from '../node/on-node.js';
import { configObjects, withDefaults } from '../node/static-config.js';

/** Below this, starting jest's workers costs more than they save. */
const manyFiles = 8;
/** The flags of the test script that Ghost decides itself, such as `--watch` and `--coverage`. */
const droppedFlags =
  /^(?:b|e|f|i|o|u|w|bail|watch\w*|nowatch\w*|\w*coverage\w*|(?:no)?ci|reporters|json|outputfile|(?:no)?colors?|verbose|notify\w*|updatesnapshot|runinband|maxworkers|only\w+|changed\w+|lastcommit|findrelatedtests|testpathpatterns?|shard|forceexit|detectopenhandles|passwithnotests|runtestsbypath|testfailureexitcode|testresultsprocessor|listtests)$/;

export const jest: NodeRunner = {
  name: 'jest',
  packageName: 'jest',
  importedAs: '@jest/globals',
  borrows: ['node:test'],
  configNames: ['jest.config'],
  configFlags: ['config', 'c'],
  loading: 'transformed',
  matchCommand(program, args) {
    if (program === 'react-scripts' && args[0] === 'test') return { args: args.slice(1), through: program };
    return program === 'jest' ? { args } : undefined;
  },
  detect: (_root, { data }, configFile) => data.jest !== undefined || configFile !== undefined,
  readFilters: (args) =>
    [...args.paths, ...flagValues(args, 'testpathpattern', 'testpathpatterns')].map(toFilter),
  readCollection,
  open: (found) =>
    onNode(found, {
      singleTests: true,
      records: true,
      defaults: { NODE_ENV: 'test' },
      arguments: (_box, paths) => coldArguments(found, paths),
      // A wrapper around jest has only a command line.
      warmArguments: found.setup.invocation?.through ? undefined : (box) => warmArguments(found, box),
      workerTest: { declare: 'test' },
    }),
};

/** To jest it is a regular expression, unless the shell has expanded it as a glob. */
function toFilter(word: string): Matcher {
  const asGlob = globMatcher([joinPath(word)]);
  const asExpression = regexMatcher([word.replace(/^\.\//, '/').toLowerCase()]);
  return (path) => asGlob(path) || asExpression(`/${path}`.toLowerCase());
}

function coldArguments({ setup }: NodePackage, paths: string[]): string[] {
  const { installed = '', invocation, args } = setup;
  return [
    shipped('runners/jest/sandboxed/main.cjs'),
    JSON.stringify({ installed, wrapper: invocation?.through && join(installed, 'scripts/test.js') }),
    ...paths,
    ...buildFlags(args),
    ...(exitsAtOnce(args) ? ['--forceExit'] : []),
    paths.length < manyFiles ? '--runInBand' : '--maxWorkers=50%',
  ];
}

function warmArguments({ setup: { installed, args } }: NodePackage, box: Box): string[] {
  const settings = {
    installed,
    flags: buildFlags(args),
    exitsAtOnce: exitsAtOnce(args),
    manyFiles,
    scratch: box.scratch,
  };
  return [shipped('runners/jest/sandboxed/warm.cjs'), JSON.stringify(settings)];
}

function exitsAtOnce({ flags }: Arguments): boolean {
  return flags.some(({ name }) => name === 'forceexit');
}

function buildFlags({ flags }: Arguments): string[] {
  return [
    ...flags.filter(({ name }) => !droppedFlags.test(name)).flatMap(({ words }) => words),
    ...['--runTestsByPath', '--passWithNoTests', '--ci', '--bail=0'],
    ...['--coverage=false', '--watchAll=false', '--watchman=false', '--verbose=false', '--notify=false'],
    `--reporters=${shipped('runners/jest/sandboxed/reporter.cjs')}`,
  ];
}

function readCollection(root: string, { home, args, configFile, invocation }: RunnerSetup): Collection {
  const objects = configFile
    ? configObjects(root, configFile)
    : [asTable(readJson(root, home, 'package.json').jest)];
  const setting = (key: string) => {
    const flags = flagValues(args, key.toLowerCase());
    if (flags.length > 0) return flags;
    return objects.filter((object) => key in object).flatMap((object) => object[key]);
  };
  const rootDir = joinPath(
    configFile ? joinPath(configFile, '..') : home,
    asStrings(setting('rootDir'))[0] ?? '',
  );
  const expand = (pattern: string) => pattern.replace('<rootDir>', () => (rootDir ? `/${rootDir}` : ''));
  const named = invocation?.through ? ['src'] : asStrings(setting('roots'));
  const roots = named.map((folder) => joinPath(rootDir, folder.replace('<rootDir>', '.')));
  const expressions = asStrings(setting('testRegex'));
  const usual = [`**/__tests__/**/*.${scripts}`, `**/?(*.)+(spec|test).${scripts}`];
  const globs = withDefaults(setting('testMatch'), expressions.length > 0 ? [] : usual).map(expand);
  const byGlob = globMatcher(globs);
  const byExpression = regexMatcher(expressions.map(expand));
  const isIgnored = regexMatcher(asStrings(setting('testPathIgnorePatterns')).map(expand));
  const isInRoots = (file: string) =>
    (roots.length > 0 ? roots : [rootDir]).some((folder) => isInside(`/${folder}`, `/${file}`));
  const bases = findBaseFolders(globs).filter((base) => base !== '/');
  // `**/unit/**` and `/unit/.*` name a folder too.
  const inner = [...globs, ...expressions].flatMap(
    (pattern) => /^(?:\*\*|\.\*|\(?)\/?([\w-]+(?:\/[\w-]+)*)\//.exec(pattern)?.[1] ?? [],
  );
  return {
    matches: (file) =>
      isInRoots(file) && (byGlob(`/${file}`) || byExpression(`/${file}`)) && !isIgnored(`/${file}`),
    folders: [
      ...bases.map((base) => joinPath(base)),
      ...roots,
      ...[...roots, rootDir].flatMap((folder) => inner.map((name) => joinPath(folder, name))),
      ...(rootDir === home ? [] : [rootDir]),
    ],
    globs,
  };
}

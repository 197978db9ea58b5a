/** The commands of the test script that start mocha, as the shell and its wrappers hand them on. */

import { basename, join } from 'node:path';
import { readJson } from '../../languages/javascript/manifest.js';
import { filesOfPackage, readText } from '../../languages/package-files.js';
import { asStrings, asTable } from '../../languages/parsed-data.js';
import { joinPath } from '../../languages/paths.js';
import type { Invocation, RunnerSetup } from '../node/contract.js';
import { flagValues, splitArguments } from '../node/flags.js';
import { globMatcher } from '../node/globs.js';
import { namesLoader } from '../node/on-node.js';
import { readOptions } from './options.js';

export interface MochaCommand extends Pick<Invocation, 'args' | 'nodeArgs' | 'env'> {
  /** Globs that reach mocha only as long as the shell finds no file for them. */
  idleShellGlobs: string[];
}

/** Programs that stand in for `node`, with the module that does their work. */
const loadingPrograms = new Map([
  ['babel-node', '@babel/register'],
  ['ts-node', 'ts-node/register'],
  ['tsx', 'tsx'],
]);

const loadingOptions = [
  'require',
  'file',
  'import',
  'loader',
  'experimental-loader',
  'node-option',
  'compilers',
];
/** The module of an import or a `require`, as in `require('ts-node').register()`. */
const importedModule = /(?:\brequire\(|\bimport |\bfrom |\bregister\()['"]([^'"\n]+)/g;

export function readMochaCommands(
  root: string,
  { home, invocations }: Pick<RunnerSetup, 'home' | 'invocations'>,
): MochaCommand[] {
  if (invocations.length === 0) return [{ args: [], nodeArgs: [], env: {}, idleShellGlobs: [] }];
  return invocations.map((invocation) => {
    const { nodeArgs, env } = invocation;
    const { args, idleShellGlobs } = applyShell(join(root, home), invocation);
    const required = wrapperModules(root, home, invocation.wrapper).flatMap((name) => ['--require', name]);
    return { args: [...required, ...args], nodeArgs, env, idleShellGlobs };
  });
}

/** To `sh`, an unquoted `**` is one folder deep. It leaves the glob to mocha only if nothing matches. */
function applyShell(
  folder: string,
  { args, unquotedGlobs }: Invocation,
): Pick<MochaCommand, 'args' | 'idleShellGlobs'> {
  const deep = args.filter((word) => word.includes('**') && unquotedGlobs.includes(word));
  const files = deep.length > 0 ? filesOfPackage(folder, []) : [];
  const forShell = (glob: string) => joinPath(glob.replaceAll('**', '*'));
  // `sh` knows no braces.
  const expandable = deep.filter((glob) => !glob.includes('{'));
  const expanded = expandable.filter((glob) => files.some(globMatcher([forShell(glob)])));
  return {
    args: args.map((word) => (expanded.includes(word) ? forShell(word) : word)),
    idleShellGlobs: expandable.filter((glob) => !expanded.includes(glob)).map(forShell),
  };
}

/** What nyc or a stand-in for `node` loads ahead of mocha. */
function wrapperModules(root: string, home: string, wrapper: string[]): string[] {
  const programs = wrapper.map((word) => basename(word));
  if (!programs.includes('nyc')) {
    const program = programs.find((name) => loadingPrograms.has(name));
    return asStrings(loadingPrograms.get(program ?? ''));
  }
  const settings = [
    readJson(root, home, '.nycrc'),
    readJson(root, home, '.nycrc.json'),
    asTable(readJson(root, home, 'package.json').nyc),
  ];
  return [
    ...flagValues(splitArguments(wrapper), 'require'),
    ...settings.flatMap((one) => asStrings(one.require)),
  ];
}

export function hasLoader(root: string, setup: Pick<RunnerSetup, 'home' | 'invocations'>): boolean {
  return readMochaCommands(root, setup).some(({ args, nodeArgs, env }) => {
    const options = readOptions(root, setup.home, args);
    const loaded = loadingOptions.flatMap((name) => options.values(name));
    const setUpCode = loaded.map(
      (path) => readText(root, setup.home, path) ?? readText(root, setup.home, `${path}.js`),
    );
    const inSetUp = Array.from(setUpCode.join('\n').matchAll(importedModule), (match) => match[1]);
    return loaded.includes('esm') || namesLoader([...loaded, ...inSetUp, ...nodeArgs, env.NODE_OPTIONS]);
  });
}

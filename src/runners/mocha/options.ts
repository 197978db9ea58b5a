// Reads how the test script starts mocha, and the options of its command line and configuration, without running any.
/** Reads mocha's options from its command line and its configuration, without running either. */
import { basename, extname, join } from 'node:path';
import { parse as parseJsonc } from 'jsonc-parser';
import { parse as parseYaml } from 'yaml';
import { readJson } from '../../languages/javascript/manifest.js';
import { readText } from '../../languages/package-files.js';
import { asStrings, asTable } from '../../languages/parsed-data.js';
import { joinPath, listAncestors } from '../../languages/paths.js';
import type { Invocation, RunnerSetup } from '../node/contract.js';
import { flagValues, splitArguments } from '../node/flags.js';
import { namesLoader } from '../node/on-node.js';
import { applyShell } from '../node/shell-globs.js';
import { configObjects, unknown } from '../node/static-config.js';

/** In the order in which mocha looks for them. */
const rcNames = ['cjs', 'js', 'mjs', 'yaml', 'yml', 'jsonc', 'json'].map((ending) => `.mocharc.${ending}`);

const aliases = new Map([
  ['_', 'spec'],
  ['exclude', 'ignore'],
  ['n', 'node-option'],
  ['nodeOption', 'node-option'],
  ['r', 'require'],
  ['u', 'ui'],
  ['R', 'reporter'],
  ['b', 'bail'],
  ['w', 'watch'],
  ['p', 'parallel'],
]);

const flagsWithValue = new Set(
  `config package opts spec extension file ignore require node-option import loader experimental-loader ui
  grep g fgrep f global globals jobs j retries slow s timeout timeouts t compilers
  reporter reporter-option reporter-options O watch-files watch-ignore watch-extensions`.split(/\s+/),
);

/** An option with its value, or a path, which has the name `spec`. */
interface MochaArgument {
  name: string;
  value: string | boolean;
  words: string[];
}

export interface Options {
  /** What all sources give for an option, the command line's first. */
  values(name: string): string[];
  isOn(name: string): boolean;
  /** The configuration is a program that computes this option, or may do so. */
  isComputed(name: string): boolean;
}

interface MochaCommand extends Pick<Invocation, 'args' | 'nodeArgs' | 'env'> {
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

export function readArguments(words: string[]): MochaArgument[] {
  const found: MochaArgument[] = [];
  const rest = words.filter((word) => word && word !== '--');
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (!word.startsWith('-')) {
      found.push({ name: 'spec', value: word, words: [word] });
      continue;
    }
    const [written = '', ...attached] = word.replace(/^--?/, '').split('=');
    const name = aliases.get(written) ?? written;
    if (attached.length > 0) {
      found.push({ name, value: attached.join('='), words: [word] });
    } else if (flagsWithValue.has(name)) {
      const value = rest.shift() ?? '';
      found.push({ name, value, words: [word, value] });
    } else {
      found.push({ name: name.replace(/^no-/, ''), value: !name.startsWith('no-'), words: [word] });
    }
  }
  return found;
}

/** `home` is the folder in which mocha starts. */
export function readOptions(root: string, home: string, words: string[]): Options {
  const given = readArguments(words);
  const tables = [
    ...given.map(({ name, value }) => ({ [name]: value })),
    ...readRcFile(root, home, given),
    asTable(readJson(root, home, 'package.json').mocha),
    ...readOptsFile(root, home, given),
  ];
  const entries = tables.flatMap((table) => Object.entries(table));
  const readSettings = (name: string) =>
    entries.filter(([key]) => (aliases.get(key) ?? key) === name).flatMap(([, value]) => value);
  return {
    values: (name) => asStrings(readSettings(name)),
    // A configuration that is a program gives no booleans, so naming the option counts as setting it.
    isOn: (name) =>
      readSettings(name).length > 0 && ![false, 'false'].includes(readSettings(name)[0] as boolean),
    isComputed: (name) => readSettings(name).includes(unknown),
  };
}

function readRcFile(root: string, home: string, given: MochaArgument[]): Record<string, unknown>[] {
  const chosen = given.find(({ name }) => name === 'config')?.value;
  if (chosen === false) return [];
  const usual = listAncestors(home).flatMap((folder) => rcNames.map((name) => joinPath(folder, name)));
  const candidates = typeof chosen === 'string' ? [joinPath(home, chosen)] : usual;
  const file = candidates.find((path) => readText(root, path) !== undefined);
  if (!file) return [];
  if (/\.[cm]?js$/.test(file)) {
    const objects = configObjects(root, file);
    const buildsOnAnother = /\brequire\(|^import\b/m.test(readText(root, file) ?? '');
    const namesSpec = objects.some((object) => 'spec' in object);
    return buildsOnAnother && !namesSpec ? [...objects, { spec: unknown }] : objects;
  }
  const parse = ['.yaml', '.yml'].includes(extname(file)) ? parseYaml : parseJsonc;
  try {
    return [asTable(parse(readText(root, file) ?? ''))];
  } catch {
    // It may be half typed. mocha says what is wrong when it runs.
    return [];
  }
}

/** The configuration of mocha before version 8. */
function readOptsFile(root: string, home: string, given: MochaArgument[]): Record<string, unknown>[] {
  const [path = 'test/mocha.opts'] = asStrings(given.find(({ name }) => name === 'opts')?.value);
  const text = (readText(root, home, path) ?? '').replace(/^#.*/gm, '');
  return readArguments(text.split(/[\s'"]+/)).map(({ name, value }) => ({ [name]: value }));
}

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

// Drives mocha through its own command line, so that it loads its options as it always does.

import { join } from 'node:path';
import type { Box } from '../../contracts/sandbox.js';
import type { Dialect } from '../../contracts/test-syntax.js';
import {
  declares,
  isModulePackage,
  type PackageManifest,
  readJson,
} from '../../languages/javascript/manifest.js';
import { listFolderEntries } from '../../languages/package-files.js';
import { asStrings, asTable, pickValue } from '../../languages/parsed-data.js';
import { joinPath, relativePath } from '../../languages/paths.js';
import { isOnDisk } from '../../project/folders.js';
import { isTrial } from '../../project/ghost-files.js';
import { shipped } from '../../project/shipped.js';
import { namedAsTest, scripts } from '../node/collection.js';
import type { Collection, NodePackage, NodeRunner, RunnerSetup } from '../node/contract.js';
import { isGhostFile } from '../node/existing-tests.js';
import { nodeFlags, splitArguments } from '../node/flags.js';
import { findBaseFolders, globMatcher } from '../node/globs.js';
import { readVersion } from '../node/installed.js';
import { onNode } from '../node/on-node.js';
import { readInvocations, testScriptWords } from '../node/script.js';
import { hasLoader, type Options, readArguments, readMochaCommands, readOptions } from './options.js';

const usualExtensions = ['js', 'cjs', 'mjs'];

/** The options of the test script that Ghost decides itself. */
const droppedOptions = /^(?:watch.*|bail|parallel|reporter.*|O|inspect.*|pass-on-failing-test-suite)$/;
/** A step that compiles the code, as in `tsc -p .` or `npm run build`. Checking types alone is none. */
const buildStep =
  /(?:^|[\s;&])(?:tsc(?![^&;]*--noEmit)|babel|rollup|tsup|swc|esbuild|webpack|build|compile)(?:[\s:;&]|$)/;

export const mocha: NodeRunner = {
  name: 'mocha',
  packageName: 'mocha',
  importedAs: 'mocha',
  isStrict: true,
  configNames: ['.mocharc'],
  configFlags: ['config'],
  loading: 'native',
  matchCommand: (program, args) => (program === 'mocha' ? { args } : undefined),
  detect: (_root, { data }, configFile) => data.mocha !== undefined || configFile !== undefined,
  canDrive,
  readLoading(root, setup) {
    const compiles = hasLoader(root, setup);
    const inModules = isModulePackage(root, joinPath(setup.home, 'package.json'));
    return { hasLoader: compiles, loading: compiles && !inModules ? 'transformed' : 'native' };
  },
  readCollection,
  readDialect,
  open: (found) => ({
    ...onNode(found, {
      singleTests: true,
      records: true,
      passesNodeFlagsOn: true,
      arguments(box, paths) {
        const settings = { ...describeCommands(found), ...describeFiles(found, box, paths) };
        return [shipped('runners/mocha/sandboxed/main.mjs'), JSON.stringify(settings), ...paths];
      },
      warmArguments: () => [
        shipped('runners/mocha/sandboxed/warm.mjs'),
        JSON.stringify(describeCommands(found)),
      ],
      warmDetails: (box, paths) => describeFiles(found, box, paths),
      workerTest: { declare: 'it' },
    }),
    sharesProcess: true,
  }),
};

/** Not where a tool such as gulp or karma holds mocha's options, nor where the tests run on the output of a build. */
function canDrive(root: string, manifest: PackageManifest): boolean {
  if (testScriptWords(manifest).length === 0) return true;
  const invocations = readInvocations(manifest, [mocha]).filter(
    ({ runner, script }) => runner === 'mocha' && script === 'test',
  );
  if (invocations.length === 0) return false;
  const { pretest, test } = asTable(manifest.data.scripts);
  const builds = asStrings([pretest, test]).some((script) => buildStep.test(script));
  return !builds || hasLoader(root, { home: manifest.dir, invocations });
}

function readDialect({ project, setup, manifests }: NodePackage): Partial<Dialect> {
  const [ui] = readOptions(project.root, setup.home, setup.invocation?.args ?? []).values('ui');
  const hasChai = manifests.some((manifest) => declares(manifest, 'chai'));
  return {
    testFunction: ui === 'tdd' || ui === 'qunit' ? 'test' : 'it',
    assertionLibrary: hasChai ? 'chai' : undefined,
    mockLibrary: manifests.some((manifest) => declares(manifest, 'sinon')) ? 'sinon' : undefined,
  };
}

function describeCommands({ project, setup }: NodePackage): object {
  const { installed = '' } = setup;
  const [program = 'bin/mocha.js'] = asStrings(
    pickValue(readJson(installed, 'package.json'), 'bin', 'mocha'),
  );
  const plugin = shipped('runners/mocha/sandboxed/plugin.cjs');
  // These go over the configuration file. As a `--file`, the plugin keeps mocha from giving up when it finds no spec.
  const overrides = ['--no-bail', '--no-parallel', '--file', plugin];
  const major = Number.parseInt(readVersion(installed), 10);
  const isRecent = major >= 6;
  // A spare process loads this ahead. From 12 on it is an ES module.
  const preloads = isRecent && major < 12 ? [join(installed, 'lib/cli/cli.js')] : [];
  const commands = readMochaCommands(project.root, setup).map(({ args, nodeArgs, env }) => ({
    // The first command's variables are set already, and Ghost may have added to them.
    env: Object.fromEntries(
      Object.entries(env).filter(([name, value]) => value !== setup.invocation?.env[name]),
    ),
    // What the script has Node load must come before mocha.
    preloads: nodeArgs.length === 0 ? preloads : [],
    args: [
      ...nodeFlags(splitArguments(nodeArgs)).flatMap(({ words }) => words),
      join(installed, program),
      ...['--require', plugin, '--reporter', 'dot'],
      ...(isRecent ? overrides : []),
      // mocha takes this for one of Node's flags, and so starts a second Node.
      ...(isRecent && mayWatch(readOptions(project.root, setup.home, args), env) ? ['--no-watch'] : []),
      ...readArguments(args)
        .filter(({ name }) => !droppedOptions.test(name))
        .flatMap(({ words }) => words),
    ],
  }));
  return { installed, commands };
}

function mayWatch(options: Options, env: Record<string, string>): boolean {
  const isAsked = ['watch', 'w'].some((name) => options.isOn(name) || options.isComputed(name));
  return isAsked || env.MOCHA_OPTIONS !== undefined;
}

function describeFiles({ project }: NodePackage, box: Box, paths: string[]): object {
  const ghostFiles = paths.filter(isGhostFile);
  // Whether it collects a file that is yet to be written is for mocha to say.
  const forced = ghostFiles.filter(
    (path) => isTrial(path) || isOnDisk(project.root, relativePath(box.root, path)),
  );
  return { ghostFiles, forced };
}

function readCollection(root: string, setup: RunnerSetup): Collection {
  const { home } = setup;
  const commands = readMochaCommands(root, setup);
  const parts = commands.map(({ args }) => {
    const options = readOptions(root, home, args);
    const globs = specGlobs(root, home, options);
    const ignored = options.values('ignore').map((glob) => `!${joinPath(glob)}`);
    // The run itself passes over a file that mocha turns out not to collect.
    const guessed = options.isComputed('spec') ? [namedAsTest, `{test,tests,spec}/**/*.${scripts}`] : [];
    return {
      globs,
      isNamed: globMatcher([...globs, ...ignored]),
      isGuessed: globMatcher([...guessed, ...ignored]),
    };
  });
  const globs = parts.flatMap((part) => part.globs);
  const isNamed = (file: string) => parts.some((part) => part.isNamed(relativePath(home, file)));
  const wakesShell = globMatcher(commands.flatMap((command) => command.idleShellGlobs));
  return {
    matches: (file) => isNamed(file) || parts.some((part) => part.isGuessed(relativePath(home, file))),
    avoids: (file) => !isNamed(file) || wakesShell(relativePath(home, file)),
    folders: findBaseFolders(globs).map((folder) => joinPath(home, folder)),
    globs,
  };
}

function specGlobs(root: string, home: string, options: Options): string[] {
  const named = options.values('extension').flatMap((list) => list.split(/ *, */));
  const extensions = named.length > 0 ? named : usualExtensions;
  const endings = extensions.map((extension) => extension.replace(/^\.?/, '.'));
  const specs = options.values('spec').map((spec) => joinPath(spec));
  const depth = options.isOn('recursive') ? '**' : '';
  return (specs.length > 0 ? specs : ['test']).flatMap((spec) => {
    const inFolder = endings.map((ending) => joinPath(spec, depth, `*${ending}`));
    if (listFolderEntries(root, home, spec).length > 0) return inFolder;
    if (/[*?{(]|\.\w+$/.test(spec)) return [spec];
    // A folder that is not there yet, or a file without its extension.
    return [...inFolder, ...endings.map((ending) => spec + ending)];
  });
}

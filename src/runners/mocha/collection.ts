/** Which files mocha collects, as far as that can be read without running anything. */

import { listFolderEntries } from '../../languages/package-files.js';
import { joinPath, relativePath } from '../../languages/paths.js';
import { namedAsTest, scripts } from '../node/collection.js';
import type { Collection, RunnerSetup } from '../node/contract.js';
import { findBaseFolder, globMatcher } from '../node/globs.js';
import { readMochaCommands } from './commands.js';
import { type Options, readOptions } from './options.js';

const usualExtensions = ['js', 'cjs', 'mjs'];

export function readCollection(root: string, setup: RunnerSetup): Omit<Collection, 'narrowedTo'> {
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
    folders: globs.flatMap((glob) => findBaseFolder(glob) ?? []).map((folder) => joinPath(home, folder)),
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

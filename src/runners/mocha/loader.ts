/** Whether mocha compiles the project's code as it loads it. */
import { readText } from '../../languages/package-files.js';
import { namesLoader } from '../node/on-node.js';
import type { RunnerSetup } from '../node/setup.js';
import { readMochaCommands } from './commands.js';
import { readOptions } from './options.js';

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

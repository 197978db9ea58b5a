// Reads the build files of Maven and Gradle as text.
import { posix } from 'node:path';
import { readText } from '../package-files.js';
import { upwardFrom } from '../paths.js';
import { gradleScripts } from './layout.js';

/** The build files of this one folder. */
export const scriptsIn = (root: string, dir: string): string =>
  ['pom.xml', ...gradleScripts]
    .map((name) => readText(root, dir, name)?.replace(/<!--[\s\S]*?-->/g, '') ?? '')
    .join('');

/** Those of a module and of the folders above it, nearest first, and Gradle's catalogue of versions. */
export const buildTextOf = (root: string, dir: string): string =>
  upwardFrom(dir)
    .map((folder) => scriptsIn(root, folder) + (readText(root, folder, 'gradle/libs.versions.toml') ?? ''))
    .join('\n');

/** The folder that holds a file's `src`. */
export const moduleOf = (path: string): string =>
  /^(.*?)\/?(?<![^/])src\//.exec(path)?.[1] ?? posix.dirname(path).replace(/^\.$/, '');

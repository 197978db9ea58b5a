// Reads the build files of Maven and Gradle as text.
import { posix } from 'node:path';
import { readText } from '../package-files.js';
import { listAncestors } from '../paths.js';
import { gradleScripts } from './layout.js';

/** The build files of this one folder. */
export const readBuildScripts = (root: string, dir: string): string =>
  ['pom.xml', ...gradleScripts]
    .map((name) => readText(root, dir, name)?.replace(/<!--[\s\S]*?-->/g, '') ?? '')
    .join('');

/** Those of a module and of the folders above it, nearest first, and Gradle's catalogue of versions. */
export const readBuildText = (root: string, dir: string): string =>
  listAncestors(dir)
    .map(
      (folder) =>
        readBuildScripts(root, folder) + (readText(root, folder, 'gradle/libs.versions.toml') ?? ''),
    )
    .join('\n');

/** The folder that holds a file's `src`. */
export const findModuleFolder = (path: string): string =>
  /^(.*?)\/?(?<![^/])src\//.exec(path)?.[1] ?? posix.dirname(path).replace(/^\.$/, '');

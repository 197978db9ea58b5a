// Applies the `[[patterns]]` of ghost.toml to a source file.

import picomatch from 'picomatch';
import type { Config, Pattern } from '../contracts/config.js';

/** The first of the `[[patterns]]` that matches a source file. As in .gitignore, a folder stands for all in it. */
export function findPattern({ patterns }: Config, path: string): Pattern | undefined {
  return patterns.find(({ match }) => matchPatterns(match)(path));
}

/** Gives a test of whether a path matches one of the patterns that a user wrote. */
export function matchPatterns(patterns: string[]): (path: string) => boolean {
  const isMatch = picomatch(patterns.flatMap(expandGlob), { nocase: true, dot: true });
  return (path) => isMatch(path);
}

export function chooseOutputDir(config: Config, path: string): string | undefined {
  return findPattern(config, path)?.output ?? config.tests.output_dir;
}

function expandGlob(written: string): string[] {
  const glob = written.replaceAll('\\', '/').replace(/\/$/, '');
  const rooted = glob.includes('/') ? glob.replace(/^\.?\//, '') : `**/${glob}`;
  return [rooted, `${rooted}/**`].filter(Boolean);
}

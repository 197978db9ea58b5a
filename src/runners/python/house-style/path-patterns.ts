import picomatch from 'picomatch';
import { joinPath } from '../../../languages/paths.js';

/** Whether a list of files, folders and globs, as type checkers take them, has this file in it. */
export function takesIn(patterns: string[], path: string): boolean {
  const globs = patterns.flatMap((pattern) => [joinPath(pattern), joinPath(pattern, '**')]).filter(Boolean);
  return picomatch(globs, { dot: true })(path);
}

// What the shell makes of the globs in a test script, before the runner sees them.
import { filesOfPackage } from '../../languages/package-files.js';
import { joinPath } from '../../languages/paths.js';
import type { Invocation } from './contract.js';
import { globMatcher } from './globs.js';

/** To `sh`, an unquoted `**` is one folder deep. It leaves the glob to the runner only if nothing matches: it is then idle. */
export function applyShell(
  folder: string,
  { args, unquotedGlobs }: Invocation,
): { args: string[]; idleShellGlobs: string[] } {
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

/** RSpec, with the patterns of `.rspec`. */
import picomatch from 'picomatch';
import { joinPath } from '../../languages/paths.js';
import { rspecOptions } from '../../languages/ruby/paths.js';
import type { RubyRunner } from '../ruby/contract.js';
import { usesRspec } from '../ruby/layout.js';

export const rspec: RubyRunner = {
  name: 'rspec',
  program: 'runners/rspec/sandboxed/runner.rb',
  detect(base, folder) {
    if (!usesRspec(base, folder)) return undefined;
    const matching = (globs: string[]) =>
      picomatch(globs.flatMap((glob) => [joinPath(glob), joinPath(folder, glob)]));
    const given = readGlobs(base, /--pattern|-P/);
    const included = matching(given.length > 0 ? given : ['**/*_spec.rb']);
    const excluded = matching(readGlobs(base, /--exclude-pattern/));
    return { collects: (path) => included(path) && !excluded(path), patterns: [], libs: [], requires: [] };
  },
};

/** Commas part them, except inside braces. */
function readGlobs(base: string, option: RegExp): string[] {
  return rspecOptions(base, option).flatMap((list) => list.split(/,(?![^{]*\})/).map((glob) => glob.trim()));
}

/** Which files `node --test` collects, as far as that can be read without running anything. */
import { baseOf, globMatcher } from '../../languages/javascript/globs.js';
import { entriesOf } from '../../languages/package-files.js';
import { joinPath, pathFrom } from '../../languages/paths.js';
import { type Collection, scripts } from '../node/collection.js';
import type { Setup } from '../node/setup.js';

export function readCollection(root: string, { home, args }: Setup): Omit<Collection, 'narrowedTo'> {
  // Tests that the script runs from a build folder are written somewhere else.
  const paths = args.paths
    .map((path) => joinPath(path))
    .filter((path) => !/^\.?(?:dist|build|out)\b/.test(path));
  const usual = [`**/test/**/*.${scripts}`, `**/{test,test-*,*[._-]test}.${scripts}`];
  const inFolder = (path: string) =>
    usual.map((glob) => (path.endsWith('test') ? `${path}/**/*.${scripts}` : joinPath(path, glob)));
  const named = paths.flatMap((path) => (entriesOf(root, home, path).length > 0 ? inFolder(path) : [path]));
  const globs = named.length > 0 ? named : usual;
  const matches = globMatcher(globs);
  return {
    matches: (file) => matches(pathFrom(home, file)),
    folders: globs.flatMap((glob) => baseOf(glob) ?? []).map((folder) => joinPath(home, folder)),
    globs,
  };
}

/** Which files jest collects, as far as that can be read without running anything. */
import { baseOf, globMatcher, regexMatcher } from '../../languages/javascript/globs.js';
import { readJson } from '../../languages/javascript/manifest.js';
import { stringsOf, tableOf } from '../../languages/parsed-data.js';
import { isInside, joinPath } from '../../languages/paths.js';
import { type Collection, configObjects, scripts, withDefaults } from '../node/collection.js';
import { flagValues } from '../node/flags.js';
import type { RunnerSetup } from '../node/setup.js';

export function readCollection(
  root: string,
  { home, args, configFile, invocation }: RunnerSetup,
): Omit<Collection, 'narrowedTo'> {
  const objects = configFile
    ? configObjects(root, configFile)
    : [tableOf(readJson(root, home, 'package.json').jest)];
  const setting = (key: string) => {
    const flags = flagValues(args, key.toLowerCase());
    return flags.length > 0
      ? flags
      : objects.filter((object) => key in object).flatMap((object) => object[key]);
  };
  const rootDir = joinPath(
    configFile ? joinPath(configFile, '..') : home,
    stringsOf(setting('rootDir'))[0] ?? '',
  );
  const expand = (pattern: string) => pattern.replace('<rootDir>', () => (rootDir ? `/${rootDir}` : ''));
  const named = invocation?.through ? ['src'] : stringsOf(setting('roots'));
  const roots = named.map((folder) => joinPath(rootDir, folder.replace('<rootDir>', '.')));
  const expressions = stringsOf(setting('testRegex'));
  const usual = [`**/__tests__/**/*.${scripts}`, `**/?(*.)+(spec|test).${scripts}`];
  const globs = withDefaults(setting('testMatch'), expressions.length > 0 ? [] : usual).map(expand);
  const byGlob = globMatcher(globs);
  const byExpression = regexMatcher(expressions.map(expand));
  const isIgnored = regexMatcher(stringsOf(setting('testPathIgnorePatterns')).map(expand));
  const isInRoots = (file: string) =>
    (roots.length > 0 ? roots : [rootDir]).some((folder) => isInside(`/${folder}`, `/${file}`));
  const bases = globs.flatMap((glob) => baseOf(glob) ?? []).filter((base) => base !== '/');
  // `**/unit/**` and `/unit/.*` name a folder too.
  const inner = [...globs, ...expressions].flatMap(
    (pattern) => /^(?:\*\*|\.\*|\(?)\/?([\w-]+(?:\/[\w-]+)*)\//.exec(pattern)?.[1] ?? [],
  );
  return {
    matches: (file) =>
      isInRoots(file) && (byGlob(`/${file}`) || byExpression(`/${file}`)) && !isIgnored(`/${file}`),
    folders: [
      ...bases.map((base) => joinPath(base)),
      ...roots,
      ...[...roots, rootDir].flatMap((folder) => inner.map((name) => joinPath(folder, name))),
      ...(rootDir === home ? [] : [rootDir]),
    ],
    globs,
  };
}

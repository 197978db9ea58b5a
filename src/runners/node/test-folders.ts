// The folders in which a source file's tests could go.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { declares } from '../../languages/javascript/manifest.js';
import { isInside, joinPath, relativePath } from '../../languages/paths.js';
import { commonest } from '../../project/collections.js';
import { chooseOutputDir } from '../../project/patterns.js';
import { outputFolder } from '../choose-test-file.js';
import type { NodePackage } from './contract.js';

const routers = [
  'next',
  'expo-router',
  'expo',
  'nuxt',
  '@sveltejs/kit',
  '@remix-run/dev',
  '@react-router/dev',
  'astro',
];
/** The `test/unit` of `test/unit/cart.test.ts`. */
const testFolder = /^(?:src\/)?(?:tests?|specs?|__tests__)(?:\/unit)?(?=\/)/;

/** A folder for a test file. In a flat one, `prefix` spells out the source's own folders. */
export interface TestFolder {
  folder: string;
  prefix: string;
}

/** Every place where the tests of a source file might go, the best first. */
export function rankTestFolders(found: NodePackage, source: string): TestFolder[] {
  const { project, dir, setup, collection } = found;
  const folder = joinPath(source, '..');
  const top = findSourceFolder(found);
  const inner = relativePath(isInside(`/${top}`, `/${folder}`) ? top : dir, folder);
  const under = (base: string): TestFolder[] => {
    // A workspace's folder of tests serves several packages.
    const way = isInside(`/${dir}`, `/${base}`) ? inner : joinPath(dir, inner);
    const flat = { folder: base, prefix: way ? `${way.replaceAll('/', '.')}.` : '' };
    return [{ folder: joinPath(base, way), prefix: '' }, flat];
  };
  const chosen = chooseOutputDir(project.config, source);
  if (chosen) return under(outputFolder(dir, chosen));

  const expandStyle = (style: string): TestFolder[] => {
    if (style === 'beside') return [{ folder, prefix: '' }];
    if (style === 'below') return [{ folder: joinPath(folder, '__tests__'), prefix: '' }];
    return under(joinPath(dir, style));
  };
  const present = ['test', 'tests', '__tests__', 'spec'].filter((name) =>
    existsSync(join(project.root, dir, name)),
  );
  const styles = [
    ...(setup.foreign ? ['ghost-tests'] : findUsualStyle(found)),
    ...present,
    ...(setup.lent ? ['test'] : []),
    ...['beside', 'test', 'tests', 'below', '__tests__', 'src/__tests__', 'ghost-tests'],
  ];
  const named = [...collection.narrowedTo, ...collection.folders].filter((path) => !path.startsWith('..'));
  const spots = [...styles.flatMap(expandStyle), ...named.flatMap(under)];
  return [...new Map(spots.map((spot) => [`${spot.folder}/${spot.prefix}`, spot])).values()];
}

/** The folder whose name a folder of tests does not repeat. */
export function findSourceFolder({ project, dir }: NodePackage): string {
  return joinPath(dir, existsSync(join(project.root, dir, 'src')) ? 'src' : 'lib');
}

/** Where any file becomes a page or an endpoint. */
export function isRoute({ dir, manifests }: NodePackage, file: string): boolean {
  if (!routers.some((name) => manifests.some((manifest) => declares(manifest, name)))) return false;
  return /^(?:src\/)?(?:app|pages|routes|server|middleware|plugins|layouts)\//.test(relativePath(dir, file));
}

function findUsualStyle({ dir, tests, collection }: NodePackage): string[] {
  const styles = tests
    .filter(({ ghost, file }) => !ghost && collection.matches(file))
    .map(({ file }) => relativePath(dir, file))
    .filter((file) => !/(?:^|[/.])(?:e2e|cypress)[/.-]/.test(file))
    .map((file) => testFolder.exec(file)?.[0] ?? (file.includes('__tests__/') ? 'below' : 'beside'));
  return [commonest(styles) ?? []].flat();
}

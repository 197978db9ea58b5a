// Chooses the test file for a TypeScript or JavaScript source file.
import { existsSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import type { FileModel } from '../../contracts/code-model.js';
import type { Placement } from '../../contracts/test-syntax.js';
import { extensions } from '../../languages/javascript/extensions.js';
import { declares } from '../../languages/javascript/manifest.js';
import { asTable } from '../../languages/parsed-data.js';
import { isInside, joinPath, relativePath } from '../../languages/paths.js';
import { commonest } from '../../project/collections.js';
import { shortHash } from '../../project/hash.js';
import { chooseOutputDir } from '../../project/patterns.js';
import { chooseTestFile, outputFolder } from '../choose-test-file.js';
import type { NodePackage } from './contract.js';
import { chooseModuleKind, rankExtensions, writeSpecifier } from './dialect.js';
import { findImportedRunner } from './existing-tests.js';

/** The `*.spec` of `*.spec.ts`, and the `test-*` of `test-*.js`. */
const globStem = /^[\w-]*\*(?:[._-][\w.-]*)?(?=\.[^.]*$)/;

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
interface TestFolder {
  folder: string;
  prefix: string;
}

export function place(
  found: NodePackage,
  source: FileModel,
  options: { variant?: string; testFile?: string } = {},
): Placement {
  const testFile = options.testFile ?? chooseFile(found, source, options.variant);
  const modules = chooseModuleKind(found, source, testFile);
  const { runner, framework } = found.setup;
  return {
    testFile,
    module: writeSpecifier(found, source, testFile, findSiblings(found, source.path).length > 0),
    dialect: {
      framework,
      modules,
      extension: extname(testFile),
      ...(lintsImports(found) && { lintsImports: true }),
      ...runner.readDialect?.(found),
    },
  };
}

/** Such as `eslint-plugin-import-x`, or a shared configuration that brings such a plugin. */
const importLinter =
  /eslint-plugin-(.*import.*|i|perfectionist)$|eslint-config(?!-prettier)|^(xo|standard|react-scripts)$/;

function lintsImports({ manifests }: NodePackage): boolean {
  const names = manifests.flatMap(({ data }) =>
    Object.keys({ ...asTable(data.dependencies), ...asTable(data.devDependencies) }),
  );
  return names.some((name) => importLinter.test(name));
}

export function collectsSomePlace(found: NodePackage): boolean {
  const paths = ['any.ts', 'any.js'].map((name) => joinPath(findSourceFolder(found), name));
  return paths.some((path) => found.collection.matches(chooseFile(found, { path })));
}

function chooseFile(
  found: NodePackage,
  source: Pick<FileModel, 'path' | 'modules'>,
  variant?: string,
): string {
  const mark = variant ? `ghost-${variant.replace(/[^\p{L}\p{N}]+/gu, '-')}` : 'ghost';
  const stem = basename(source.path, extname(source.path));
  const folders = rankTestFolders(found, source.path);
  const namings = rankNamePatterns(found);
  const extensions = rankExtensions(found, source);
  const rankPaths = (name: string) => {
    const listPaths = ({ folder, prefix }: TestFolder) =>
      extensions.flatMap((extension) =>
        namings.map((naming) =>
          joinPath(folder, naming.replace('*', () => `${prefix}${name}.${mark}`) + extension),
        ),
      );
    const paths = folders.flatMap(listPaths).map((path) => ({ path, faults: scoreFaults(found, path) }));
    return paths.sort((a, b) => a.faults - b.faults).map(({ path }) => path);
  };
  return chooseTestFile(found.project.root, source.path, {
    plain: rankPaths(stem),
    distinct: rankPaths(`${stem}.${shortHash(source.path).slice(0, 6)}`),
    contested: findSiblings(found, source.path).length > 0 || hasTwin(found, source.path),
    runs: (text) =>
      (findImportedRunner(text, found.runners) ?? found.setup.framework) === found.setup.framework,
  });
}

/** Each fault outweighs all that follow it. */
function scoreFaults(found: NodePackage, path: string): number {
  const { setup, collection, narrowedTo, manifests, typescript } = found;
  const hasCompiler = manifests.some((manifest) => declares(manifest, 'typescript'));
  const faults = [
    isRoute(found, path),
    found.isTakenByForeign(path),
    !collection.matches(path),
    !found.passesFilters(path),
    collection.avoids?.(path),
    narrowedTo.length > 0 && !narrowedTo.some((folder) => isInside(`/${folder}`, `/${path}`)),
    // The project's build would stop at the import of a vitest that it does not have.
    setup.lent && hasCompiler && /\.[cm]?tsx?$/.test(path) && typescript?.compiles(path),
  ];
  return faults.reduce((sum: number, fault) => 2 * sum + Number(Boolean(fault)), 0);
}

/** Names without their extension, with `*` for Ghost's part. The person's habit comes first. */
function rankNamePatterns({ tests, collection, setup }: NodePackage): string[] {
  const own = setup.foreign ? [] : tests.filter(({ ghost, file }) => !ghost && collection.matches(file));
  const habit = commonest(
    own.flatMap(({ file }) => {
      const stem = basename(file, extname(file));
      const suffix = /[._-](?:test|spec)s?$/.exec(stem)?.[0];
      if (suffix) return `*${suffix}`;
      return /^test[_-]/.exec(stem)?.[0].concat('*') ?? [];
    }),
  );
  const configured = collection.globs.flatMap((glob) => globStem.exec(basename(glob))?.[0] ?? []);
  return [...new Set([habit ?? '*.test', '*.test', '*.spec', ...configured, '*'])];
}

/** a.js beside a.ts. */
function findSiblings({ project }: NodePackage, file: string): string[] {
  return withAnyExtension(file).filter((other) => other !== file && existsSync(join(project.root, other)));
}

/** A folder of tests drops the `src` of src/index.js, and a flat one writes a/b.js as a.b.js. */
function hasTwin(found: NodePackage, file: string): boolean {
  const top = findSourceFolder(found);
  const inner = relativePath(isInside(`/${top}`, `/${file}`) ? top : found.dir, file).replace(/\.\w+$/, '');
  const names = [inner, inner.replaceAll('/', '.'), inner.replaceAll('.', '/')];
  return [found.dir, top]
    .flatMap((folder) => names.map((name) => joinPath(folder, `${name}.js`)))
    .flatMap(withAnyExtension)
    .some((other) => other !== file && existsSync(join(found.project.root, other)));
}

function withAnyExtension(file: string): string[] {
  return extensions.map((extension) => file.replace(/\.\w+$/, extension));
}

/** Every place where the tests of a source file might go, the best first. */
function rankTestFolders(found: NodePackage, source: string): TestFolder[] {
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
    ...(setup.foreign ? ['ghost-tests'] : findUsualLayout(found)),
    ...present,
    ...(setup.lent ? ['test'] : []),
    ...['beside', 'test', 'tests', 'below', '__tests__', 'src/__tests__', 'ghost-tests'],
  ];
  // A filter may be any part of a path, so only a test that passes it shows a folder that does.
  const passing = found.tests.find(({ ghost, file }) => !ghost && found.passesFilters(file));
  const filtered = passing ? [joinPath(passing.file, '..')] : [];
  const named = [...found.narrowedTo, ...collection.folders, ...filtered].filter(
    (path) => !path.startsWith('..'),
  );
  const spots = [...styles.flatMap(expandStyle), ...named.flatMap(under)];
  return [...new Map(spots.map((spot) => [`${spot.folder}/${spot.prefix}`, spot])).values()];
}

/** The folder whose name a folder of tests does not repeat. */
function findSourceFolder({ project, dir }: NodePackage): string {
  return joinPath(dir, existsSync(join(project.root, dir, 'src')) ? 'src' : 'lib');
}

/** Where any file becomes a page or an endpoint. */
function isRoute({ dir, manifests }: NodePackage, file: string): boolean {
  if (!routers.some((name) => manifests.some((manifest) => declares(manifest, name)))) return false;
  return /^(?:src\/)?(?:app|pages|routes|server|middleware|plugins|layouts)\//.test(relativePath(dir, file));
}

function findUsualLayout({ dir, tests, collection }: NodePackage): string[] {
  const styles = tests
    .filter(({ ghost, file }) => !ghost && collection.matches(file))
    .map(({ file }) => relativePath(dir, file))
    .filter((file) => !/(?:^|[/.])(?:e2e|cypress)[/.-]/.test(file))
    .map((file) => testFolder.exec(file)?.[0] ?? (file.includes('__tests__/') ? 'below' : 'beside'));
  return [commonest(styles) ?? []].flat();
}

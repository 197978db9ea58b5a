// Chooses the test file for a Python source file.

import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { FileImport, FileModel } from '../../contracts/code-model.js';
import type { Dialect, Placement } from '../../contracts/test-syntax.js';
import { listFolderEntries, listFolderNames, readText } from '../../languages/package-files.js';
import { isInside, joinPath, listAncestors, relativePath } from '../../languages/paths.js';
import { holdsTestCase } from '../../languages/python/test-case.js';
import { commonest } from '../../project/collections.js';
import { GhostError } from '../../project/error.js';
import { shortHash } from '../../project/hash.js';
import { chooseOutputDir } from '../../project/patterns.js';
import { chooseTestFile, outputFolder } from '../choose-test-file.js';
import { chooseDjangoTestCase } from '../django/test-case.js';
import { isSearched } from './collection.js';
import { installCommand } from './missing-dependency.js';
import { fileMatcher, needsPytest, type PythonPackage } from './package.js';

const keywords = new Set(
  `False None True and as assert async await break class continue def del elif else except finally for from
  global if import in is lambda nonlocal not or pass raise return try while with yield`.split(/\s+/),
);

/** Such as `tests/integration`. */
const notForUnitTests =
  /(?:^|\/)(?:e2e|integration|functional|acceptance|benchmarks?|examples?|docs?)(?:\/|$)/;

export function place(
  found: PythonPackage,
  source: FileModel,
  options: { variant?: string; testFile?: string } = {},
): Placement {
  const module = findModuleName(found, source);
  const testFile = options.testFile ?? chooseFile(found, source.path, options.variant);

  const dialect: Dialect = { framework: chooseFramework(found, testFile), extension: '.py' };
  if (!isImportable(found, module.root, testFile))
    dialect.importRoot = relativePath(joinPath(testFile, '..'), module.root) || '.';
  const usesDjango = found.django && source.imports.some(leadsToDjango);
  if (usesDjango && dialect.framework === 'unittest')
    dialect.testCase = chooseDjangoTestCase(found, testFile);
  return { testFile, module: module.name, dialect };
}

/** A service may name nothing of Django, and only import the models. */
function leadsToDjango({ specifier, bindings }: FileImport): boolean {
  const importsModels = /(^|\.)models\b/.test(specifier) || bindings.some(({ name }) => name === 'models');
  return importsModels || /^(django|rest_framework)\b/.test(specifier);
}

function chooseFile(found: PythonPackage, source: string, variant?: string): string {
  const { root } = found.project;
  const words = pathToWords(source);
  const mark = variant ? `ghost_${toWords(variant)}` : 'ghost';
  const folders = rankFolders(found, source);
  const rankPaths = (stem: string) =>
    rankNamePatterns(found).flatMap((pattern) =>
      folders.map((folder) => joinPath(folder, pattern.replace('*', stem))),
    );
  return chooseTestFile(root, source, {
    plain: rankPaths(`${words}_${mark}`),
    distinct: rankPaths(`${words.slice(0, 150)}_${shortHash(source).slice(0, 6)}_${mark}`),
    contested: words.length > 150 || filesWithWords(root, '', words).some((file) => file !== source),
  });
}

/** The first is for a new file; an older one may be in any of them. */
function rankFolders(found: PythonPackage, source: string): string[] {
  const { project, dir, pytest, framework } = found;
  const chosen = chooseOutputDir(project.config, source);
  if (chosen) return [outputFolder(dir, chosen)];
  const isFolder = (folder: string) => listFolderEntries(project.root, folder).length > 0;
  const testPaths = framework === 'pytest' ? pytest.testPaths.filter(isFolder) : [];
  const inUse = found.tests
    .filter((file) => !basename(file).includes('ghost'))
    .map((file) => joinPath(file, '..'))
    .filter(
      (folder) => testPaths.length === 0 || testPaths.some((path) => isInside(`/${path}`, `/${folder}`)),
    )
    .filter((folder) => !notForUnitTests.test(folder));
  const beside = joinPath(source, '..');
  const nearby = [
    ...listAncestors(beside).flatMap((folder) => [joinPath(folder, 'tests'), joinPath(folder, 'test')]),
    beside,
  ];
  const usual = joinPath(dir, 'tests');
  // `python -m unittest` does not enter a folder that has no __init__.py.
  const entered = framework === 'pytest' || existsSync(join(project.root, usual, '__init__.py'));
  const ranked = [
    ...nearby.filter((folder) => inUse.includes(folder)),
    ...[commonest(inUse) ?? []].flat(),
    ...testPaths,
    ...(framework === 'pytest' ? pytest.testPaths.filter((path) => !/[*?[]|\.py$/.test(path)) : []),
    entered ? usual : dir,
    ...new Set([usual, dir, ...found.tests.map((file) => joinPath(file, '..'))]),
  ];
  const folders = [...new Set(ranked)];
  const searched = folders.find((folder) => isSearched(found, folder));
  return searched === undefined ? folders : [...new Set([searched, ...folders])];
}

/** File names with one `*`, the person's habit first. */
function rankNamePatterns({ framework, pytest, tests }: PythonPackage): string[] {
  const usual = ['test_*.py', '*_test.py'];
  if (framework === 'unittest') return usual;
  const isCollected = fileMatcher(pytest.filePatterns);
  const configured = pytest.filePatterns
    .map((pattern) => basename(pattern))
    .filter((name) => /^\w*\*\w*\.py$/.test(name));
  const allowed = [
    ...usual.filter((pattern) => isCollected(`tests/${pattern.replace('*', 'x')}`)),
    ...configured,
  ];
  const habit = commonest(
    tests.flatMap((file) => allowed.find((pattern) => matches(pattern, basename(file))) ?? []),
  );
  return [...new Set([...(habit ? [habit] : []), ...allowed, ...usual])];
}

function matches(pattern: string, name: string): boolean {
  const [before = '', after = ''] = pattern.split('*');
  return name.startsWith(before) && name.endsWith(after);
}

/** The whole path goes into the name, since pytest refuses two test files of one name. */
function pathToWords(file: string): string {
  return toWords(file.replace(/\.py$/i, '').replace(/(?<=^|\/)src\//g, ''));
}

function toWords(text: string): string {
  return (text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []).join('_');
}

/** Finds a/b_c.py for a_b/c.py, entering only the folders that could hold such a file. */
function filesWithWords(root: string, folder: string, words: string): string[] {
  return listFolderEntries(root, folder).flatMap((entry) => {
    const path = joinPath(folder, entry.name);
    if (!entry.isDirectory()) return /\.py$/i.test(path) && pathToWords(path) === words ? [path] : [];
    const start = pathToWords(`${path}/`);
    return start === '' || words.startsWith(start) ? filesWithWords(root, path, words) : [];
  });
}

/** Whether the project's own test command, run in the package's folder, has `root` on its import path. */
function isImportable(found: PythonPackage, root: string, testFile: string): boolean {
  const { project, dir, pytest, framework, installation } = found;
  if (installation.sitePackages.flatMap(pathEntries).includes(join(project.root, root))) return true;
  if (framework === 'unittest') return root === dir;
  const has = (folder: string, name: string) => existsSync(join(project.root, folder, name));
  const above = listAncestors(joinPath(testFile, '..'));
  const inserted = above
    .filter((folder, index) => index === 0 || has(folder, 'conftest.py'))
    .map((start) => listAncestors(start).find((folder) => !has(folder, '__init__.py')));
  return pytest.pythonPath.includes(root) || (pytest.insertsFolders && inserted.includes(root));
}

/** What editable installs add to the import path. */
function pathEntries(sitePackages: string): string[] {
  return listFolderNames(sitePackages)
    .filter((name) => name.endsWith('.pth'))
    .flatMap((name) => (readText(sitePackages, name) ?? '').split('\n').map((line) => line.trim()));
}

/** A file keeps its style when pytest comes or goes. */
function chooseFramework(found: PythonPackage, testFile: string): string {
  const { root } = found.project;
  if (needsPytest(root, testFile) && found.framework === 'unittest') {
    throw new GhostError(
      'no-runner',
      `${testFile} is written for pytest, and Ghost is running unittest with ${found.installation.interpreter}.\n` +
        `Run \`${installCommand(found, 'pytest')}\`, and leave \`framework\` under [tests] unset.`,
    );
  }
  const text = readText(root, testFile)?.trim();
  const usesClasses = text ? holdsTestCase(text) : found.prefersClasses;
  return usesClasses ? 'unittest' : found.framework;
}

/** The name that imports a file, and the folder that must be on the import path for that. */
function findModuleName(found: PythonPackage, source: FileModel): { name: string; root: string } {
  const { root } = found.project;
  const toNameParts = (folder: string) =>
    relativePath(folder, source.path)
      .replace(/(?:\/__init__)?\.py$/i, '')
      .split('/');
  const leadingDots = source.imports.map(({ specifier }) => /^\.*/.exec(specifier)?.[0].length ?? 0);
  const climbs = Math.max(0, ...leadingDots);
  const importable = listAncestors(joinPath(source.path, '..')).filter(
    (folder) => isInside(`/${found.dir}`, `/${folder}`) && toNameParts(folder).every(isIdentifier),
  );
  const deepEnough = importable.filter(
    (folder) => relativePath(folder, source.path).split('/').length > climbs,
  );
  const outsidePackages = deepEnough.filter((folder) => !existsSync(join(root, folder, '__init__.py')));
  const known = outsidePackages.filter((folder) => found.importRoots.includes(folder));
  const chosen =
    rootOfOwnImports(found, source, [...known, ...outsidePackages]) ??
    known[0] ??
    outsidePackages[0] ??
    deepEnough.at(-1) ??
    importable.at(-1);
  if (chosen === undefined || toNameParts(chosen).join() === '__init__') {
    throw new GhostError(
      'not-importable',
      `No import statement can name ${source.path}, so no test can reach it.\n` +
        'Give the file a name of letters, digits and underscores, inside a folder of the project.',
    );
  }
  return { name: toNameParts(chosen).join('.'), root: chosen };
}

/** A script that imports its neighbour by a bare name, or `app.models` from backend/app, shows where it is run from. */
function rootOfOwnImports(found: PythonPackage, source: FileModel, folders: string[]): string | undefined {
  const holds = (folder: string, name: string) =>
    [`${name}.py`, name].some((entry) => {
      const path = joinPath(folder, entry);
      return path !== source.path && existsSync(join(found.project.root, path));
    });
  const names = source.imports.map(({ specifier }) => specifier.split('.')[0] ?? '').filter(Boolean);
  return folders.find((folder) => names.some((name) => holds(folder, name)));
}

function isIdentifier(name: string): boolean {
  return /^[\p{XID_Start}_]\p{XID_Continue}*$/u.test(name) && !keywords.has(name);
}

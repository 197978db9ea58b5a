// Chooses the test file for a Java or Kotlin source file, and what a test there can import.
import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { Import } from '../../contracts/cases.js';
import type { FileModel } from '../../contracts/code-model.js';
import type { Project } from '../../contracts/project.js';
import type { Dialect, Placement } from '../../contracts/test-syntax.js';
import { findModuleFolder, readBuildScripts, readBuildText } from '../../languages/java/build-text.js';
import { createImport, parseImports } from '../../languages/java/tests/imports.js';
import { springExamples, springImports } from '../../languages/java/tests/spring.js';
import { listFolderNames, readText } from '../../languages/package-files.js';
import { joinPath, listAncestors, relativePath } from '../../languages/paths.js';
import { chooseOutputDir } from '../../project/patterns.js';
import { chooseTestFile, outputFolder } from '../choose-test-file.js';

/** `<testSourceDirectory>${basedir}/tests<` gives `tests`. */
const testSourceDirectory = /<testSourceDirectory>\s*(?:\$\{(?:project\.)?basedir\}\/)?([^<$]+?)\s*</;

/** In the source's package, so that tests reach what is not public. */
export function place(project: Project, dir: string, source: FileModel, chosen?: string): Placement {
  const { root } = project;
  const { dir: folder, name, ext: extension } = posix.parse(source.path);
  const text = readText(root, source.path) ?? '';
  const scope =
    source.member?.package ||
    (chosen && /^package\s+([^\s;]+)/m.exec(readText(root, chosen) ?? '')?.[1]) ||
    '';
  const tests = joinPath(chooseTestRoot(project, dir, source.path), ...scope.replaceAll('`', '').split('.'));
  const stem = name.replace(/(?:^|[^\p{L}\p{N}]+)(.?)/gu, (_, first: string) => first.toUpperCase());
  const nameFile = (suffix: string) => joinPath(tests, `${stem}${suffix}GhostTest${extension}`);
  // Pricing.kt and Pricing.java can be in one package, and their tests' classes cannot have one name.
  const twins = [folder, folder.replace('/kotlin', '/java')].map((one) => join(root, one, `${name}.java`));
  const choices = {
    plain: [nameFile('')],
    distinct: [nameFile(extension === '.kt' ? 'Kt' : '2')],
    contested: extension === '.kt' && twins.some((path) => existsSync(path)),
  };
  const build = readBuildText(root, dir);
  const imports = parseImports(text);
  const taken = listClasses(root, [folder, tests]);
  const dialect: Dialect = {
    framework: 'JUnit 5',
    extension,
    scope,
    offered: [
      ...imports,
      ...imports.flatMap((one) => expandWildcard(root, dir, one, taken)),
      ...springImports(build),
    ],
    taken,
  };
  const testFile = chosen ?? chooseTestFile(root, source.path, choices);
  return { testFile, module: scope, dialect, examples: springExamples(source, text, build) };
}

const listClasses = (root: string, folders: string[]): string[] =>
  folders
    .flatMap((one) => listFolderNames(root, one))
    .flatMap((file) => /^(\w+)\.(java|kt)$/.exec(file)?.[1] ?? []);

/** A wildcard as the classes that it brings from this module and from those around it. The package's own come first. */
function expandWildcard(root: string, dir: string, given: Import, taken: string[]): Import[] {
  if (given.local !== '*') return [];
  const modules = listAncestors(dir).flatMap((folder) => [
    folder,
    ...listFolderNames(root, folder).map((name) => joinPath(folder, name)),
  ]);
  const folders = modules.flatMap((module) =>
    ['java', 'kotlin'].map((language) => joinPath(module, 'src/main', language, ...given.module.split('.'))),
  );
  return [...new Set(listClasses(root, folders))]
    .filter((name) => !taken.includes(name))
    .map((name) => createImport(given.module, name));
}

/** `output_dir` counts only where the build compiles it. */
function chooseTestRoot({ root, config }: Project, dir: string, path: string): string {
  const scripts = readBuildScripts(root, dir);
  const wanted = chooseOutputDir(config, path);
  const folder = wanted && outputFolder(dir, wanted);
  const inModule = folder && relativePath(dir, folder);
  const isNamed = inModule && new RegExp(`["'>}]/?${inModule.replace(/\W/g, '\\$&')}/?["'<]`).test(scripts);
  if (folder && (isNamed || /(^|\/)src\/test\/(java|kotlin)(\/|$)/.test(folder))) return folder;
  const language = /(?:^|\/)src\/main\/(java|kotlin)\//.exec(path)?.[1];
  const declared = testSourceDirectory.exec(scripts)?.[1];
  if (declared && !(language && /^src\/test\/(java|kotlin)\/?$/.test(declared)))
    return joinPath(dir, declared);
  const usual = joinPath(
    language ? findModuleFolder(path) : dir,
    'src/test',
    language ?? (path.endsWith('.kt') ? 'kotlin' : 'java'),
  );
  const plain = joinPath(dir, 'test');
  return !language && !existsSync(join(root, usual)) && existsSync(join(root, plain)) ? plain : usual;
}

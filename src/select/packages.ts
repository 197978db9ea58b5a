// Which package a file belongs to, and which tests that has.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { CodeIndex } from '../analyse/code-index.js';
import { holdsTests } from '../contracts/code-model.js';
import { joinPath, listAncestors } from '../languages/paths.js';
import { findLanguage, otherManifests } from '../languages/registry.js';
import { groupBy } from '../project/collections.js';
import { manifestNames } from '../project/file-kinds.js';
import { isWithin } from '../project/folders.js';
import { listTestFiles } from './beyond-the-graph.js';

const manifests = [...manifestNames, 'deno.json', 'deno.jsonc', 'manage.py', ...otherManifests];

/** One object serves one check. */
export class PackageTests {
  private readonly folders = new Map<string, string>();
  private readonly testsByFolder = new Map<string, string[]>();
  private testsByPackage?: Map<string, string[]>;

  constructor(
    private readonly root: string,
    private readonly index: CodeIndex,
  ) {}

  /** The nearest folder with a manifest. Empty for the root. */
  findFolder(file: string): string {
    const folder = joinPath(file, '..');
    let found = this.folders.get(folder);
    if (found === undefined) {
      const isPackage = folder === '' || manifests.some((name) => existsSync(join(this.root, folder, name)));
      found = isPackage ? folder : this.findFolder(folder);
      this.folders.set(folder, found);
    }
    return found;
  }

  /** Those of its own package or, if that has none, of the nearest one around it that has. */
  findNearestTests(file: string): string[] {
    this.testsByPackage ??= groupBy(listTestFiles(this.index), (test) => this.findFolder(test));
    for (const folder of listAncestors(this.findFolder(file))) {
      const tests = this.testsByPackage.get(folder)?.filter((test) => couldLoad(test, file));
      if (tests?.length) return tests;
    }
    return [];
  }

  /** The nearest tests, those of the packages inside its own, and those that load any of its code. */
  findRelatedTests(file: string, mayReach = couldLoad): string[] {
    const folder = this.findFolder(file);
    let tests = this.testsByFolder.get(folder);
    if (!tests) {
      const { graph } = this.index;
      const inside = graph
        .files()
        .map(({ path }) => path)
        .filter((path) => isWithin(path, folder));
      tests = [...inside, ...graph.possibleDependents(inside)].filter((path) => holdsTests(graph.file(path)));
      this.testsByFolder.set(folder, tests);
    }
    return [...new Set([...this.findNearestTests(file), ...tests.filter((test) => mayReach(test, file))])];
  }

  /** One file of each language in its package, by which to ask for toolchains. */
  sampleLanguages(file: string): string[] {
    const folder = this.findFolder(file);
    const samples = new Map<string, string>();
    for (const { path, language } of this.index.graph.files())
      if (!samples.has(language) && isWithin(path, folder) && this.findFolder(path) === folder)
        samples.set(language, path);
    return [...samples.values()];
  }

  listFolderTests(folder: string): string[] {
    return listTestFiles(this.index).filter((test) => isWithin(test, folder));
  }
}

/** Code is loaded by tests in its own language, or one that is built with it. Any test can read any other file. */
export function couldLoad(test: string, file: string): boolean {
  const [testLanguage, language] = [findLanguage(test), findLanguage(file)];
  return (
    !language ||
    testLanguage === language ||
    (language.manifests !== undefined && testLanguage?.manifests === language.manifests)
  );
}

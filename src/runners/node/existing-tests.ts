// Finds a package's tests, and the runner that each is written for.

import { basename, join } from 'node:path';
import { denoConfigNames } from '../../languages/javascript/deno-config.js';
import { filesOfPackage, readText } from '../../languages/package-files.js';
import { joinPath } from '../../languages/paths.js';
import type { ExistingTest, NodeRunner } from './contract.js';
import { foreignRunners } from './script.js';

const maxRead = 200;
const script = /\.[cm]?[jt]sx?$/;
/** Takes only the mocks, which work under any runner: `import { mock } from 'node:test'`. */
const importOfMocks = /^(?:import|const) \{ ?mock ?\} (?:from |= require\()['"]node:test['"]/m;
/** The module of `import { it } from 'vitest'`, or of `const test = require('ava')`. */
const importedModule =
  /^(?:import\b[^'"`\n]{0,300}|\} from |(?:const |let |var |\})[^'"`\n]{0,300}require\()['"]([^'"\n]{1,200})['"]/gm;
const foreignImports = new Map([
  ...foreignRunners.map((name): [string, string] => [name, name]),
  ['@playwright/test', 'playwright'],
]);

/** The files of a package that look like tests. Only the first few hundred are read. */
export function readExistingTests(root: string, dir: string, runners: NodeRunner[]): ExistingTest[] {
  return filesOfPackage(join(root, dir), ['package.json', ...denoConfigNames])
    .filter(looksLikeTest)
    .map((inner, index) => {
      const file = joinPath(dir, inner);
      const text = index < maxRead ? (readText(root, file) ?? '') : '';
      return {
        file,
        ghost: isGhostFile(file),
        runner: findImportedRunner(text, runners),
        specifiers: readSpecifiers(text),
      };
    });
}

export function looksLikeTest(file: string): boolean {
  if (!script.test(file) || /\.d\.[cm]?ts$/.test(file)) return false;
  return hasTestName(file) || /(?:^|\/)(?:tests?|spec|__tests__)\//.test(file);
}

export function hasTestName(file: string): boolean {
  return isGhostFile(file) || /(?:^|[._-])(?:test|spec)s?\.\w+$|^test[_-]/.test(basename(file));
}

export function isGhostFile(file: string): boolean {
  return /.\.ghost[._-]/.test(basename(file)) && script.test(file);
}

export function findImportedRunner(text: string, runners: NodeRunner[]): string | undefined {
  const names = readSpecifiers(text.replace(importOfMocks, '')).flatMap(
    (specifier) =>
      runners.find(({ importedAs }) => importedAs === specifier)?.name ?? foreignImports.get(specifier) ?? [],
  );
  names.push(...runners.filter(({ usedAs }) => usedAs?.test(text)).map(({ name }) => name));
  // Node's own runner also lends its mocks to the tests of others.
  return names.find((name) => !name.startsWith('node:')) ?? names[0];
}

/** Those at the start of a statement near the top, so that an import quoted in a test's data does not count. */
function readSpecifiers(text: string): string[] {
  return [...text.slice(0, 20_000).matchAll(importedModule)].map((match) => match[1] ?? '');
}

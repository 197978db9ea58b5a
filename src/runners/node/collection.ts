// Which files a package's test command takes.

import { join } from 'node:path';
import type { PackageManifest } from '../../languages/javascript/manifest.js';
import { listFolderEntries, listFolderNames, readText } from '../../languages/package-files.js';
import { asStrings } from '../../languages/parsed-data.js';
import { joinPath, relativePath } from '../../languages/paths.js';
import type { Collection, NodePackage, NodeRunner, RunnerSetup } from './contract.js';
import { findImportedRunner, hasTestName, isGhostFile } from './existing-tests.js';
import { globMatcher, type Matcher } from './globs.js';
import { testsTheBuild } from './own-script.js';
import { readInvocations, testScriptWords } from './script.js';
import { readObjectLiterals, unknown } from './static-config.js';

export const scripts = '?(c|m)[jt]s?(x)';
export const namedAsTest = `**/*.{test,spec}.${scripts}`;

export function readCollection(root: string, setup: RunnerSetup): Collection {
  const paths = setup.args.paths.map((path) => joinPath(setup.home, path));
  return {
    ...setup.runner.readCollection(root, setup),
    narrowedTo: paths.filter((path) => listFolderEntries(root, path).length > 0),
  };
}

/** What a command that Ghost cannot drive would pick up, and choke on. */
export function foreignMatcher(
  root: string,
  manifest: PackageManifest,
  foreign: string,
  runners: NodeRunner[],
): Matcher {
  const { dir, data } = manifest;
  const configs = listFolderNames(root, dir).filter((name) =>
    /^(?:\.mocharc|\.taprc|ava\.config|karma\.conf)/.test(name),
  );
  const settings =
    JSON.stringify([data.mocha, data.ava, data.tap]) + configs.map((name) => readText(root, dir, name));
  const words = [
    ...testScriptWords(manifest),
    ...readInvocations(manifest, runners).flatMap(({ args }) => args),
  ];
  const globs = [...words, ...settings.split(/[\s'"]+/)].filter(
    (word) => word.includes('*') && !word.startsWith('!'),
  );
  const takesAll = ['ava', 'tap', 'bun', 'deno', 'jest', 'playwright'].includes(foreign);
  const matches = globMatcher([...globs.map((glob) => joinPath(glob)), ...(takesAll ? [namedAsTest] : [])]);
  return (file) => matches(relativePath(dir, file));
}

export function configObjects(root: string, file?: string): Record<string, unknown>[] {
  if (!file) return [];
  const text = readText(join(root, file)) ?? '';
  return file.endsWith('.json')
    ? readObjectLiterals('config.js', `(${text})`)
    : readObjectLiterals(file, text);
}

export function withDefaults(value: unknown, usual: string[]): string[] {
  const named = asStrings(value);
  return named.length === 0 || [value].flat().includes(unknown) ? [...named, ...usual] : named;
}

/** Whether the package's runner takes this file for a file of tests. */
export function collects(found: NodePackage, file: string): boolean {
  const { project, runners, setup, collection } = found;
  const imported = findImportedRunner(readText(project.root, file) ?? '', runners);
  const borrows = setup.runner.borrows?.includes(imported ?? '');
  if (imported && imported !== setup.framework && !borrows) return false;
  if (isGhostFile(file)) return true;
  if (testsTheBuild(found)) return false;
  if (setup.lent || setup.foreign)
    return imported === 'node:test' || (imported !== undefined && hasTestName(file));
  if (setup.framework !== 'node:test') return collection.matches(file);
  if (hasTestName(file)) return imported !== undefined || collection.matches(file);
  return imported !== undefined && collection.matches(file);
}

// Reads which files a package's test command takes.
import { join } from 'node:path';
import { globMatcher, type Matcher } from '../../languages/javascript/globs.js';
import type { Manifest } from '../../languages/javascript/manifest.js';
import { entriesOf, namesIn, readText } from '../../languages/package-files.js';
import { stringsOf } from '../../languages/parsed-data.js';
import { joinPath, pathFrom } from '../../languages/paths.js';
import type { NodeRunner } from './contract.js';
import { readInvocations, testScriptWords } from './script.js';
import type { RunnerSetup } from './setup.js';
import { readObjectLiterals, unknown } from './static-config.js';

export const scripts = '?(c|m)[jt]s?(x)';
export const namedAsTest = `**/*.{test,spec}.${scripts}`;

/** What the project's own test command collects, as far as that can be read without running anything. */
export interface Collection {
  matches: Matcher;
  /** Matching files that are still no place for a test of Ghost's. */
  avoids?: Matcher;
  /** The folders that the configuration names, as project paths. */
  folders: string[];
  globs: string[];
  /** The folders that the test script narrows the run to, if it does. */
  narrowedTo: string[];
}

export function readCollection(root: string, setup: RunnerSetup): Collection {
  const paths = setup.args.paths.map((path) => joinPath(setup.home, path));
  return {
    ...setup.runner.readCollection(root, setup),
    narrowedTo: paths.filter((path) => entriesOf(root, path).length > 0),
  };
}

/** What a command that Ghost cannot drive would pick up, and choke on. */
export function foreignMatcher(
  root: string,
  manifest: Manifest,
  foreign: string,
  runners: NodeRunner[],
): Matcher {
  const { dir, data } = manifest;
  const configs = namesIn(root, dir).filter((name) =>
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
  return (file) => matches(pathFrom(dir, file));
}

export function configObjects(root: string, file?: string): Record<string, unknown>[] {
  if (!file) return [];
  const text = readText(join(root, file)) ?? '';
  return file.endsWith('.json')
    ? readObjectLiterals('config.js', `(${text})`)
    : readObjectLiterals(file, text);
}

export function withDefaults(value: unknown, usual: string[]): string[] {
  const named = stringsOf(value);
  return named.length === 0 || [value].flat().includes(unknown) ? [...named, ...usual] : named;
}

// Tells the data files that tests may read from the rest of what is saved, such as prose and logs.

import { readFile } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { parse as parseToml } from 'smol-toml';
import type { CodeIndex } from '../analyse/code-index.js';
import { doesNotParse } from '../analyse/read-source.js';
import type { Project } from '../contracts/project.js';
import type { Sandbox } from '../contracts/sandbox.js';
import { findLanguage } from '../languages/registry.js';
import { isProjectSetting, isSetting } from '../languages/settings.js';
import { decode } from '../project/decode.js';
import { isEnvFile } from '../project/env-files.js';
import { holdsIgnoreRules, isDependencyList, isRunnerSettings, isTest } from '../project/file-kinds.js';
import { trackedFiles } from '../project/git.js';
import { explainBrokenTsconfig, toPlainJson } from '../project/jsonc.js';
import { isHalfTyped, mayBeRead } from './beyond-the-graph.js';
import { PackageTests } from './packages.js';
import type { SelectionContext } from './select-files.js';
import { Triggers } from './triggers.js';
import { UnindexedTests } from './unindexed-tests.js';

const parsers: Record<string, (text: string) => unknown> = { '.json': JSON.parse, '.toml': parseToml };
/** Such as `tsconfig.app.json` and `deno.jsonc`. */
const allowsComments = /(^|\/)([tj]sconfig[^/]*\.json|deno\.json|[^/]+\.jsonc)$/i;

/**
 * The saved files that the index has nothing on: data, and source that is generated, too large or in another language.
 * A manifest is one, since it may configure the runner. A mere list of dependencies is not, nor are Ghost's own settings.
 * There are none with the sandbox off, where a test that wrote to one would start itself for ever.
 */
export function findDataFiles(
  { sandbox, index }: { sandbox: Sandbox; index: CodeIndex },
  paths: string[],
): string[] {
  if (sandbox.name === 'none') return [];
  const isUnread = (path: string) => index.problem(path) !== undefined && !isHalfTyped(index, path);
  const isData = (path: string) => !findLanguage(path) && !index.scope.indexes(path) && !isInert(path);
  return paths.filter((path) => isData(path) || isUnread(path));
}

function isInert(path: string): boolean {
  return isProjectSetting(path) && (isDependencyList(path) || holdsIgnoreRules(path));
}

/** Those of the saved data files that are worth a run of tests. */
export async function filterWorthChecking(
  { project, index, emit }: SelectionContext,
  files: string[],
): Promise<string[]> {
  const mayAffectTests = matchTestInputs(project, index);
  const triggers = new Triggers(project, index, new PackageTests(project.root, index));
  const handwritten = await filterHandwritten(project.root, files);
  const worth: string[] = [];
  for (const file of files) {
    const counts = handwritten.includes(file) ? await mayAffectTests(file) : await triggers.startsTests(file);
    if (!counts) continue;
    const warning = explainBrokenTsconfig(project.root, file);
    if (warning) emit({ type: 'notice', message: warning });
    else if (await hasSyntaxError(join(project.root, file)))
      emit({ type: 'skipped', file, reason: doesNotParse, quiet: true });
    else worth.push(file);
  }
  return worth;
}

/** Gives a test of whether a file that is no source may affect tests. Prose can hold tests too. */
export function matchTestInputs(project: Project, index: CodeIndex): (file: string) => Promise<boolean> {
  const packages = new PackageTests(project.root, index);
  const unindexed = new UnindexedTests(project, packages);
  const triggers = new Triggers(project, index, packages);
  return async (file) =>
    mayBeRead(index, file) ||
    (await unindexed.findAffected(file)).includes(file) ||
    triggers.startsTests(file);
}

/**
 * What git does not track is more often a running program's output, unless it is a manifest, configures a runner, or lies among the tests
 * or beside tracked files of its kind, as a new migration does. That may come in a new folder, beside those of the earlier ones.
 */
export async function filterHandwritten(root: string, files: string[]): Promise<string[]> {
  if (files.every(isTest)) return files;
  const tracked = new Set(await trackedFiles(root));
  const typed = [...tracked].filter((file) => file.includes('/') && posix.extname(file));
  const patterns = new Set(typed.map(toPattern));
  const folders = new Set(typed.map((file) => posix.dirname(file)));
  const nested = new Set(typed.filter((file) => file.split('/').length > 2).map(toParentPattern));
  const isInNewFolder = (file: string) =>
    !folders.has(posix.dirname(file)) && nested.has(toParentPattern(file));
  return files.filter(
    (file) =>
      isTest(file) ||
      (isSetting(file) && !isEnvFile(posix.basename(file))) ||
      isRunnerSettings(file) ||
      tracked.has(file) ||
      patterns.has(toPattern(file)) ||
      isInNewFolder(file),
  );
}

/** `db/001/up.sql` gives `db/001/*.sql`. */
function toPattern(file: string): string {
  return posix.join(posix.dirname(file), `*${posix.extname(file)}`);
}

/** The same from one folder up: `db/*.sql`. */
function toParentPattern(file: string): string {
  return posix.join(posix.dirname(file), '..', `*${posix.extname(file)}`);
}

function parseJsonc(text: string): unknown {
  return JSON.parse(toPlainJson(text));
}

async function hasSyntaxError(path: string): Promise<boolean> {
  const parse = allowsComments.test(path) ? parseJsonc : parsers[posix.extname(path).toLowerCase()];
  const bytes = parse && (await readFile(path).catch(() => undefined));
  try {
    if (bytes) parse?.(decode(bytes)?.text ?? '');
    return false;
  } catch {
    return true;
  }
}

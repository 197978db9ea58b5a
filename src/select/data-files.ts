import { readFile } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { parse as parseToml } from 'smol-toml';
import { languageOf } from '../languages/registry.js';
import { isProjectSetting } from '../languages/settings.js';
import type { Session } from '../pipeline/session.js';
import { decode } from '../project/decode.js';
import { isEnvFile } from '../project/env-files.js';
import { isRunnerSettings, isTest } from '../project/file-kinds.js';
import { trackedFiles } from '../project/git.js';
import { isHalfTyped, mayBeRead } from './beyond-the-graph.js';
import { Packages } from './packages.js';
import { UnindexedTests } from './unindexed-tests.js';

const parsers: Record<string, (text: string) => unknown> = { '.json': JSON.parse, '.toml': parseToml };

/**
 * The saved files that the index has nothing on: data, and source that is generated, too large or in another language.
 * A manifest is none, since an install often follows its save. None with the sandbox off, where a test that wrote to one would start itself for ever.
 */
export function dataAmong({ sandbox, index }: Session, paths: string[]): string[] {
  if (sandbox.name === 'none') return [];
  const isUnread = (path: string) => index.problem(path) !== undefined && !isHalfTyped(index, path);
  const isManifest = (path: string) => isProjectSetting(path) && !isEnvFile(posix.basename(path));
  const isData = (path: string) => !languageOf(path) && !index.scope.indexes(path) && !isManifest(path);
  return paths.filter((path) => isData(path) || isUnread(path));
}

/** Those of the saved data files that are worth a run of tests. */
export async function worthChecking(session: Session, files: string[]): Promise<string[]> {
  const { project, emit } = session;
  const worth: string[] = [];
  for (const file of await keptByHand(project.root, files)) {
    if (!(await mayAffectTests(session, file))) continue;
    if (await doesNotParse(join(project.root, file)))
      emit({ type: 'skipped', file, reason: 'it does not parse', quiet: true });
    else worth.push(file);
  }
  return worth;
}

/** For a file that is no source. Prose can hold tests too. */
export async function mayAffectTests({ project, index }: Session, file: string): Promise<boolean> {
  if (mayBeRead(index, file)) return true;
  const unindexed = new UnindexedTests(project, new Packages(project.root, index));
  return (await unindexed.affectedBy(file)).includes(file);
}

/**
 * What git does not track is more often a running program's output, unless it configures a runner, or lies among the tests
 * or beside tracked files of its kind, as a new migration does. That may come in a new folder, beside those of the earlier ones.
 */
export async function keptByHand(root: string, files: string[]): Promise<string[]> {
  if (files.every(isTest)) return files;
  const tracked = new Set(await trackedFiles(root));
  const typed = [...tracked].filter((file) => file.includes('/') && posix.extname(file));
  const kinds = new Set(typed.map(kindOf));
  const folders = new Set(typed.map((file) => posix.dirname(file)));
  const nested = new Set(typed.filter((file) => file.split('/').length > 2).map(nestedKindOf));
  const isInNewFolder = (file: string) => !folders.has(posix.dirname(file)) && nested.has(nestedKindOf(file));
  return files.filter(
    (file) =>
      isTest(file) ||
      isRunnerSettings(file) ||
      tracked.has(file) ||
      kinds.has(kindOf(file)) ||
      isInNewFolder(file),
  );
}

/** `db/001/up.sql` is of the kind `db/001/*.sql`. */
function kindOf(file: string): string {
  return posix.join(posix.dirname(file), `*${posix.extname(file)}`);
}

/** The same from one folder up: `db/*.sql`. */
function nestedKindOf(file: string): string {
  return posix.join(posix.dirname(file), '..', `*${posix.extname(file)}`);
}

async function doesNotParse(path: string): Promise<boolean> {
  const parse = parsers[posix.extname(path).toLowerCase()];
  const bytes = parse && (await readFile(path).catch(() => undefined));
  try {
    if (bytes) parse?.(decode(bytes)?.text ?? '');
    return false;
  } catch {
    return true;
  }
}

// What Ghost asks of git. Outside a repository the answers are empty.

import { existsSync } from 'node:fs';
import { cp, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, dirname, join, posix, resolve } from 'node:path';
import { execa, execaSync } from 'execa';
import { findGitFolder, groupBySubmodule } from './checkouts.js';

const mostRecentHeads = 50;

/** The content of those of `files` that the commit has, in its submodules too. Empty outside a repository. */
export async function readFilesAtCommit(
  root: string,
  ref: string,
  files: string[],
): Promise<Map<string, Buffer>> {
  const found = new Map<string, Buffer>();
  for (const [submodule, group] of groupBySubmodule(root, files)) {
    const commit = submodule ? await findSubmoduleCommit(root, ref, submodule) : ref;
    if (!commit) continue;
    for (const [file, bytes] of await readBlobs(root, submodule, commit, group)) found.set(file, bytes);
  }
  return found;
}

/** The commit of a submodule that `ref` records. A repository that merely lies in the project has only its own `HEAD`. */
export async function findSubmoduleCommit(
  root: string,
  ref: string,
  submodule: string,
): Promise<string | undefined> {
  const [outer = ''] = groupBySubmodule(root, [submodule]).keys();
  const outerCommit = outer ? await findSubmoduleCommit(root, ref, outer) : ref;
  const name = `${outerCommit}:./${posix.relative(outer, submodule)}`;
  const recorded = outerCommit && (await gitLine(join(root, outer), ['rev-parse', '--verify', name]));
  return recorded || (ref === 'HEAD' ? ref : undefined);
}

/** `files` are project paths, all in the checkout at the folder `submodule`, which is empty for the project's own. */
export async function readBlobs(
  root: string,
  submodule: string,
  ref: string,
  files: string[],
): Promise<Map<string, Buffer>> {
  const asked = files.filter((file) => !file.includes('\n'));
  return readNamedBlobs(
    join(root, submodule),
    new Map(asked.map((file) => [file, nameBlob(submodule, ref, file)])),
  );
}

/** What the file held in `HEAD` and in the commits that were `HEAD` of late, such as one that a reset undid. Each content once. */
export async function readRecentVersions(root: string, file: string): Promise<Buffer[]> {
  if (file.includes('\n')) return [];
  const [submodule = ''] = groupBySubmodule(root, [file]).keys();
  const folder = join(root, submodule);
  const reflog = await gitLine(folder, ['rev-list', '--walk-reflogs', `-${mostRecentHeads}`, 'HEAD', '--']);
  const commits = ['HEAD', ...(reflog ? reflog.split('\n') : [])];
  const names = new Map(commits.map((commit) => [commit, nameBlob(submodule, commit, file)]));
  const versions: Buffer[] = [];
  for (const bytes of (await readNamedBlobs(folder, names)).values())
    if (!versions.some((known) => known.equals(bytes))) versions.push(bytes);
  return versions;
}

function nameBlob(submodule: string, ref: string, file: string): string {
  return `${ref}:./${submodule ? file.slice(submodule.length + 1) : file}`;
}

/** The contents that git has, each under the key of its name. */
async function readNamedBlobs(folder: string, names: Map<string, string>): Promise<Map<string, Buffer>> {
  const found = new Map<string, Buffer>();
  if (names.size === 0) return found;
  const output = await git(folder, ['cat-file', '--batch'], `${[...names.values()].join('\n')}\n`);
  if (!output) return found;
  let at = 0;
  for (const key of names.keys()) {
    const headEnd = output.indexOf('\n', at);
    if (headEnd < 0) break;
    const head = /^[0-9a-f]+ (\w+) (\d+)$/.exec(output.toString('utf8', at, headEnd));
    at = headEnd + 1;
    if (!head) continue;
    const size = Number(head[2]);
    if (head[1] === 'blob') found.set(key, output.subarray(at, at + size));
    at += size + 1;
  }
  return found;
}

/** How many of the last thousand commits touched each file. Empty outside a repository. */
export async function countChurn(root: string): Promise<Map<string, number>> {
  const log = ['log', '-n', '1000', '--format=', '--name-only', '--no-renames', '--no-show-signature'];
  const counts = new Map<string, number>();
  for (const file of (await git(root, [...log, '--relative', '-z']))?.toString().split('\0') ?? [])
    counts.set(file, (counts.get(file) ?? 0) + 1);
  return counts;
}

/** Those of the last commit under `root`. Empty outside a repository. */
export function committedFiles(root: string): string[] {
  return splitPaths(gitSync(root, ['ls-tree', '-r', '--name-only', '-z', 'HEAD'])) ?? [];
}

/** Those under `root`. Empty outside a repository. */
export async function trackedFiles(root: string): Promise<string[]> {
  return (await gitPaths(root, ['ls-files', '--recurse-submodules', '-z'])) ?? [];
}

export async function headCommit(root: string): Promise<string | undefined> {
  return (await git(root, ['rev-parse', '--verify', 'HEAD']))?.toString().trim();
}

/** The folder's path in its repository, with a closing slash; empty at the top and outside one. It needs no git. */
export function repositoryPrefix(folder: string): string {
  let prefix = '';
  for (let at = folder; !existsSync(join(at, '.git')); at = dirname(at)) {
    if (at === dirname(at)) return '';
    prefix = `${basename(at)}/${prefix}`;
  }
  return prefix;
}

/** Nothing if git fails, although there is a repository. */
export async function tracks(root: string, file: string): Promise<boolean | undefined> {
  const { stdout, stderr, code, failed } = await runGit(root, ['ls-files', '--', file]);
  if (stdout.length > 0) return true;
  const hasNoRepository = code === 'ENOENT' || Buffer.from(stderr).includes('not a git repository');
  return failed && !hasNoRepository ? undefined : false;
}

/** The top folder of the checkout. Git itself would name the working folder while a hook's GIT_DIR is set. */
export function findWorkTree(folder: string): string | undefined {
  const top = resolve(folder, repositoryPrefix(folder).replace(/[^/]+/g, '..'));
  return existsSync(join(top, '.git')) ? top : undefined;
}

/** For a command with `-z`. Nothing if it fails. */
export async function gitPaths(folder: string, args: string[]): Promise<string[] | undefined> {
  return splitPaths(await git(folder, args));
}

function splitPaths(output: Buffer | undefined): string[] | undefined {
  return output?.toString().split('\0').filter(Boolean);
}

export async function gitLine(folder: string, args: string[]): Promise<string | undefined> {
  return (await git(folder, args))?.toString().replace(/\n$/, '');
}

/** A repository's own settings could name a program to run as its file monitor. */
const harmless = ['-c', 'core.fsmonitor=false', '--no-optional-locks'];

const options = {
  env: { LC_ALL: 'C' },
  encoding: 'buffer',
  stripFinalNewline: false,
  reject: false,
  timeout: 60_000,
} as const;

/** Its output, or nothing if it fails. */
export async function git(root: string, args: string[], input = ''): Promise<Buffer | undefined> {
  const result = await runGit(root, args, input);
  return result.failed ? undefined : Buffer.from(result.stdout);
}

/** As `git`, for a caller that cannot wait. */
export function gitSync(root: string, args: string[]): Buffer | undefined {
  const result = execaSync('git', [...harmless, ...args], { ...options, cwd: root });
  return result.failed ? undefined : Buffer.from(result.stdout);
}

export async function runGit(root: string, args: string[], input = '') {
  const index = args[0] === 'diff' ? await copyIndex(root) : undefined;
  const env = { ...options.env, ...(index && { GIT_INDEX_FILE: index }) };
  try {
    return await execa('git', [...harmless, ...args], { ...options, env, cwd: root, input });
  } finally {
    if (index) await rm(dirname(index), { recursive: true, force: true });
  }
}

/**
 * `git diff` locks and rewrites the index despite `--no-optional-locks`, and the person's own git would fail on that lock.
 * Nothing if no copy can be made, or in a hook for which git has named an index.
 */
async function copyIndex(root: string): Promise<string | undefined> {
  const gitFolder = findGitFolder(root);
  if (!gitFolder || process.env.GIT_INDEX_FILE || process.env.GIT_DIR) return undefined;
  const folder = await mkdtemp(join(tmpdir(), 'ghost-index-')).catch(() => undefined);
  if (!folder) return undefined;
  try {
    // Git tells by the index's own time which files may have changed just after it was written.
    await cp(join(gitFolder, 'index'), join(folder, 'index'), {
      preserveTimestamps: true,
      dereference: true,
    });
    return join(folder, 'index');
  } catch {
    await rm(folder, { recursive: true, force: true });
    return undefined;
  }
}

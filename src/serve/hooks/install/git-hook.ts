// Adds Ghost to a repository's pre-commit hook, or removes it.

import { existsSync, lstatSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { GhostError } from '../../../project/error.js';
import { findWorkTree, gitLine, repositoryPrefix } from '../../../project/git.js';
import { shipped } from '../../../project/shipped.js';
import { writeAtomically } from '../../../project/write-file.js';
import type { InstallOptions } from './agent-hooks.js';
import { ghostInShell, nodeFolderInShell, quoted, timeLimitFlag } from './command.js';
import type { HookChange } from './targets.js';

const shellLine = /^#!.*\b(ba|da|k|z|a)?sh\b[^\r\n]*\n/;
/** Husky before version 9 runs the script again from this line. */
const huskyLine = /^(#.*\n|\s*\n)*\. .*husky\.sh.*\n/;
/** One script is often linked as every hook, and picks its work by the name that it was called by. */
const readsOwnName = /basename|\$\{0[#%]|argv\[0\]|\.stem\b/i;

interface HookPlace {
  path: string;
  /** Husky runs it with `sh`, whatever its first line and mode. */
  isSourced: boolean;
  /** Where the person must add Ghost, since another tool owns the file or other repositories run it too. */
  manual?: { path: string; advice(command: string): string };
}

const managers = [
  {
    mark: /lefthook/,
    files: [
      'lefthook.yml',
      'lefthook.yaml',
      '.lefthook.yml',
      '.lefthook.yaml',
      'lefthook.toml',
      'lefthook.json',
    ],
    advice: (command: string) =>
      `lefthook writes this repository's hooks. Add this to its settings:\n\npre-commit:\n  commands:\n    ghost:\n      run: ${JSON.stringify(command)}`,
  },
  {
    mark: /pre-commit\.com/,
    files: ['.pre-commit-config.yaml'],
    advice: (command: string) =>
      `pre-commit writes this repository's hooks. Add this under \`repos:\`\n\n- repo: local\n  hooks:\n    - id: ghost\n      name: ghost\n      entry: ${JSON.stringify(command)}\n      language: system\n      pass_filenames: false\n      always_run: true`,
  },
  {
    mark: /overcommit/i,
    files: ['.overcommit.yml'],
    advice: (command: string) =>
      `Overcommit writes this repository's hooks. Add a PreCommit hook that runs: ${command}`,
  },
];

/**
 * Ghost's lines go first in a shell script, where no `exit` can pass them by. Any other hook, and a link, whose
 * file others may share, is renamed and called afterwards. Scripts are read as Latin-1, which keeps every byte.
 */
export async function installForGit(root: string, { timeLimit }: InstallOptions): Promise<HookChange> {
  const place = await findHookPlace(root);
  if (!place)
    throw new GhostError('no-repository', `${root} is in no git repository.\nRun \`git init\` first.`);
  const { path, manual, isSourced } = place;
  const change = { target: 'git', file: relative(root, path) } as const;
  const script = readScript(path);
  const old = findBlock(script, root);
  const call = `ghost hook git${repositoryPrefix(root) ? ` ${folderInShell(root)}` : ''}${timeLimitFlag(timeLimit)}`;
  if (manual && !old)
    return { ...change, file: relative(root, manual.path), status: 'manual', message: manual.advice(call) };
  if (existsSync(dirname(path)) && !statSync(dirname(path)).isDirectory())
    throw new GhostError(
      'hook-settings',
      `core.hooksPath is ${dirname(path)}, which turns hooks off.\nUnset it first.`,
    );
  const block = buildBlock(root, timeLimit);
  if (old === block) return { ...change, status: 'unchanged' };
  if (old) {
    await write(
      path,
      script.replace(old, () => block),
    );
    return { ...change, status: 'updated' };
  }
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (isSourced || (stats?.isFile() && stats.mode & 0o100 && shellLine.test(script))) {
    await write(path, withBlock(script, block));
    return { ...change, status: 'installed' };
  }
  if (readsOwnName.test(script)) {
    const message = `It may go by its own name, so Ghost does not rename it. Have it run \`${call}\`, and fail if that does.`;
    return { ...change, status: 'manual', message };
  }
  if (stats) setAside(path);
  await write(path, withBlock(template('frame'), block), 0o755).catch((error) => {
    if (stats) renameSync(backupPath(path), path);
    throw error;
  });
  const message =
    stats && `Your own hook is now ${backupPath(change.file)}. If it is executable, it runs after Ghost's.`;
  return { ...change, status: 'installed', message };
}

export async function uninstallForGit(root: string): Promise<HookChange> {
  const path = (await findHookPlace(root))?.path;
  const change = { target: 'git', file: path ? relative(root, path) : '' } as const;
  const script = path ? readScript(path) : '';
  const block = findBlock(script, root);
  if (!path || !block) return { ...change, status: 'absent' };
  const rest = script.replace(block, '');
  if (rest !== '' && rest !== template('frame')) await write(path, rest);
  else if (lstatSync(backupPath(path), { throwIfNoEntry: false })) renameSync(backupPath(path), path);
  else rmSync(path);
  return { ...change, status: 'removed' };
}

function withBlock(script: string, block: string): string {
  const head = (huskyLine.exec(script) ?? /^#!.*\n/.exec(script))?.[0] ?? '';
  return head + block + script.slice(head.length);
}

function buildBlock(root: string, timeLimit: number | undefined): string {
  const values: Record<string, string> = {
    FOLDER: folderInShell(root),
    GHOST: ghostInShell(),
    NODE: nodeFolderInShell(),
    FLAGS: timeLimitFlag(timeLimit),
  };
  return template('block').replace(/%([A-Z]+)%/g, (_, name) => asBytes(values[name] ?? ''));
}

/** Each project of a repository has its own. */
function findBlock(script: string, root: string): string | undefined {
  const folder = asBytes(folderInShell(root));
  const close = `# <<< ghost ${folder}\n`;
  const from = script.indexOf(`# >>> ghost ${folder}\n`);
  const to = script.indexOf(close, from);
  return from < 0 || to < 0 ? undefined : script.slice(from, to + close.length);
}

function folderInShell(root: string): string {
  const prefix = repositoryPrefix(root);
  if (prefix.includes('\n'))
    throw new GhostError('hook-settings', "The project's folder has a line break in its name.\nRename it.");
  return quoted(`./${prefix}`.slice(0, -1));
}

function setAside(path: string): void {
  if (lstatSync(backupPath(path), { throwIfNoEntry: false }))
    throw new GhostError(
      'hook-settings',
      `Ghost would rename ${path}, but ${backupPath(path)} is in the way.\nMove that away.`,
    );
  renameSync(path, backupPath(path));
}

function backupPath(path: string): string {
  return `${path}.before-ghost`;
}

function template(name: 'block' | 'frame'): string {
  return readScript(shipped(`serve/hooks/install/pre-commit-${name}.sh`));
}

function asBytes(text: string): string {
  return Buffer.from(text).toString('latin1');
}

function write(path: string, script: string, mode?: number): Promise<void> {
  return writeAtomically(path, Buffer.from(script, 'latin1'), mode);
}

/** Nothing outside a repository. */
async function findHookPlace(root: string): Promise<HookPlace | undefined> {
  const top = findWorkTree(root);
  if (!top) return undefined;
  const [hooks, setting = ''] = await Promise.all([
    gitLine(top, ['rev-parse', '--git-path', 'hooks']),
    gitLine(top, ['config', '--show-scope', 'core.hooksPath']),
  ]);
  if (hooks === undefined)
    throw new GhostError(
      'no-repository',
      `git could not read the repository at ${top}.\n\`git status\` says why.`,
    );
  const folder = resolve(top, hooks);
  // Husky writes `_/` anew at each install, and leaves the folder above to the person.
  if (basename(folder) === '_' && (basename(dirname(folder)) === '.husky' || existsSync(join(folder, 'h'))))
    return { path: join(dirname(folder), 'pre-commit'), isSourced: true };
  const path = join(folder, 'pre-commit');
  const place = { path, isSourced: false };
  if (/^(global|system)\t/.test(setting) && !folder.startsWith(top + sep)) {
    const advice = (command: string) =>
      `All your repositories share this hook, through core.hooksPath. To check them all, add: ${command} || exit 1`;
    return { ...place, manual: { path, advice } };
  }
  const script = readScript(path).slice(0, 4000);
  for (const { mark, files, advice } of managers) {
    const settings = files.map((file) => join(top, file)).find(existsSync);
    if (settings || mark.test(script)) return { ...place, manual: { path: settings ?? path, advice } };
  }
  return place;
}

/** As Latin-1, which keeps every byte. Empty if there is no such file. */
function readScript(path: string): string {
  return existsSync(path) && statSync(path).isFile() ? readFileSync(path, 'latin1') : '';
}

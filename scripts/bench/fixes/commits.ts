// The commits to measure on, and the states of a checkout that the scenarios make of them.
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { basename, join, parse } from 'node:path';
import { execa } from 'execa';
import * as z from 'zod';
import type { Checkout } from '../applications/checkout.js';

const commitSchema = z.object({
  repository: z.string().regex(/^[\w.-]+\/[\w.-]+$/),
  commit: z.string().regex(/^[\da-f]{7,40}$/),
  tests: z.array(z.string()).default([]),
});
const fixSchema = commitSchema.extend({ source: z.string(), tests: z.array(z.string()) });

export type Commit = z.infer<typeof commitSchema>;
export type Fix = z.infer<typeof fixSchema>;

const testFile = /(^|\/)test_[^/]*\.py$|\.(test|spec)(-d)?\.[cm]?[jt]sx?$/;

export const readFixes = (path: string): Fix[] => readLines(path, fixSchema);

export const readRefactorings = (path: string): Commit[] => readLines(path, commitSchema);

export const nameCommit = ({ repository, commit }: Commit): string =>
  `${basename(repository)} ${commit.slice(0, 8)}`;

export const isTestFile = (path: string): boolean => testFile.test(path);

function readLines<T>(path: string, schema: z.ZodType<T>): T[] {
  if (!existsSync(path)) throw new Error(`There is no file ${path}.`);
  const lines = readFileSync(path, 'utf8').split('\n');
  return lines.flatMap((line, at) => {
    try {
      return line.trim() === '' ? [] : schema.parse(JSON.parse(line));
    } catch (error) {
      const cause = error instanceof z.ZodError ? z.prettifyError(error) : String(error);
      throw new Error(`Line ${at + 1} of ${path} names no commit: ${cause}`);
    }
  });
}

async function git({ copy }: Checkout, ...args: string[]): Promise<string> {
  const settings = [
    'user.name=Ghost',
    'user.email=ghost@example.invalid',
    'core.hooksPath=/dev/null',
    'commit.gpgSign=false',
  ];
  const { stdout } = await execa('git', [...settings.flatMap((one) => ['-c', one]), ...args], { cwd: copy });
  return stdout;
}

/** Leaves what git ignores, such as the installed packages, and nothing of Ghost's. */
export async function switchTo(checkout: Checkout, revision: string): Promise<void> {
  await git(checkout, 'checkout', '--force', '--detach', revision);
  await git(checkout, 'clean', '-d', '--force');
  rmSync(join(checkout.copy, '.ghost'), { recursive: true, force: true });
}

/** Saves these files as that revision has them. One that it lacks is deleted. */
export async function saveFrom(checkout: Checkout, revision: string, files: string[]): Promise<void> {
  await git(checkout, 'restore', '--source', revision, '--worktree', '--', ...files);
}

export async function commitAll(checkout: Checkout): Promise<void> {
  await git(checkout, 'add', '--all');
  await git(checkout, 'commit', '--allow-empty', '--message', 'Benchmark');
}

export async function listChangedFiles(checkout: Checkout, commit: string): Promise<string[]> {
  const names = await git(checkout, 'diff', '--name-only', '--no-renames', '-z', `${commit}^`, commit);
  return names.split('\0').filter(Boolean);
}

/** Deletes the test files, other than `kept` and those that these name. */
export async function dropOtherTests(checkout: Checkout, kept: string[]): Promise<void> {
  const pathOf = (file: string) => join(checkout.copy, file);
  const texts = kept
    .filter((file) => existsSync(pathOf(file)))
    .map((file) => readFileSync(pathOf(file), 'utf8'));
  const files = (await git(checkout, 'ls-files', '-z')).split('\0').filter(isTestFile);
  for (const file of files) {
    if (!kept.includes(file) && !texts.some((text) => text.includes(`${parse(file).name} import`)))
      rmSync(pathOf(file));
  }
}

// The pre-commit hook: checks the staged files, and refuses a commit with a bug.

import { existsSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import type { UncheckedSymbol } from '../../../contracts/events.js';
import type { Finding } from '../../../contracts/finding.js';
import { findLanguage } from '../../../languages/registry.js';
import { GhostError } from '../../../project/error.js';
import { findWorkTree, gitLine, gitPaths } from '../../../project/git.js';
import { shortHash } from '../../../project/hash.js';
import { counted } from '../../../project/wording.js';
import { listFirstFew } from '../../../report/for-agents.js';
import { printError, printJson, printLine } from '../../../report/print.js';
import { formatLocation, renderFindingBriefly } from '../../../report/render-finding.js';
import { describeUnchecked } from '../../../report/render-unchecked.js';
import { refusedVersions } from '../../../state/hook-records.js';
import { type CheckOptions, checkFiles, type FilesCheck, inProject } from '../check-files.js';
import { failsToLoad } from '../fails-to-load.js';

export interface CommitCheck {
  /** They refuse the commit. */
  bugs: Finding[];
  /** So do these files: the work tree has the fix, and the commit still has the version that was refused. */
  unfixed: string[];
  others: Finding[];
  unchecked: UncheckedSymbol[];
  /** What else was not checked, or not as it is staged. */
  caveats: string[];
}

/** Checks the staged files under `within`, as the work tree has them. */
export async function checkCommit(within: string[], options: CheckOptions): Promise<CommitCheck> {
  const top = findWorkTree(process.cwd()) ?? process.cwd();
  const staging = await readStaging(top);
  await forgetGitVariables(top);
  const places = (within.length > 0 ? within : ['.']).map((path) => join(resolve(path), sep));
  const paths = [...staging.staged.keys()].filter((path) =>
    places.some((place) => (path + sep).startsWith(place)),
  );
  const result: CommitCheck = { bugs: [], unfixed: [], others: [], unchecked: [], caveats: [] };
  for (const check of await checkFiles(paths, options)) {
    const findings = check.outcome.findings.filter((one) => isOfCommit(one, check, staging));
    const bugs = findings.filter(({ verdict }) => verdict === 'bug');
    result.bugs.push(...bugs);
    result.unfixed.push(...(await stillRefused(check, bugs, staging)));
    result.others.push(...findings.filter((one) => !bugs.includes(one)));
    result.unchecked.push(...(check.outcome.unchecked ?? []));
    result.caveats.push(...listCaveats(check, bugs, staging));
  }
  return result;
}

/** They would mislead any git that starts in another folder: Ghost's own, and one that a test runs. */
async function forgetGitVariables(top: string): Promise<void> {
  for (const name of (await gitLine(top, ['rev-parse', '--local-env-vars']))?.split('\n') ?? [])
    delete process.env[name];
}

/** A test of a staged file can also fail for an older bug, or for a change that is no part of the commit. */
function isOfCommit(finding: Finding, { root, paths }: FilesCheck, { unstaged, headAt }: Staging): boolean {
  const { file, failingTests, quiet, openedAt } = finding;
  const isStaged = (one: string) => paths.includes(join(root, one));
  if (isStaged(file)) return true;
  if (unstaged.has(join(root, file))) return false;
  if (failingTests.some(({ testFile }) => isStaged(testFile))) return true;
  // What a staged change breaks is often laid in the unchanged file that uses it.
  const isSinceHead = Date.parse(openedAt) >= Math.min(headAt, performance.timeOrigin);
  if (paths.some((path) => !existsSync(path) && (isSinceHead || failsToLoad(finding, path)))) return true;
  const isOnlyChange = ![...unstaged].some(findLanguage);
  return isSinceHead && !quiet && (isOnlyChange || paths.some((path) => failsToLoad(finding, path)));
}

/** People fix the file and commit again without `git add`. Notes the versions that are refused now. */
async function stillRefused(
  { root, paths }: FilesCheck,
  bugs: Finding[],
  { staged, unstaged }: Staging,
): Promise<string[]> {
  const before = (await refusedVersions.read(root, 'refused'))?.versions ?? [];
  const hasBug = (path: string) =>
    bugs.some((bug) => join(root, bug.file) === path || failsToLoad(bug, path));
  const refused = paths.filter((path) =>
    unstaged.has(path) ? before.includes(`${staged.get(path)}`) : hasBug(path),
  );
  if (refused.length + before.length > 0)
    await refusedVersions.write(root, 'refused', {
      versions: refused.flatMap((path) => staged.get(path) ?? []),
    });
  return refused.filter((path) => !hasBug(path)).map((path) => inProject(root, path));
}

function listCaveats({ root, paths, outcome }: FilesCheck, bugs: Finding[], { unstaged }: Staging): string[] {
  return [
    ...outcome.problems.map(({ message }) => `Ghost could not check everything: ${message}`),
    ...outcome.skipped
      .filter(({ quiet }) => !quiet)
      .map(({ file, reason }) => `Ghost did not check ${file}: ${reason.replace(/\.$/, '')}.`),
    ...outcome.findings
      .filter((finding) => finding.verdict === 'bug' && !bugs.includes(finding))
      .map(
        (bug) =>
          `A test also fails for a bug outside this commit, at ${formatLocation(bug)}. See \`ghost findings ${bug.id}\`.`,
      ),
    ...paths
      .filter((path) => unstaged.has(path))
      .map(
        (path) =>
          `${inProject(root, path)} is partly staged. Ghost checked the file in your work tree, not the version in this commit.`,
      ),
  ];
}

/** The hook's script tells a refusal from a crash by its first words, on standard output. */
export function reportCommit(check: CommitCheck, json: boolean | undefined): 0 | 1 {
  const { bugs, others, unchecked, caveats } = check;
  const refusal = describeRefusal(check);
  if (json) {
    for (const { failingTests: _, ...finding } of [...bugs, ...others])
      printJson({ type: 'finding', fresh: false, ...finding });
    for (const one of unchecked) printJson({ type: 'unchecked', ...one });
    for (const message of [...caveats, ...(refusal ? [refusal] : [])]) printJson({ type: 'notice', message });
  } else {
    for (const text of listFirstFew(others, 3, (one) => renderFindingBriefly(one))) printError(text);
    for (const text of listFirstFew([...caveats, ...describeUnchecked(unchecked)], 8, String))
      printError(text);
    for (const text of listFirstFew(bugs, 10, (one) => renderFindingBriefly(one))) printLine(text);
    if (refusal) printLine(`\n${refusal}`);
  }
  return refusal ? 1 : 0;
}

function describeRefusal({ bugs, unfixed }: CommitCheck): string | undefined {
  const pass = 'or pass with `git commit --no-verify`.';
  if (bugs[0])
    return (
      `Ghost refused the commit: ${counted(bugs.length, 'bug')} in the staged files.\n` +
      `Fix the code, silence a finding with \`ghost dismiss ${bugs[0].id}\`, ${pass}`
    );
  if (unfixed.length === 0) return undefined;
  return (
    `Ghost refused the commit: the staged ${listFirstFew(unfixed, 3, String).join(', ')} still has the bug.\n` +
    `Stage your fix with \`git add\`, ${pass}`
  );
}

/** Paths are absolute. */
export interface Staging {
  /** Each file of the commit, with a key for its staged version. */
  staged: Map<string, string>;
  /** Those that the work tree has otherwise than the commit will. */
  unstaged: Set<string>;
  /** No earlier than the last commit, in ms since 1970. */
  headAt: number;
}

/** Under `git commit -a`, only the index that GIT_INDEX_FILE names has what will be committed. */
async function readStaging(top: string): Promise<Staging> {
  const diff = (...flags: string[]) =>
    gitPaths(top, ['diff', ...flags, '--no-renames', '--no-ext-diff', '-z']);
  const [raw, unstaged = [], seconds = '0'] = await Promise.all([
    diff('--cached', '--raw', '--no-abbrev'),
    diff('--name-only'),
    gitLine(top, ['log', '-1', '--format=%ct', '--no-show-signature']),
  ]);
  if (!raw)
    throw new GhostError(
      'no-repository',
      'git could not list the staged files.\nRun this in a git repository.',
    );
  // Each path follows its modes and object names.
  const staged = new Map<string, string>();
  for (const [at, path] of raw.entries())
    if (at % 2 === 1) staged.set(join(top, path), shortHash(path, `${raw[at - 1]}`));
  return {
    staged,
    unstaged: new Set(unstaged.map((path) => join(top, path))),
    headAt: (Number(seconds) + 1) * 1000,
  };
}

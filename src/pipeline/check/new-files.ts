/** The files that a commit lacks. To undo one is to take it away: Alembic and Django refuse an empty migration. */
import type { CodeIndex } from '../../analyse/code-index.js';
import { absent } from '../../contracts/sandbox.js';
import { absentVersions } from '../../judge/data-versions.js';
import { type Past, pastFrom, type Version } from '../../judge/past.js';
import { isProjectSetting } from '../../languages/settings.js';
import { isNamedAsTest, isSetUpFile } from '../../project/file-kinds.js';
import { filesAt, headCommit } from '../../project/git.js';
import { changedSince } from '../../project/since.js';
import { keptByHand } from '../../select/data-files.js';

const mostFiles = 200;

/** What differs from the commit or is untracked, and may act on a test in another file. */
export async function pendingFiles(root: string, index: CodeIndex, commit = 'HEAD'): Promise<string[]> {
  if (!(await headCommit(root))) return [];
  const { tracked, untracked } = await changedSince(root, commit);
  const files = [...tracked, ...untracked];
  const code = files.filter((file) => index.graph.file(file) && !holdsOwnTests(index, file));
  const data = files.filter((file) => !index.graph.file(file));
  return [...code, ...(await keptByHand(root, data))];
}

/** The project without those of these files that the commit lacks. */
export async function withoutNewFiles(
  root: string,
  index: CodeIndex,
  files: string[],
  commit = 'HEAD',
): Promise<Past> {
  if (files.length === 0 || !(await headCommit(root))) return new Map();
  const committed = await filesAt(root, commit, files);
  const added = files.filter((file) => !committed.has(file) && !isProjectSetting(file)).slice(0, mostFiles);
  const code = added.filter((file) => index.graph.file(file));
  const versions = await pastFrom(
    index,
    code.map((file) => [file, absent]),
  );
  return new Map([
    ...[...versions].map(([file, version]): [string, Version] => [file, { ...version, isUnlinked: true }]),
    ...absentVersions(
      root,
      index,
      added.filter((file) => !code.includes(file)),
    ),
  ]);
}

/** An edit of a test may come before the code, so putting it back proves nothing. */
export function holdsOwnTests(index: CodeIndex, file: string): boolean {
  return (
    index.graph.file(file)?.test === true &&
    isNamedAsTest(file) &&
    !isSetUpFile(file) &&
    !/conftest\.py$/.test(file)
  );
}

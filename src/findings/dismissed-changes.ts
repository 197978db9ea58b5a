// Keeps dismissed changes out of the comparison of two versions.

import type { CodeIndex } from '../analyse/code-index.js';
import type { Blame, Dismissal } from '../contracts/finding.js';
import type { Versions } from '../contracts/versions.js';
import { hashCodeBehind } from '../graph/code-hash.js';
import { parseVersions } from '../judge/baseline/versions.js';
import { applyEdits } from './apply-edits.js';

/**
 * Gives each earlier version the dismissed edits that its file still has. Then only other edits make a difference, also
 * in a caller, and also against a commit.
 */
export async function withDismissedEdits(
  index: CodeIndex,
  versions: Versions,
  dismissals: Dismissal[],
): Promise<Versions> {
  const edited: [file: string, bytes: Buffer][] = [];
  for (const [file, version] of versions) {
    const model = index.graph.file(file);
    const bytes = index.bytes(file);
    if (!version.differs || !model || !bytes) continue;
    const symbols = dismissals
      .filter(({ failingTest: { blame }, change }) => {
        if (!change || blame.file !== file) return false;
        const isInVersion = hashCodeBehind(version.model, blame.symbol) === change.code;
        return !isInVersion && hashCodeBehind(model, blame.symbol) === change.code;
      })
      .map(({ failingTest }) => failingTest.blame.symbol);
    if (symbols.length === 0) continue;
    const applied = await applyEdits(version, { model, bytes, text: index.text(file) ?? '' }, symbols);
    if (applied) edited.push([file, applied]);
  }
  return new Map([...versions, ...(await parseVersions(index, edited))]);
}

/** Where a dismissed change has been taken back. The code differs from its last good version, and is as the user had it. */
export function listUndoneChanges(index: CodeIndex, versions: Versions, dismissals: Dismissal[]): Blame[] {
  const undone = dismissals.filter(({ failingTest: { blame }, change }) => {
    const before = versions.get(blame.file)?.model;
    const now = index.graph.file(blame.file);
    if (!change || !before || !now || change.code === change.earlierCode) return false;
    return (
      hashCodeBehind(before, blame.symbol) === change.code &&
      hashCodeBehind(now, blame.symbol) === change.earlierCode
    );
  });
  return undone.map(({ failingTest }) => failingTest.blame);
}

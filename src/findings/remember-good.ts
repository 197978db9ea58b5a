import type { CodeIndex } from '../analyse/code-index.js';
import type { Witness } from '../contracts/finding.js';
import { readFindings } from '../state/findings.js';
import { saveSnapshot } from '../state/snapshots.js';

/** The source files as they are at this moment. Taken before a run, so that a save during it is not called good. */
export function versionsNow(index: CodeIndex, files: Iterable<string>): Map<string, Buffer> {
  const sources = [...files].filter((file) => index.graph.file(file)?.test === false);
  return new Map(sources.map((file) => [file, index.bytes(file) as Buffer]));
}

/** Makes each version its file's last good one, unless the file is blamed for a test that used to pass. */
export async function rememberGood(root: string, versions: Map<string, Buffer>): Promise<void> {
  const witnesses = (await readFindings(root)).flatMap((finding) => finding.witnesses);
  const blamed = new Set(witnesses.filter(showsRegression).flatMap(({ file, held }) => [file, held?.file]));
  for (const [file, bytes] of versions) if (!blamed.has(file)) await saveSnapshot(root, file, bytes);
}

export function showsRegression({ verdict, held }: Witness): boolean {
  return (!held || held.regression === true) && /bug|changed/.test(verdict);
}

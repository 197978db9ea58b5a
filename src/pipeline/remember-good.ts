import { readFindings } from '../state/findings.js';
import { saveSnapshot } from '../state/snapshots.js';
import type { Session } from './session.js';

/** Makes today's version of each source file its last good one, unless it is blamed for a test that used to pass. */
export async function rememberGood({ project, index }: Session, files: string[]): Promise<void> {
  const witnesses = (await readFindings(project.root)).flatMap((finding) => finding.witnesses);
  const blamed = new Set(
    witnesses
      .filter(({ verdict, held }) => !held && /bug|changed|environment/.test(verdict))
      .map(({ file }) => file),
  );
  for (const file of files) {
    const bytes = index.graph.file(file)?.test === false && !blamed.has(file) ? index.bytes(file) : undefined;
    if (bytes) await saveSnapshot(project.root, file, bytes);
  }
}

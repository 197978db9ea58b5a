import { join } from 'node:path';
import type { GhostEvent } from '../../contracts/events.js';
import type { Finding } from '../../contracts/finding.js';
import { readFindings } from '../../state/findings.js';
import { changedAt } from './agent/keys.js';

/**
 * For a check that ran out of time. The tests often end, and only the comparison with the last good version does not.
 * A finding that was open already gives no event, and stands unless its file has changed since and no test was seen to fail.
 */
export async function foundSoFar(root: string, files: string[], heard: GhostEvent[]): Promise<Finding[]> {
  const stands = ({ id, file, openedAt }: Finding) =>
    Date.parse(openedAt) >= (changedAt(join(root, file)) ?? 0) ||
    heard.some((event) =>
      event.type === 'finding'
        ? event.id === id
        : event.type === 'checked' && event.file === file && event.failed > 0,
    );
  return (await readFindings(root)).filter((finding) => files.includes(finding.file) && stands(finding));
}

import { GhostError } from '../project/error.js';
import type { Finding } from '../state/finding.js';
import { readFindings } from '../state/findings.js';
import { checkStateFormat } from '../state/state-folder.js';

export async function openFindings(root: string): Promise<Finding[]> {
  await checkStateFormat(root);
  return readFindings(root);
}

/** The start of an id will do, as in git. */
export function findingWithId(findings: Finding[], typed: string): Finding {
  const [found, ...others] = findings.filter(({ id }) => typed !== '' && id.startsWith(typed.toLowerCase()));
  if (found && others.length === 0) return found;
  const cause = found
    ? `More than one finding's id starts with "${typed}".`
    : `There is no open finding "${typed}".`;
  throw new GhostError('no-such-finding', `${cause}\n\`ghost findings\` lists the open ones.`);
}

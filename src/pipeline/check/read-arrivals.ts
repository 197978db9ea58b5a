// Gives a check the earlier versions of the files that have a renamed or moved symbol, with that as it was.

import type { Versions } from '../../contracts/versions.js';
import { recallArrivals, traceArrivals } from '../../findings/returns/arrivals.js';
import { GhostError } from '../../project/error.js';
import type { Session } from '../session.js';
import { canCompare } from './can-compare.js';
import type { Check } from './request.js';

/** Recalling changes the last good versions, so a second time would find nothing. */
const recalled = new WeakMap<Check, Versions>();

/** Puts moved code into the last good versions. Otherwise a slip in it is laid on the caller whose import changed. */
export async function recallBeforeJudging(session: Session, check: Check): Promise<void> {
  if (check.since || recalled.has(check)) return;
  await check.noting;
  const sources = [...check.changed.keys()].filter((file) => canCompare(session.index, file));
  await readArrivals(session, check, await check.baseline.readVersionsToSearch(sources));
}

/** `versions` are the earlier ones of the changed files. */
export async function readArrivals(session: Session, check: Check, versions: Versions): Promise<Versions> {
  const files = [...check.changed.keys()].filter((file) => canCompare(session.index, file));
  if (check.since) return traceArrivals(session.index, files, versions);
  const arrived = recalled.get(check) ?? (await tryRecall(session, files, versions));
  recalled.set(check, arrived);
  return arrived;
}

async function tryRecall(
  { project, index, emitOnce }: Session,
  files: string[],
  versions: Versions,
): Promise<Versions> {
  try {
    return await recallArrivals(project.root, index, files, versions);
  } catch (error) {
    // On a full disk the other changes are still compared.
    if (!(error instanceof GhostError)) throw error;
    emitOnce({ type: 'error', code: error.code, message: error.message });
    return new Map();
  }
}

import { linkToEveryTest } from '../select/beyond-the-graph.js';
import type { Selected } from '../select/select-files.js';
import { type Checked, runCheckLane } from './check/check-lane.js';
import type { CheckRequest } from './check/request.js';
import type { Session } from './session.js';
import { retireTests } from './write/retire-tests.js';
import type { WriteRequest } from './write/write-tests.js';

/** The steps that a command and a request to a daemon share. */

interface Steps {
  signal?: AbortSignal;
  /** Hears what kept a step from being done, and throws what the run cannot go on after. */
  onError(error: unknown): undefined;
}

/** `changed` has the files that it answers for. */
export async function checkSelected(
  session: Session,
  { files, named, since, unlinked = [], isWhole }: Selected,
  {
    occasion,
    asSaved,
    signal,
    onError,
  }: Steps & Pick<CheckRequest, 'asSaved'> & { occasion: 'check' | 'generate' },
): Promise<Checked> {
  const changed = new Map([
    ...files.map((file) => [file, session.index.graph.dependents(file)] as const),
    ...(occasion === 'check' ? linkToEveryTest(session.index, unlinked, session.emit) : []),
  ]);
  const request = {
    changed,
    occasion,
    named: (file: string) => named.has(file),
    since,
    asSaved,
    isWhole,
    signal,
  };
  const checked = await runCheckLane(session, request);
  for (const problem of checked.problems) onError(problem);
  const importers = checked.importers.map((file): [string, string[]] => [file, []]);
  return { ...checked, changed: new Map([...checked.changed, ...importers]) };
}

/** Takes out the outdated tests of the planned files, and gives the requests for the write lane. */
export async function readyToWrite(
  session: Session,
  planned: WriteRequest[],
  { isOwn, signal, onError }: Steps & { isOwn?(file: string): boolean },
): Promise<WriteRequest[]> {
  const sources = planned.map(({ file }) => file);
  const removed = await retireTests(session, sources, isOwn).catch(onError);
  return planned.map((request) => ({ ...request, removed: removed?.get(request.file), signal }));
}

// The steps that a command and a request to a daemon share.
import { linkToEveryTest } from '../select/beyond-the-graph.js';
import type { SelectedFiles } from '../select/select-files.js';
import { type Checked, runCheckLane } from './check/check-lane.js';
import type { CheckRequest } from './check/request.js';
import type { Session } from './session.js';
import { retireTests } from './write/retire-tests.js';
import type { WriteRequest } from './write/write-tests.js';

interface StepOptions {
  signal?: AbortSignal;
  /** Hears what kept a step from being done, and throws what the run cannot go on after. */
  onError(error: unknown): undefined;
}

interface CheckOptions {
  occasion: 'check' | 'generate';
  asSaved?: boolean;
  mayRestore?: boolean;
  signal?: AbortSignal;
}

/** `changed` has the files that it answers for. */
export async function checkSelected(
  session: Session,
  selected: SelectedFiles,
  { onError, ...options }: StepOptions & CheckOptions,
): Promise<Checked> {
  const checked = await runCheckLane(session, toCheckRequest(session, selected, options));
  for (const problem of checked.problems) onError(problem);
  const importers = checked.importers.map((file): [string, string[]] => [file, []]);
  return { ...checked, changed: new Map([...checked.changed, ...importers]) };
}

export function toCheckRequest(
  { index, emit }: Session,
  { files, named, since, unlinked = [], isWhole }: SelectedFiles,
  options: CheckOptions,
): CheckRequest {
  const changed = new Map([
    ...files.map((file) => [file, index.graph.dependents(file)] as const),
    ...(options.occasion === 'check' ? linkToEveryTest(index, unlinked, emit) : []),
  ]);
  return { ...options, changed, named: (file) => named.has(file), since, isWhole };
}

/** Takes out the outdated tests of the planned files, and gives the requests for the write lane. */
export async function prepareWrites(
  session: Session,
  planned: WriteRequest[],
  { isOwn, signal, onError }: StepOptions & { isOwn?(file: string): boolean },
): Promise<WriteRequest[]> {
  const sources = planned.map(({ file }) => file);
  const removed = await retireTests(session, sources, isOwn).catch(onError);
  return planned.map((request) => ({ ...request, removed: removed?.get(request.file), signal }));
}

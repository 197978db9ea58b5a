/** The states of the project in which a failing test may have passed. The first in which it does holds the cause. */

import { type Past, pastFrom, readPast } from '../../judge/past.js';
import { languageOf } from '../../languages/registry.js';
import { isGlue } from '../../project/file-kinds.js';
import type { Session } from '../session.js';
import { holdsOwnTests, pendingFiles, withoutNewFiles } from './new-files.js';
import type { CheckRequest } from './request.js';
import { readSurroundings } from './surroundings.js';

export interface EarlierStates {
  /** The last good version of all that the tests load, or may load. */
  past: Past;
  /** The likeliest first. */
  states(): AsyncIterable<Past>;
}

/** Each costs a run. */
const mostTriedAlone = 4;

export async function readEarlierStates(
  session: Session,
  request: CheckRequest,
  testFiles: string[],
): Promise<EarlierStates> {
  const { project, index } = session;
  const { graph } = index;
  const { changed, since, previous = [] } = request;
  const loaded = new Set(testFiles.flatMap((file) => [file, ...graph.dependencies(file)]));
  // Data, and source that is deleted or unread. What declares a test command is no part of what the command runs.
  const isOutside = (file: string) => !graph.file(file) && (languageOf(file) || !testFiles.includes(file));
  const outside = [...changed.keys()].filter(isOutside);
  const linked = [...[...loaded].filter((file) => graph.file(file)?.test === false), ...outside];
  const failing = new Set(testFiles);
  const unlinked = new Set<string>();
  for (const [file, dependents] of changed) {
    const isOther = graph.file(file) && !loaded.has(file) && !holdsOwnTests(index, file);
    if (isOther && dependents.some((test) => failing.has(test))) unlinked.add(file);
  }
  const sources = [...linked, ...unlinked];
  const marked = (versions: Past): Past =>
    new Map([...versions].map(([file, version]) => [file, { ...version, isUnlinked: unlinked.has(file) }]));
  const past = marked(await readPast(project.root, index, sources, since));
  const part = (takes: (file: string) => boolean): Past => new Map([...past].filter(([file]) => takes(file)));

  async function* states(): AsyncGenerator<Past> {
    // Only the changed files at first, since a test may need other work that is not committed yet.
    yield part((file) => changed.has(file) && !unlinked.has(file));
    const suspects = [...unlinked].filter((file) => past.get(file)?.differs);
    if (suspects.length <= mostTriedAlone)
      for (const suspect of suspects) yield part((file) => file === suspect);
    yield part((file) => changed.has(file));
    yield past;
    if (!since) {
      // A snapshot is out of date if the code moved on while Ghost was not running.
      yield marked(
        await pastFrom(
          index,
          [...previous].filter(([file]) => sources.includes(file)),
        ),
      );
      yield marked(await readPast(project.root, index, sources, 'HEAD'));
    }
    const surroundings = await readSurroundings(session, request, testFiles);
    yield* surroundings;
    if (request.occasion !== 'save')
      yield new Map([past, ...surroundings].flatMap((versions) => [...versions]));
    // A new conftest.py is loaded, though no test has changed to import it.
    const isSetUp = (file: string) => loaded.has(file) && isGlue(file) && graph.file(file)?.test;
    const added = [...outside, ...unlinked, ...[...changed.keys()].filter(isSetUp)];
    const unknown = added.filter((file) => !past.has(file));
    yield await withoutNewFiles(project.root, index, unknown, since);
    if (request.occasion === 'save') return;
    const pending = await pendingFiles(project.root, index, since);
    const unnamed = pending.filter((file) => !loaded.has(file) || isOutside(file) || isSetUp(file));
    yield await withoutNewFiles(project.root, index, unnamed, since);
  }
  return { past, states };
}

import type { Witness } from '../../contracts/finding.js';
import { hasBuiltinGenerator } from '../../contracts/language.js';
import type { TestResult } from '../../contracts/results.js';
import { recordFindings } from '../../findings/record-findings.js';
import { showsRegression } from '../../findings/remember-good.js';
import { type Past, pastFrom, readPast } from '../../judge/past.js';
import { languageOf } from '../../languages/registry.js';
import { GhostError } from '../../project/error.js';
import { readFindings } from '../../state/findings.js';
import { readSnapshot } from '../../state/snapshots.js';
import { sourceOf } from '../../suite/suite.js';
import type { Session } from '../session.js';
import { importersOfLost } from './lost-imports.js';
import { type CheckRequest, reviewBase } from './request.js';

export interface Searched {
  /** The files for which a low priority may have left too little time. */
  starved: string[];
  /** The unchanged files that were tried too, since they may import what is gone. */
  importers: string[];
}

const mostImporters = 20;

/**
 * The last of the check lane: changes of behaviour that no test notices. `known` are the witnesses from before
 * this run, and `results` those of its tests.
 */
export async function searchChanges(
  session: Session,
  request: CheckRequest,
  known: Witness[],
  results: TestResult[],
): Promise<Searched> {
  const { project, index, emit } = session;
  const files = [...request.changed.keys()].filter((file) => index.graph.file(file)?.test === false);
  const past = await pastFor(session, request, files, known);
  const isReview = reviewBase(request) !== undefined;
  const isLoaded = (file: string) => {
    const loading = index.graph.dependents(file);
    return results.some((result) => loading.includes(result.file));
  };
  const canCompare = (file: string) =>
    hasBuiltinGenerator(languageOf(file)) && index.scope.generates(file) && !index.problem(file);
  const differing = files.filter((file) => past.get(file)?.differs && canCompare(file));
  // At a save, they may simply be next in a renaming.
  const importers = (isReview ? importersOfLost(index.graph, past) : [])
    .filter((file) => !request.changed.has(file) && canCompare(file) && !isLoaded(file))
    .slice(0, mostImporters);
  if (differing.length + importers.length === 0) return { starved: [], importers };
  if (importers.length > 0)
    for (const entry of await readPast(project.root, index, importers, request.since)) past.set(...entry);
  const starved: string[] = [];
  const { compareVersions } = await import('./compare-versions.js');
  for (const file of [...differing, ...importers]) {
    const open = (await readFindings(project.root)).flatMap(({ witnesses }) => witnesses);
    const isOpen = ({ key }: Witness) => open.some((witness) => witness.key === key);
    const failedBefore = known.filter(
      (one) =>
        !showsRegression(one) &&
        (one.verdict === 'bug' || (one.verdict === 'unsure' && (!one.held || !isOpen(one)))),
    );
    const failing = open.filter((one) => showsRegression(one) && one.held?.file !== file);
    const dependents = request.changed.get(file) ?? [];
    // Where Ghost's tests changed with the code, the author has accepted the change.
    const speaks = (path: string) => !sourceOf(index, path) || (request.since && request.changed.has(path));
    const speaking = new Set(dependents.filter(speaks));
    const passing = results.filter(
      (result) => speaking.has(result.file) && result.outcome.status === 'passed',
    );
    const background = request.occasion === 'save' && !request.isAwaited?.();
    try {
      const { witnesses: found, isUnfinished } = await compareVersions(session, file, {
        past,
        explained: [...failedBefore, ...failing],
        passing,
        isReview,
        isLoaded: isLoaded(file),
        background,
        signal: request.signal,
      });
      request.signal?.throwIfAborted();
      if (isUnfinished && background) starved.push(file);
      const isReplaced = ({ held }: Witness) =>
        held?.regression === true &&
        found.some((one) => one.held?.file === held.file && one.tested === held.symbol);
      if (found.length > 0) await recordFindings(project.root, emit, found, isReplaced);
    } catch (error) {
      // What keeps this code from running is the write lane's to report, if one follows.
      if (!(error instanceof GhostError)) throw error;
      emit({
        type: isReview ? 'notice' : 'debug',
        message: `${file} was not compared with its last version: ${error.message}`,
      });
    }
  }
  return { starved, importers };
}

async function pastFor(
  { project, index }: Session,
  { changed, occasion, since, previous }: CheckRequest,
  files: string[],
  known: Witness[],
): Promise<Past> {
  // The old code may need a file that is deleted now.
  const outside = [...changed.keys()].filter((file) => !index.graph.file(file));
  if (since) return readPast(project.root, index, [...files, ...outside], since);
  if (occasion === 'check') return readPast(project.root, index, files);
  // Work that is merely not committed yet is no change to someone who asks for its first tests.
  const contents: [string, Buffer][] = [];
  for (const file of files) {
    const isBlamed = known.some(
      (witness) => showsRegression(witness) && [witness.file, witness.held?.file].includes(file),
    );
    // A snapshot is out of date if the code moved on while Ghost was not running.
    const bytes = (isBlamed ? undefined : previous?.get(file)) ?? (await readSnapshot(project.root, file));
    if (bytes) contents.push([file, bytes]);
  }
  return pastFrom(index, contents);
}

// Finds a harness that works for each route and component, and makes tests of their answers.

import type { MeasuredCandidate } from '../../contracts/generator.js';
import type { Harness } from '../../contracts/web.js';
import type { InstrumentedSource } from '../../gate/instrumented-source.js';
import { type EntryPoint, serve } from './entry-points.js';
import type { ProbeInput } from './replies.js';
import { observe, type ProbeResult, steadyAnswer, steadyMarkup } from './replies.js';

export interface Recording {
  candidates: MeasuredCandidate[];
  /** Why no harness worked, by symbol. */
  problems: Map<string, string>;
}

interface Probe extends ProbeInput {
  entryPoint: EntryPoint;
  harness: Harness;
}

type AnsweredProbe = Probe & Extract<ProbeResult, { replies: unknown }>;

const usualCauses = new Map([
  [401, 'without credentials'],
  [403, 'without credentials'],
  [404, 'for an unknown id'],
]);

/** `isKnown` says whether the person's tests already expect this status of this path. */
export async function recordAnswers(
  target: InstrumentedSource,
  entryPoints: EntryPoint[],
  isKnown: (path: string, status: string) => boolean,
): Promise<Recording> {
  const found: Recording = { candidates: [], problems: new Map() };
  let open = entryPoints;
  for (let turn = 0; open.length > 0; turn++) {
    const probes = open.flatMap((entryPoint) => {
      const harness = entryPoint.harnesses[turn] as Harness;
      return entryPoint.inputs.map((input) => ({ entryPoint, harness, ...input }));
    });
    const results = await observeSteadily(target, probes);
    const failed: EntryPoint[] = [];
    for (const entryPoint of open) {
      const own = results.filter((one) => one.entryPoint === entryPoint);
      const answered = own.filter((one): one is AnsweredProbe => 'replies' in one);
      const working = answered.find(reachedHandler);
      if (!working) {
        if (turn === 0) found.problems.set(entryPoint.symbol.name, explainNoAnswer(own[0]));
        failed.push(entryPoint);
        continue;
      }
      serve(target, entryPoint, working.harness);
      found.problems.delete(entryPoint.symbol.name);
      const tests = entryPoint.route ? writeRouteTests(answered, isKnown) : writeComponentTests(answered);
      found.candidates.push(...tests);
    }
    open = failed.filter(({ harnesses }) => turn + 1 < harnesses.length);
  }
  return found;
}

/** Reading comes before writing, and deleting last. A request that works only once spoils the others, which run again without it. */
async function observeSteadily(target: InstrumentedSource, all: Probe[]): Promise<(Probe & ProbeResult)[]> {
  const run = async (probes: Probe[]) => {
    const observed = await observe(
      target,
      probes.map(({ harness, input }) => harness.write('probe', input)),
    );
    return probes.map((probe, at) => ({ ...probe, ...(observed[at] as ProbeResult) }));
  };
  const probes = all.toSorted((a, b) => rateHarm(a) - rateHarm(b));
  const first = await run(probes);
  const spoilers = first.filter(
    (one) => rateHarm(one) > 0 && 'replies' in one && one.replies[0].status !== one.replies[1].status,
  );
  if (spoilers.length === 0) return first;
  const spoils = (probe: Probe) =>
    spoilers.some(
      ({ entryPoint, words }) =>
        entryPoint === probe.entryPoint &&
        (words === probe.words || (words === '' && /token/.test(probe.words))),
    );
  return run(probes.filter((probe) => !spoils(probe)));
}

function rateHarm({ entryPoint: { route } }: Probe): number {
  if (!route || route.method === 'GET') return 0;
  return route.method === 'DELETE' ? 2 : 1;
}

/** It ran code of the file, or the framework knew the route and refused the request. */
function reachedHandler({ replies: [{ status }], branches }: AnsweredProbe): boolean {
  return status < 500 && (status === 404 ? branches.length > 0 : status !== 405);
}

function writeRouteTests(
  answered: AnsweredProbe[],
  isKnown: (path: string, status: string) => boolean,
): MeasuredCandidate[] {
  const statuses = new Set<number>();
  const candidates: MeasuredCandidate[] = [];
  for (const { entryPoint, harness, input, words, isGuess, replies, branches } of answered.filter(
    reachedHandler,
  )) {
    const { symbol, route } = entryPoint;
    const answer = steadyAnswer(replies);
    if (!answer || !route || (isGuess && answer.status >= 400)) continue;
    const { status } = answer;
    const why = words || (usualCauses.get(status) ?? '');
    candidates.push({
      symbol,
      basis: 'observed',
      test: harness.write(`${route.method} ${route.path} answers ${status} ${why}`.trim(), input, answer),
      strength: { branches, kills: [] },
      showsNewStatus: !statuses.has(status) && !isKnown(route.path.replace(/\{.*/, ''), String(status)),
      shares: route.method === 'GET' || status >= 400 ? 'reads' : 'changes',
    });
    statuses.add(status);
  }
  return candidates;
}

function writeComponentTests(answered: AnsweredProbe[]): MeasuredCandidate[] {
  const candidates: MeasuredCandidate[] = [];
  for (const { entryPoint, harness, input, words, replies, branches } of answered) {
    const { symbol } = entryPoint;
    const markup = steadyMarkup(replies);
    if (markup === undefined) continue;
    const test = harness.write(`${symbol.name} renders ${words}`.trim(), input, markup);
    candidates.push({ symbol, basis: 'observed', test, strength: { branches, kills: [] } });
  }
  return candidates;
}

function explainNoAnswer(first: (Probe & ProbeResult) | undefined): string {
  if (!first) return 'no request to it can be repeated';
  const { route } = first.entryPoint;
  const cause = 'problem' in first ? first.problem : `it answers ${first.replies[0].status}`;
  const what = route ? `${route.method} ${route.path} cannot be requested` : 'it cannot be rendered';
  return `${what} (${cause.slice(0, 200)})`;
}

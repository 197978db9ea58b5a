// Tests for code that needs stored rows, a signed-in client or a command line. The project's own runner finds them.
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { MeasuredCandidate } from '../../contracts/generator.js';
import type { Scenario, ScenarioContext } from '../../contracts/scenarios.js';
import { listTransitiveUses } from '../../graph/callees.js';
import { readCases } from '../../suite/identity.js';
import type { Generator, GeneratorContext } from '../generator.js';
import { explainEffect } from '../inputs/subject.js';
import { type EntryPoint, serve } from '../web/entry-points.js';
import { buildExploreRequest } from './request.js';

/** Of what a symbol uses, the nearest so many can make it one that needs a database. */
const mostReached = 40;

export async function createScenarioGenerator({
  target,
  access,
  personsTests,
}: GeneratorContext): Promise<Generator> {
  const { index, source, placement, worker } = target;
  const syntax = await target.language.scenarios?.();
  const context: ScenarioContext = {
    source,
    files: () => index.graph.files(),
    readText: (file) => index.text(file),
    lookup: (file, name) => index.graph.lookup(file, name),
    listReached: (symbol) => listTransitiveUses(index.graph, symbol, mostReached),
  };
  /** A route's refusal comes before its code runs, and so takes no branch of it. */
  const showsNewStatus = (symbol: CodeSymbol, { kind, status }: Scenario, [first]: EntryPoint[]) => {
    if (kind !== 'request') return false;
    const path = first?.route?.path.replace(/\{.*/, '') ?? symbol.ownName;
    return !personsTests.mention(path, String(status));
  };
  return {
    async *propose(symbol, corpus, draft) {
      const entryPoints = access.entryPoints.filter((one) => one.symbol === symbol);
      const routes = entryPoints.flatMap(({ route }) => route ?? []);
      if (!worker.explore || !symbol.access || !syntax?.needsScenarios(context, symbol, routes)) return;
      if (!(await draft.mayObserve())) return;
      // A command often prints what it finds on the machine, which no run here would show to vary.
      const effect = syntax.isCommand(source, target.text, symbol) && (await explainEffect(target, symbol));
      if (effect) return yield { kind: 'nothing', reason: effect };
      const { scenarios, reason, isHarmful } = await worker.explore(
        buildExploreRequest(target, syntax, symbol, routes),
      );
      corpus.hasScenarios = Boolean(isHarmful);
      if (reason) return yield { kind: 'nothing', reason };
      const candidates: MeasuredCandidate[] = [];
      for (const scenario of scenarios) {
        const { kind, branches, kills } = scenario;
        const test = syntax.write(scenario, placement.dialect);
        // A bare worker would replay such a test, with no database. The search finds it if it needs none.
        if (kind === 'call' && readCases(target, test)) continue;
        candidates.push({
          symbol,
          basis: 'observed',
          test,
          strength: { branches, kills },
          showsNewStatus: showsNewStatus(symbol, scenario, entryPoints),
          storesRows: kind !== 'command',
        });
      }
      if (candidates.length === 0) return;
      corpus.hasScenarios = true;
      for (const entryPoint of target.served?.has(symbol.name) ? [] : entryPoints)
        for (const harness of entryPoint.harnesses.slice(0, 1)) serve(target, entryPoint, harness);
      yield { kind: 'passing-tests', candidates };
    },
  };
}

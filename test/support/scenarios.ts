import { onTestFinished } from 'vitest';
import { Corpus } from '../../src/generate/corpus.js';
import { createScenarioGenerator } from '../../src/generate/scenarios/index.js';
import { findEntryPoints } from '../../src/generate/web/entry-points.js';
import { openContext, openTarget } from '../../src/pipeline/open-context.js';
import { useAppsPython } from './apps.js';
import { sessionOf } from './context.js';

/** This file of the project, running with the web frameworks until the test ends. */
export async function appTargetOf(files, file) {
  const session = await sessionOf(files);
  useAppsPython(session.project.root);
  const target = await openTarget(await openContext(session, session.index.graph.file(file)));
  onTestFinished(() => target.worker.close());
  return target;
}

/** By symbol: its candidates, their code as one text, and why there are none. */
export async function findScenarios(target, names) {
  const symbols = names.map((name) => target.source.symbols.find((one) => one.name === name));
  const access = { entryPoints: await findEntryPoints(target, symbols) };
  const generator = await createScenarioGenerator({ target, access, personsTests: { mention: () => false } });
  const found = {};
  for (const symbol of symbols) {
    const candidates = [];
    let reason: string | undefined;
    const draft = { mayObserve: async () => true };
    const corpus = new Corpus(target, symbol);
    for await (const proposal of generator.propose(symbol, corpus, draft)) {
      if (proposal.kind === 'passing-tests') candidates.push(...proposal.candidates);
      if (proposal.kind === 'nothing') reason = proposal.reason;
    }
    found[symbol.name] = {
      candidates,
      reason,
      corpus,
      code: candidates.map(({ test }) => test.code).join('\n\n'),
    };
  }
  return found;
}

// Makes the instrumented file compile, in a language that has no worker.
import { withLayer } from '../analyse/source-context.js';
import type { CodeSymbol } from '../contracts/code-model.js';
import type { Failure } from '../contracts/results.js';
import { outermostSymbols } from '../graph/outermost.js';
import { GhostError } from '../project/error.js';
import { trialTestFile } from '../project/ghost-files.js';
import { runTests } from '../runners/run-tests.js';
import { toTriedTest, writeTestFile } from '../runners/try-out.js';
import type { InstrumentedSource } from './instrumented-source.js';

/** A compiler names only some errors at a time. After this many turns no mutant is left in. */
const mostTurns = 3;

/**
 * Runs an empty test of the symbol on the instrumented source, and gives its failure. Mutants are made without
 * types, so a compiler may refuse some: those on the lines that it names are left out.
 */
export async function fitProbes(
  target: InstrumentedSource,
  symbol: CodeSymbol,
): Promise<Failure | undefined> {
  const { syntax, placement, source, text } = target;
  const probes = await target.language.probes();
  const call = { imports: syntax.reach({ symbol, placement }).imports, setup: [], expression: '' };
  const path = trialTestFile(placement.testFile, 0);
  const trial = writeTestFile(target, [syntax.fromCall('loads', call, placement.dialect)], { path });
  const runTrial = (code: string) => {
    const layer = new Map([
      [source.path, code],
      [path, trial],
    ]);
    return runTests(withLayer(target.runEnvironment, layer), [path]);
  };
  const spared: number[] = [];
  for (let turn = 0; ; turn++) {
    const run = await runTrial(target.instrumented.text);
    if (run.status === 'ran') {
      const tried = toTriedTest(run.results);
      return tried.status === 'failed' ? tried.failure : undefined;
    }
    const refused = run.frames?.filter(({ file }) => file === source.path) ?? [];
    if (refused.length === 0) throw new GhostError(run.code, run.message);
    if (turn > mostTurns) {
      const plain = await runTrial(text);
      if (plain.status === 'broken') throw new GhostError(plain.code, plain.message);
      return {
        kind: 'error',
        message: `Ghost's probes do not compile in it. ${run.message}`,
        frames: refused,
      };
    }
    if (turn < mostTurns) spared.push(...refused.map(({ line }) => line));
    else spared.push(...text.split('\n').map((_, at) => at + 1));
    target.instrumented = probes.instrument(source.path, text, outermostSymbols(source), undefined, spared);
  }
}

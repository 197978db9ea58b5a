// Takes the calls to vary from those of the person's tests that have the most to do with an edit.
import type { SourceContext } from '../../analyse/source-context.js';
import type { ScriptSyntax, WrittenTest } from '../../contracts/test-scripts.js';
import { keySeed, type Seed } from './seed.js';
import { ScriptSlicer } from './slice-script.js';

/** A file of the person's. Without `names`, any of its tests may run the edit. */
export interface TestsInFile {
  file: string;
  names?: Set<string>;
}

const most = { tests: 80, seeds: 240, slices: 1200 };

/** `words` come from the edit. The imports are as the context's own test file would write them. */
export function readTestSeeds(
  { index, placement }: SourceContext,
  syntax: ScriptSyntax,
  files: TestsInFile[],
  words: string[],
): Seed[] {
  const tests = files.flatMap(({ file, names }) => {
    const all = syntax.listTests({ path: file, text: index.text(file) ?? '' }, (path) => index.text(path));
    const mayRun = ({ name }: WrittenTest) => !names || name === undefined || names.has(name);
    return all.filter(mayRun).map((test) => ({ file, test }));
  });
  const rate = createRater(
    words,
    tests.map(({ test }) => test.code),
  );
  const slicer = new ScriptSlicer(syntax, rate);
  let sources = tests
    .map((one) => ({ ...one, rate: rate(one.test.code) }))
    .sort((one, other) => other.rate - one.rate)
    .slice(0, most.tests)
    .flatMap(({ file, test }) => {
      const script = test.readScript();
      return script ? { file, calls: slicer.listCalls(script) } : [];
    });

  const exists = (path: string) => index.graph.file(path) !== undefined;
  const seeds = new Map<string, Seed>();
  // The tests take turns, so that a long one crowds out no other.
  for (let slices = 0; sources.length > 0 && seeds.size < most.seeds && slices < most.slices; ) {
    sources = sources.filter(({ file, calls }) => {
      const next = calls.next();
      slices++;
      if (next.done) return false;
      const call = next.value;
      if (!call) return true;
      const imports = call.imports.map((one) => syntax.moveImport(one, file, placement.testFile, exists));
      const seed: Seed = { ...call, imports, origin: { kind: 'test', file } };
      if (!seeds.get(keySeed(seed))?.isAsserted) seeds.set(keySeed(seed), seed);
      return true;
    });
  }
  return [...seeds.values()];
}

/** Rates a text by the words that it holds. A word that few of `texts` hold counts for more. */
export function createRater(words: string[], texts: string[]): (text: string) => number {
  const lowered = texts.map((text) => text.toLowerCase());
  const weights = [...new Set(words.map((word) => word.toLowerCase()))].map((word) => {
    const holders = lowered.filter((text) => text.includes(word)).length;
    return { word, weight: Math.log((texts.length + 2) / (holders + 1)) };
  });
  return (text) => {
    const lower = text.toLowerCase();
    return weights.reduce((sum, { word, weight }) => sum + (lower.includes(word) ? weight : 0), 0);
  };
}

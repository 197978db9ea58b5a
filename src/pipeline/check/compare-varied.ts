// Compares two versions of a file on variations of the calls in the person's tests, and of those that the search made.

import type { SourceContext } from '../../analyse/source-context.js';
import { withLayer } from '../../analyse/source-context.js';
import type { Case } from '../../contracts/cases.js';
import { type CodeSymbol, isSymbol } from '../../contracts/code-model.js';
import { needed } from '../../contracts/language.js';
import type { ScriptSyntax } from '../../contracts/test-scripts.js';
import type { Versions } from '../../contracts/versions.js';
import { keySeed, LiteralReader, type Seed } from '../../generate/vary/seed.js';
import { createRater, readTestSeeds, type TestsInFile } from '../../generate/vary/test-seeds.js';
import { gatherVocabulary } from '../../generate/vary/vocabulary.js';
import { toLayer } from '../../judge/baseline/versions.js';
import type { FoundChange } from '../../judge/intended-changes.js';
import {
  VariedComparison,
  type VariedDifference,
  type VariedScope,
} from '../../oracles/varied-difference.js';
import { evaluateOnce, startWorker } from '../../runners/worker/worker.js';
import { findTestedSource } from '../../suite/suite.js';
import { openContext } from '../open-context.js';
import type { Session } from '../session.js';
import { judgeDifference } from './judge-difference.js';

export interface VariedRequest {
  /** The source file's, with no probes in it. */
  context: SourceContext;
  scope: VariedScope;
  versions: Versions;
  /** The files that may depend on the source. */
  dependents: string[];
  /** Calls that the search made, and that ran the edit. */
  searched: Seed[];
}

const mostTestFiles = 4;
const mostSearched = 24;
/** So many differences may turn out to be none, or another file's. */
const mostRejected = 3;

export async function compareVaried(session: Session, request: VariedRequest): Promise<FoundChange[]> {
  const { context, scope, searched } = request;
  const { edit, edited, users = [] } = scope;
  const syntax = await needed(context.language.scripts?.());
  const called = [...edited, ...users].flatMap(({ ownName, parent }) => [
    ownName,
    ...(parent ? [parent] : []),
  ]);
  const texts = [...edit.constants, ...edit.nearby].filter((one) => typeof one === 'string');
  const words = [...called, ...edit.names, ...texts].filter((word) => word.length > 1);
  const tests = await chooseTests(session, request, words);
  const literals = new LiteralReader(syntax);
  // Nothing has checked what a test's own code does to the machine, so only the sandbox makes it safe to vary.
  const written =
    context.runEnvironment.sandbox.name === 'none' ? [] : readTestSeeds(context, syntax, tests, words);
  // The search has steered the numbers already, so only a test can add to a call with no text.
  const hasText = (seed: Seed) => literals.list(seed).some(({ literal }) => literal.kind === 'text');
  const own = searched.filter((seed) => tests.length > 0 || hasText(seed)).slice(0, mostSearched);
  const seeds = [...own, ...written];
  if (seeds.length === 0) return [];

  session.emit({
    type: 'progress',
    message: `Varying the calls that reach the edit in ${context.source.path}`,
  });
  const callers = own.flatMap(({ origin }) => (origin.kind === 'search' ? origin.symbol.ownName : []));
  const vocabulary = await gatherVocabulary(scope.now, syntax, {
    edit,
    symbols: edited,
    called: [...new Set([...called, ...callers])],
    testFiles: tests.map(({ file }) => file),
  });
  const tools = { syntax, values: await needed(context.language.values?.()), literals, vocabulary };
  const comparison = new VariedComparison(scope, tools, createRater(words, seeds.map(keySeed)));
  const differences: FoundChange[] = [];
  let rejected = 0;
  for await (const found of comparison.search(seeds)) {
    const change = await judgeVaried(session, request, syntax, found);
    if (!change && ++rejected < mostRejected) continue;
    if (change) differences.push(change);
    const [cause] = found.ran;
    if (!change || !cause) break;
    scope.avoided.push(cause);
    if (edited.every((symbol) => scope.avoided.includes(symbol))) break;
  }
  return differences;
}

/** The person's test files that the test map does not rule out, first those that have the most to do with the edit. */
async function chooseTests(
  { index, testMap }: Session,
  { context: { source }, scope, dependents }: VariedRequest,
  words: string[],
): Promise<TestsInFile[]> {
  await testMap.update();
  const files = dependents.flatMap((file): TestsInFile[] => {
    const model = index.graph.file(file);
    if (!model?.test || model.language !== source.language || findTestedSource(index, file)) return [];
    const running = scope.users ? undefined : testMap.listTestsRunning(file, scope.edited);
    if (!running) return [{ file }];
    // pytest adds the row to the name, as in `test_total[3-4]`.
    const names = new Set(running.flatMap(({ name }) => [name, name.replace(/\[.*/s, '')]));
    return names.size > 0 ? [{ file, names }] : [];
  });
  const readText = ({ file }: TestsInFile) => `${file}\n${index.text(file)}`;
  const rate = createRater(words, files.map(readText));
  const stem = source.path.replace(/^.*\/_?|\.\w+$/g, '');
  const rateFile = (one: TestsInFile) => {
    const isNamedAlike = one.file.includes(stem);
    const isKnownToRun = one.names !== undefined;
    return rate(readText(one)) + 4 * Number(isNamedAlike) + 4 * Number(isKnownToRun);
  };
  const rated = files.map((one) => ({ one, rate: rateFile(one) }));
  return rated
    .sort((a, b) => b.rate - a.rate)
    .slice(0, mostTestFiles)
    .map(({ one }) => one);
}

async function judgeVaried(
  session: Session,
  request: VariedRequest,
  syntax: ScriptSyntax,
  found: VariedDifference,
): Promise<FoundChange | undefined> {
  const { index } = session;
  const { context, versions } = request;
  const symbol = found.ran.find(({ access }) => access) ?? findEntry(session, found.seed);
  const source = symbol && index.graph.file(symbol.file);
  if (!symbol || !source || (await comesOfAnotherFile(request, found.case))) return undefined;

  const { background, signal } = context.runEnvironment;
  const own =
    source === context.source ? context : await openContext(session, source, { background, signal });
  const exists = (path: string) => index.graph.file(path) !== undefined;
  const imports = found.case.imports.map((imported) =>
    syntax.moveImport(imported, context.placement.testFile, own.placement.testFile, exists),
  );
  const failingTest = await judgeDifference(own, versions, symbol, { ...found.case, imports });
  return failingTest && { symbol: found.ran[0] ?? symbol, failingTest };
}

/** The public symbol through which the call goes in. A finding keeps its test with a symbol that a test can name. */
function findEntry(
  { index: { graph } }: Session,
  { origin, setup, expression }: Seed,
): CodeSymbol | undefined {
  if (origin.kind === 'search') return origin.symbol;
  const paths = [expression, ...setup.toReversed()].flatMap((code) => code.match(/[\w$]+(\.[\w$]+)*/g) ?? []);
  for (const names of paths.map((path) => path.split('.'))) {
    for (let length = names.length; length > 0; length--) {
      const found = graph.lookup(origin.file, names.slice(0, length).join('.'));
      if (found && isSymbol(found) && found.access && !graph.file(found.file)?.test) return found;
    }
  }
  return undefined;
}

/** A call from a test may run other edited files too. If it differs with this one as it was, their comparison answers. */
async function comesOfAnotherFile({ context, versions }: VariedRequest, found: Case): Promise<boolean> {
  const { runEnvironment, placement, source } = context;
  const all = toLayer(versions);
  if (all.size < 2) return false;
  const layer = new Map([...all].filter(([file]) => file === source.path));
  const [result] = await evaluateOnce(startWorker(withLayer(runEnvironment, layer), placement), [found]);
  return result?.outcome.status === 'returned' && !result.meets;
}

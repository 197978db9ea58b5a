import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { findObjection } from '../../src/gate/inspect.js';
import { Corpus } from '../../src/generate/corpus.js';
import { explore, HelperProof } from '../../src/generate/search/index.js';
import { findSuspicions } from '../../src/oracles/suspicions.js';
import { openTarget } from '../../src/pipeline/open-context.js';
import { runTests } from '../../src/runners/run-tests.js';
import { contextOf } from './context.js';

/** The first of these files, instrumented and running in the sandbox until the test ends. */
export async function targetOf(files, config = {}) {
  const target = await openTarget(await contextOf(files, config));
  onTestFinished(() => target.worker.close());
  return target;
}

/** Explores one symbol. `lines` has each test as `setup; expression => expected`. */
export async function exploreSymbol(target, name, seeds = [], helpers = new HelperProof([], [])) {
  const symbol = target.source.symbols.find((one) => one.name === name);
  const corpus = new Corpus(target, symbol);
  corpus.seeds.push(...seeds.map((expression) => ({ imports: [], setup: [], expression })));
  const candidates = [];
  const suspicions = [];
  let reason: string | undefined;
  for await (const proposal of explore(symbol, corpus, helpers)) {
    if (proposal.kind === 'tests') candidates.push(...proposal.candidates);
    if (proposal.kind === 'inputs') suspicions.push(...(await findSuspicions(corpus)));
    if (proposal.kind === 'nothing') reason = proposal.reason;
  }
  const lines = candidates.map(({ case: { setup, expression, expected } }) => {
    const outcome = expected.kind === 'raises' ? `raises ${expected.error}` : expected.value;
    return `${[...setup, expression].join(' ')} => ${outcome}`;
  });
  return { candidates, suspicions, reason, lines, names: candidates.map(({ test }) => test.name) };
}

export function fixtureTarget(project, file, config) {
  const root = fileURLToPath(new URL(`../fixtures/builtin/${project}`, import.meta.url));
  const paths = readdirSync(root, { recursive: true }).filter((path) => statSync(join(root, path)).isFile());
  return targetOf(
    Object.fromEntries([file, ...paths].map((path) => [path, readFileSync(join(root, path))])),
    config,
  );
}

export async function exploreAll(
  target,
  names = target.source.symbols
    .filter(({ access, role }) => access && role !== 'constructor')
    .map(({ name }) => name),
) {
  const found = {};
  for (const name of names) found[name] = await exploreSymbol(target, name);
  return found;
}

/** Writes the tests into a file, and runs it on the plain source with the project's own runner. */
export async function expectToPass(target, found) {
  const { syntax, placement, runEnvironment } = target;
  const add = Object.values(found).flatMap(({ candidates }) => candidates);
  expect(add.map((candidate) => findObjection(target, candidate)).filter(Boolean)).toEqual([]);
  const layer = new Map([[placement.testFile, syntax.edit('', { add }, placement.dialect)]]);
  const { results } = await runTests({ ...runEnvironment, layer }, [placement.testFile]);
  expect(results.map(({ outcome }) => outcome)).toEqual(add.map(() => ({ status: 'passed' })));
}

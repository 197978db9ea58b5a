import { onTestFinished } from 'vitest';
import { openIndex } from '../../src/analyse/code-index.js';
import { explore } from '../../src/generate/builtin/explore.js';
import { openSite, openTarget } from '../../src/pipeline/open-target.js';
import { chooseSandbox } from '../../src/sandbox/choose.js';
import { projectOf } from './folder.js';

/** The first of these files, instrumented and running in the sandbox until the test ends. */
export async function targetOf(files, config = {}) {
  const project = projectOf(files, config);
  const sandbox = await chooseSandbox({ optOut: false, variables: project.variables.user });
  const index = await openIndex(project);
  const session = { project, sandbox, index, emit() {}, emitOnce() {} };
  const target = await openTarget(await openSite(session, index.graph.file(Object.keys(files)[0])));
  onTestFinished(() => target.worker.close());
  return target;
}

/** Explores one symbol. `lines` has each test as `setup; expression => expected`. */
export async function exploreSymbol(target, name, seeds = []) {
  const symbol = target.source.symbols.find((one) => one.name === name);
  const calls = seeds.map((expression) => ({ imports: [], setup: [], expression }));
  const { candidates, reason } = await explore(target, symbol, { seeds: calls });
  const lines = candidates.map(({ case: { setup, expression, expected } }) => {
    const outcome = expected.kind === 'raises' ? `raises ${expected.error}` : expected.value;
    return `${[...setup, expression].join(' ')} => ${outcome}`;
  });
  return { candidates, reason, lines, names: candidates.map(({ test }) => test.name) };
}

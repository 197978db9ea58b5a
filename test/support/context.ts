import { openIndex } from '../../src/analyse/code-index.js';
import { openContext } from '../../src/pipeline/open-context.js';
import { chooseSandbox } from '../../src/sandbox/choose.js';
import { TestMap } from '../../src/select/map/test-map.js';
import { projectOf } from './folder.js';
import { install } from './runners.js';

/** The source context of the first of these files. `packages` are installed first. */
export async function contextOf(files, config = {}, packages = [], variables = {}) {
  const session = await sessionOf(files, config, packages, variables);
  return openContext(session, session.index.graph.file(Object.keys(files)[0]));
}

export async function sessionOf(files, config = {}, packages = [], variables = {}) {
  const project = projectOf(files, config);
  Object.assign(project.variables.user, variables);
  if (packages.length > 0) install(project.root, ...packages);
  const sandbox = await chooseSandbox({ optOut: false, variables: project.variables.user });
  const index = await openIndex(project);
  return {
    project,
    sandbox,
    index,
    testMap: new TestMap(project.root, index),
    emit() {},
    emitOnce() {},
  };
}

/** A candidate for each call and its expected value, named for the function or class that the call starts with. */
export function candidatesOf({ source, syntax, placement }, cases) {
  return Object.entries(cases).map(([expression, value]) => {
    const [, name] = /^(?:new )?(\w+)/.exec(expression);
    const symbol = source.symbols.find((one) => one.name === name);
    const { imports } = syntax.reach({ symbol, placement });
    const found = { imports, setup: [], expression, expected: { kind: 'equals', value } };
    return { symbol, basis: 'observed', case: found, test: syntax.fromCase(name, found, placement.dialect) };
  });
}

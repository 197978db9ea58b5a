// Gathers what the worker in the runner must know of a symbol, and cannot see by running it.
import type { CodeIndex } from '../../analyse/code-index.js';
import { type CodeSymbol, isSymbol } from '../../contracts/code-model.js';
import type { Route } from '../../contracts/routes.js';
import type { ExploreRequest, ScenarioSyntax } from '../../contracts/scenarios.js';
import { type InstrumentedSource, listBranches, listMutants } from '../../gate/instrumented-source.js';
import { buildCallTree } from '../../graph/callees.js';
import { groupBy } from '../../project/collections.js';
import { mayBeGhosts } from '../../project/ghost-files.js';
import { namesRead, readBody, readDeclaration } from '../web/bodies.js';

const mostMutants = 30;
const mostSupportFiles = 30;
const mostCredentials = 2;
const deepestCall = 2;
/** Such as `tests/utils/user.py` or `shop/factories.py`, which may lie among the sources. */
const factoryFile = /(^|\/)factor(y|ies)(\.|\/)/;
const holdsTestsOrFixtures = /(^|\/)(tests?(_[^/]*)?|[^/]*_test|conftest)\.\w+$/;

export function buildExploreRequest(
  target: InstrumentedSource,
  syntax: ScenarioSyntax,
  symbol: CodeSymbol,
  routes: Route[],
): ExploreRequest {
  const { index, source, runEnvironment } = target;
  const called = buildCallTree(index.graph, symbol)
    .filter(({ depth }) => depth > 0 && depth <= deepestCall)
    .map((one) => one.symbol);
  const helpers = called.filter(({ file, access }) => file === source.path && !access);
  // A view's class gets the tests of the handlers that it inherits, and its methods have their own.
  const probed = symbol.kind === 'class' ? [] : [symbol];
  const listIds = (symbols: CodeSymbol[]) =>
    symbols.flatMap((one) => listBranches(target, one)).map(({ id }) => id);
  const own = readDeclaration(index, symbol);
  const code = `${own}\n${readViewSettings(index, symbol)}`;
  const calledCode = called.map((one) => readDeclaration(index, one)).join('\n');
  const { supportFiles, credentials } = readTests(target, syntax);
  return {
    name: symbol.name,
    code,
    calledCode,
    returnsValue: /\breturn +(?!None\b)\S/.test(own),
    branches: listIds(probed),
    helperBranches: listIds(probed.length > 0 ? helpers : []),
    mutants: probed
      .flatMap((one) => listMutants(target, one))
      .slice(0, mostMutants)
      .map(({ id }) => id),
    routes: routes.map(({ framework, method, path }) => ({ framework, method, path })),
    body: readBody(code),
    queryNames: namesRead(code, 'args|GET|query_params').slice(0, 4),
    credentials,
    supportFiles,
    isSandboxed: runEnvironment.sandbox.name !== 'none',
    limitMs: runEnvironment.project.config.tests.search_seconds * 1000,
  };
}

/** The lines of a view's class that come before its methods, such as `queryset = Book.objects.all()`. */
function readViewSettings(index: CodeIndex, { file, parent }: CodeSymbol): string {
  const owner = parent === undefined ? undefined : index.graph.lookup(file, parent);
  if (!owner || !isSymbol(owner) || !owner.bases?.some((base) => /View(Set)?$/.test(base))) return '';
  return readDeclaration(index, owner).split(/\bdef /)[0] ?? '';
}

type TestsReading = Pick<ExploreRequest, 'supportFiles' | 'credentials'>;
const readings = new WeakMap<InstrumentedSource, TestsReading>();

function readTests(target: InstrumentedSource, syntax: ScenarioSyntax): TestsReading {
  const known = readings.get(target);
  if (known) return known;
  const { index, source, runEnvironment } = target;
  const { packageDir } = runEnvironment.toolchain;
  const paths = index.graph
    .files()
    .filter(({ path, test, language }) => language === source.language && (test || factoryFile.test(path)))
    .map(({ path }) => path)
    .filter((path) => path.startsWith(packageDir && `${packageDir}/`) && !mayBeGhosts(path))
    .filter((path) => !index.scope.private(path));
  const written = paths.flatMap((path) => syntax.readCredentials(index.text(path) ?? ''));
  const reading = {
    supportFiles: paths
      .filter((path) => !holdsTestsOrFixtures.test(path) && index.graph.file(path)?.symbols.length)
      .slice(0, mostSupportFiles),
    credentials: [...groupBy(written, (code) => code)]
      .sort(([, one], [, other]) => other.length - one.length)
      .slice(0, mostCredentials)
      .map(([code]) => code),
  };
  readings.set(target, reading);
  return reading;
}

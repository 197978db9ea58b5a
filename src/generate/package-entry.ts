// Reaches a module through its package's entry point, where it works only once that has loaded.
import type { CodeSymbol, FileModel } from '../contracts/code-model.js';
import type { PackageEntry } from '../contracts/test-syntax.js';
import type { InstrumentedSource } from '../gate/instrumented-source.js';
import type { CodeGraph } from '../graph/graph.js';
import { listSuiteFiles } from '../suite/suite.js';

/** `index.js` in any folder, or any file at the top or in one folder. */
const likelyEntry = /(^|\/)(index|main|mod)\.\w+$|^([^/]+\/)?[^/]+$/;
const mostEntries = 5;

/**
 * The target as tests should import it. They go through the entry point if that sets something up, or if the file is in a circle
 * of imports and fails when it is loaded first. The entry point must itself load, and have no effect.
 */
export async function chooseWayIn(target: InstrumentedSource): Promise<InstrumentedSource> {
  const { index, source, language, placement, worker } = target;
  const { graph } = index;
  const symbols = source.symbols.filter(({ access, parent }) => access && !parent);
  const values = source.exports && (await language.values?.());
  // The tests that are there keep their imports.
  const isSettled = listSuiteFiles(index, source.path).some((file) =>
    graph.imports(file).includes(source.path),
  );
  if (!values || symbols.length === 0 || isSettled) return target;

  const isInCircle = graph
    .dependencies(source.path)
    .some((file) => graph.imports(file).includes(source.path));
  for (const file of listLikelyEntries(graph, source)) {
    const isNeeded = setsUp(graph, file);
    if (!isNeeded && !isInCircle) continue;
    const exports = mapExports(graph, file, symbols);
    const module = values.writeModule(file.path, source.path, placement);
    const symbol = symbols.find(({ access }) => exports.some(([own]) => own === access?.exported));
    if (!symbol || !module) continue;
    if (!isNeeded && (await loads(target, symbol))) return target;
    await worker.restart();
    const through = {
      ...target,
      placement: { ...placement, entry: { source: source.path, module, exports } },
    };
    if (await loads(through, symbol)) return through;
    await worker.restart();
    break;
  }
  return target;
}

/** The outermost first. */
function listLikelyEntries(graph: CodeGraph, source: FileModel): FileModel[] {
  const rank = (path: string) => 2 * path.split('/').length - Number(/(^|\/)index\./.test(path));
  return graph
    .dependents(source.path)
    .filter((path) => path !== source.path && likelyEntry.test(path))
    .sort((one, other) => rank(one) - rank(other) || one.localeCompare(other))
    .flatMap((path) => graph.file(path) ?? [])
    .filter(({ test }) => !test)
    .slice(0, mostEntries);
}

/** Whether it does more than pass names on: it loads a file for its effect, calls the project's code, or adds to an imported class. */
function setsUp(graph: CodeGraph, { path, imports, uses, symbols }: FileModel): boolean {
  const isImported = (name = '') => (graph.lookup(path, name)?.file ?? path) !== path;
  return (
    imports.some(
      ({ specifier, bindings, reexport }) =>
        bindings.length === 0 && !reexport && graph.resolveImport(path, specifier) !== undefined,
    ) ||
    uses.some((use) => (use.call || use.path.includes('prototype')) && isImported(use.path[0])) ||
    symbols.some(({ name }) => name.includes('.') && isImported(name.split('.')[0]))
  );
}

function mapExports(graph: CodeGraph, entry: FileModel, symbols: CodeSymbol[]): PackageEntry['exports'] {
  const exports: PackageEntry['exports'] = [];
  for (const symbol of symbols) {
    const { exported, members = [] } = symbol.access ?? {};
    const names = [exported, symbol.name.split('.')[0], undefined, 'default'];
    const at = names.findIndex(
      (name) => graph.lookupExport(entry.path, name === undefined ? members : [name, ...members]) === symbol,
    );
    if (at >= 0) exports.push([exported, names[at]]);
  }
  return exports;
}

async function loads(
  { syntax, placement, worker }: InstrumentedSource,
  symbol: CodeSymbol,
): Promise<boolean> {
  const { imports } = syntax.reach({ symbol, placement });
  const [result] = await worker.evaluate([{ imports, setup: [], expression: '0' }]);
  return result?.outcome.status === 'returned' && !result.effect;
}

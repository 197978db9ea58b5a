// The gate's first step: a test that meets a module's mutable state sets it up, or is not kept.
import type { SourceContext } from '../../analyse/source-context.js';
import type { Import } from '../../contracts/cases.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { Emit } from '../../contracts/events.js';
import type { Candidate } from '../../contracts/generator.js';
import { needed } from '../../contracts/language.js';
import type { Reset } from '../../contracts/module-state.js';
import { collectIdentifiers } from '../../languages/common/tests/names.js';
import { droppedEvent } from '../dropped.js';
import { type MetState, StateFinder } from './find-state.js';
import { Readings, type Variable } from './readings.js';

/** Beyond these, the set-up would bury what the test is about. */
const mostResets = 4;
const longestValue = 400;

/** The candidates, each with the set-up that it needs. Nothing is run: the rest of the gate does that. */
export async function setUpState(
  context: SourceContext,
  candidates: Candidate[],
  emit: Emit,
  { joinsPersonsFile = false } = {},
): Promise<Candidate[]> {
  const { index, language, source, placement, runEnvironment } = context;
  if (candidates.length === 0 || !language.state) return candidates;
  const syntax = await language.state();
  const readings = new Readings(index, language.id, syntax);
  const finder = new StateFinder(readings);
  const sharesProcess = joinsPersonsFile || Boolean(runEnvironment.toolchain.sharesProcess);

  const refused = new Map<string, Variable>();
  const ready = candidates.flatMap((candidate) => {
    const met = finder.find(listCalled(context, candidate));
    // A runner that loads modules anew for each file has set up all that the file's tests only read.
    const onlyReads = candidate.shares === 'reads' || !met.some(({ isChanged }) => isChanged);
    const isFresh = onlyReads && !sharesProcess;
    const [first] = met;
    if (!first || (isFresh && met.every(({ file }) => file !== source.path))) return candidate;

    const resets = met.map((state) => planReset(context, readings, state));
    const modules = listProjectModules(context, candidate.test.imports);
    const test =
      resets.filter(({ value }) => value).length <= mostResets &&
      syntax.setUp(candidate.test, { resets, modules, sharesProcess }, placement.dialect);
    if (test) return { ...candidate, test };
    if (isFresh) return candidate;
    const state = met[resets.findIndex(({ value }) => !value)] ?? first;
    refused.set(candidate.symbol.name, state);
    emit(droppedEvent(candidate, `it cannot set up a module's state, \`${state.name}\` of ${state.file}`));
    return [];
  });
  if (refused.size > 0) emit({ type: 'notice', message: describeRefusal(source.path, refused) });
  return ready;
}

/** The symbol, and what else of its file the test names, such as the class whose instance it makes. */
function listCalled({ source }: SourceContext, { symbol, test }: Candidate): CodeSymbol[] {
  // The title is made of words that may be other symbols' names.
  const names = collectIdentifiers(test.code.replace(test.name, ''));
  return [symbol, ...source.symbols.filter(({ access, ownName }) => access && names.has(ownName))];
}

/** A path is the project's. Of other specifiers, those are that lead to one of its files. */
export function listProjectModules({ index, source, placement }: SourceContext, imports: Import[]): string[] {
  const isOwn = (module: string) =>
    module === placement.module || module.startsWith('.') || index.graph.resolveImport(source.path, module);
  return [...new Set(imports.map(({ module }) => module))].filter(isOwn);
}

function planReset(context: SourceContext, readings: Readings, state: MetState): Reset {
  const places = [state, ...state.importers].map(({ file, name }) => ({
    module: nameModule(context, file),
    name,
  }));
  const value = readings.findValue(state);
  if (!value?.isRepeatable || value.code.length > longestValue) return { places };
  const imports: Import[] = [];
  for (const name of new Set(value.names)) {
    const declared = context.index.graph.lookup(state.file, name);
    const part = declared?.kind === 'variable' ? readings.findValue(declared) : undefined;
    // A new value that is built from another variable's would still share that.
    if (part?.isContainer || part?.maker) return { places };
    imports.push(...findImport(context, state.file, name));
  }
  return { places, value: { code: value.code, imports } };
}

/** How a test gets a name that this file has. A built-in one needs no import. */
function findImport(context: SourceContext, file: string, name: string): Import[] {
  const { graph } = context.index;
  const imported = graph
    .file(file)
    ?.imports.flatMap(({ specifier, bindings }) =>
      bindings
        .filter(({ local }) => local.split('.')[0] === name)
        .map((one) => ({ module: specifier, ...one })),
    );
  const [first] = imported ?? [];
  if (first && !first.module.startsWith('.')) return [first];
  return first || graph.lookup(file, name) ? [{ module: nameModule(context, file), name, local: name }] : [];
}

/** As the test file would import it. */
export function nameModule(
  { index, source, placement, runEnvironment }: SourceContext,
  file: string,
): string {
  const model = index.graph.file(file);
  if (!model || file === source.path) return placement.module;
  return needed(runEnvironment.toolchain.place)(model, { testFile: placement.testFile }).module;
}

function describeRefusal(source: string, refused: Map<string, Variable>): string {
  const lines = [...refused].map(([symbol, { file, name }]) => `${symbol} uses \`${name}\` of ${file}`);
  return [
    `Ghost left out tests of ${source} that share a module's state and have no plain way to set it up.`,
    ...lines.slice(0, 5),
    ...(lines.length > 5 ? [`And ${lines.length - 5} more.`] : []),
    'Pass the state in as an argument, or write these tests with a fixture that resets it.',
  ].join('\n');
}

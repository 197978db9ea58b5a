// Finds the components, hooks and stores among a file's symbols. It runs nothing.
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { UiContext, UiSubject } from '../../contracts/ui.js';
import type { InstrumentedSource } from '../../gate/instrumented-source.js';
import type { InputContext } from '../inputs/context.js';
import { listReached } from '../inputs/reached.js';
import { importDeclaration } from '../inputs/shapes/scope.js';
import { openInputContext } from '../inputs/subject.js';

export interface Subject extends UiSubject {
  symbol: CodeSymbol;
  context: InputContext;
}

export async function findSubjects(target: InstrumentedSource, symbols: CodeSymbol[]): Promise<Subject[]> {
  const { index, language, placement, runEnvironment } = target;
  const [ui, values] = await Promise.all([language.ui?.(), language.values?.()]);
  if (!ui || !values) return [];
  const subjects: Subject[] = [];
  for (const symbol of symbols.filter(({ access }) => access)) {
    if (!ui.mayBeSubject(symbol)) continue;
    const context = await openInputContext(target, symbol, []);
    const uiContext: UiContext = {
      root: runEnvironment.project.root,
      placement,
      files: () => index.graph.files(),
      readText: (file) => index.text(file),
      lookup: (file, name) => index.graph.lookup(file, name),
      reach: (declaration) => importDeclaration(context, declaration),
      resolveImport: (file, specifier) => index.graph.resolveImport(file, specifier),
      listReached: (from) => listReached(context, from),
    };
    const found = ui.findSubject(uiContext, symbol);
    if (found) subjects.push({ ...found, symbol, context });
  }
  return subjects;
}

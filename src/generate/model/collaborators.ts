import type { SourceContext } from '../../analyse/source-context.js';
import type { Import } from '../../contracts/cases.js';
import { type CodeSymbol, isSymbol } from '../../contracts/code-model.js';
import type { TestCode } from '../../contracts/test-syntax.js';
import { factoriesFor } from './guidance.js';

/** The imports of the project's classes, enums and constants that a symbol uses, and of the team's factories. */
export async function collaboratorImports(context: SourceContext, symbol: CodeSymbol): Promise<Import[]> {
  const { index, language, source, placement } = context;
  const factories = (await factoriesFor(context, symbol)).flatMap((id) => index.graph.symbol(id) ?? []);
  const values = await language.values?.();
  if (!values) return [];
  return [...index.graph.uses(symbol), ...factories].flatMap((used) => {
    const { file, name, access, kind } = used;
    const wanted =
      (isSymbol(used) ? kind === 'class' || factories.includes(used) : kind !== 'type') &&
      !index.scope.private(file);
    const module =
      wanted && access?.members.length === 0 ? values.moduleOf(file, source.path, placement) : undefined;
    return module && /^\w+$/.test(name) ? [{ module, name: access?.exported, local: name }] : [];
  });
}

/** Models leave these out, or take them from the module under test. */
export function withCollaborators(test: TestCode, collaborators: Import[]): TestCode {
  const words = new Set([test.code, ...test.support].join('\n').split(/\W+/));
  const needed = collaborators.filter(
    ({ local }) => words.has(local) && !test.support.some((code) => code.includes(`class ${local}`)),
  );
  const others = test.imports.filter(({ local }) => !needed.some((one) => one.local === local));
  return { ...test, imports: [...others, ...needed] };
}

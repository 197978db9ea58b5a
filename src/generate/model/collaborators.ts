import { type CodeSymbol, isSymbol } from '../../graph/model.js';
import type { Import } from '../../languages/contract/cases.js';
import type { TestCode } from '../../languages/contract/test-syntax.js';
import type { Site } from '../../run/site.js';
import { factoriesFor } from './guidance.js';

/** The imports of the project's classes, enums and constants that a symbol uses, and of the team's factories. */
export async function collaboratorImports(site: Site, symbol: CodeSymbol): Promise<Import[]> {
  const { index, language, source, placement } = site;
  const factories = (await factoriesFor(site, symbol)).flatMap((id) => index.graph.symbol(id) ?? []);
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

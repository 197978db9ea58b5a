// The imports and the form that a model's tests should have.

import type { SourceContext } from '../../analyse/source-context.js';
import type { Import } from '../../contracts/cases.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import { isSymbol } from '../../contracts/code-model.js';
import type { TestCode } from '../../contracts/test-syntax.js';
import { chooseFactories } from './guidance.js';
import { fenceCode } from './prompt.js';

/** The framework, the exact import and the form of a test, as a file to imitate. */
export async function testTemplate(context: SourceContext, symbol: CodeSymbol): Promise<string> {
  const { syntax, placement, served } = context;
  const example = served?.get(symbol.name)?.example ?? syntax.example?.({ symbol, placement });
  const { test, note } = example ? { test: example, note: '' } : plainTest(context, symbol);
  // Ghost adds the lines that set the import path by itself.
  const file = syntax.edit(
    '',
    { add: [{ test }] },
    { ...placement.dialect, file: placement.testFile, importRoot: undefined },
  );
  const others = syntax.renderImports(await collaboratorImports(context, symbol), placement.dialect);
  const more = others.trim() ? `\nIf you need them:\n${fenceCode(others)}` : '';
  return `Tests use ${placement.dialect.framework}, with these imports and in this form:\n${fenceCode(file)}${note}${more}`;
}

function plainTest({ syntax, placement }: SourceContext, symbol: CodeSymbol) {
  const { imports, reference } = syntax.reach({ symbol, placement });
  const name = symbol.ownName;
  const callee = symbol.role === 'instance' ? `instance.${name}` : reference;
  const expression = `${symbol.async ? 'await ' : ''}${callee}(ARGUMENTS)`;
  const test = syntax.fromCase(
    `${name} gives what it promises`,
    { imports, setup: [], expression, expected: { kind: 'equals', value: 'EXPECTED' } },
    placement.dialect,
  );
  return {
    test,
    note: symbol.role === 'instance' ? `\nMake \`instance\` from \`${reference}\` inside each test.` : '',
  };
}

/** The imports of the project's classes, enums and constants that a symbol uses, and of the team's factories. */
export async function collaboratorImports(context: SourceContext, symbol: CodeSymbol): Promise<Import[]> {
  const { index, language, source, placement } = context;
  const factories = (await chooseFactories(context, symbol)).flatMap((id) => index.graph.symbol(id) ?? []);
  const values = await language.values?.();
  if (!values) return [];
  const imports: Import[] = [];
  for (const used of [...index.graph.uses(symbol), ...factories]) {
    const { file, name, access, kind } = used;
    const isWanted = isSymbol(used) ? kind === 'class' || factories.includes(used) : kind !== 'type';
    if (!isWanted || index.scope.private(file) || access?.members.length !== 0 || !/^\w+$/.test(name))
      continue;
    const module = values.writeModule(file, source.path, placement);
    if (module) imports.push({ module, name: access.exported, local: name });
  }
  return imports;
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

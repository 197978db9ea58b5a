import type { SourceContext } from '../../analyse/source-context.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import { collaboratorImports } from './collaborators.js';
import { fenced } from './prompt.js';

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
  const more = others.trim() ? `\nIf you need them:\n${fenced(others)}` : '';
  return `Tests use ${placement.dialect.framework}, with these imports and in this form:\n${fenced(file)}${note}${more}`;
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

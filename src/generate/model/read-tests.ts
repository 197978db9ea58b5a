// Reads tests out of a model's reply.
import type { Served, SourceContext } from '../../analyse/source-context.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { Extracted, TestCode } from '../../contracts/test-syntax.js';
import { codeIn } from './reply.js';

/** The name in `def client(`, `const app =` or `client =`. */
const declaration = /^(?:(?:async )?(?:def|function|const|let) )?(\w+)(?: =|\()/m;

/** The tests in a model's reply. */
export function readTests(
  { syntax, placement, served }: SourceContext,
  symbol: CodeSymbol,
  reply: string,
): Extracted {
  const harness = served?.get(symbol.name);
  const { tests, broken } = syntax.extract(codeIn(reply), { symbol, placement, indirect: Boolean(harness) });
  return {
    broken,
    tests: tests.map((one) => (harness ? { ...one, test: withHarness(one.test, harness) } : one)),
  };
}

/** The harness that is known to work takes the place of what the model made of it. */
function withHarness(test: TestCode, { imports, support }: Served): TestCode {
  const readName = (code: string) => declaration.exec(code)?.[1];
  const taken = new Set([...support.map(readName), ...imports.map(({ local }) => local)]);
  return {
    ...test,
    imports: [...test.imports.filter(({ local }) => !taken.has(local)), ...imports],
    support: [...support, ...test.support.filter((code) => !taken.has(readName(code)))],
  };
}

// Reads tests out of a model's reply.
import type { Served, SourceContext } from '../../analyse/source-context.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { Extracted, TestCode } from '../../contracts/test-syntax.js';

/** The name in `def client(`, `const app =` or `client =`. */
const declaration = /^(?:(?:async )?(?:def|function|const|let) )?(\w+)(?: =|\()/m;

/** The tests in a model's reply. */
export function readTests(
  { syntax, placement, served }: SourceContext,
  symbol: CodeSymbol,
  reply: string,
): Extracted {
  const harness = served?.get(symbol.name);
  const { tests, broken } = syntax.extract(extractCode(reply), {
    symbol,
    placement,
    indirect: Boolean(harness),
  });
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

/** The indent, the fence and the label of a line such as "```ts". */
const fenceLine = /^(\s*)(`{3,}|~{3,})\s*([\w+-]*)[^`]*$/;
const noCodeLabel = /^(bash|sh|shell|console|text|json|yaml|toml|output)$/i;

/** The code in a model's reply: its code blocks, even one that was cut off, or else the whole text. */
export function extractCode(reply: string): string {
  const blocks: string[][] = [];
  let open: { fence: string; indent: number; lines: string[] } | undefined;
  for (const line of reply.split(/\r?\n/)) {
    const [, indent = '', fence, label = ''] = fenceLine.exec(line) ?? [];
    if (open && fence?.startsWith(open.fence) && !label) open = undefined;
    else if (open) open.lines.push(line.slice(Math.min(open.indent, Math.max(line.search(/\S/), 0))));
    else if (fence) {
      open = { fence, indent: indent.length, lines: [] };
      if (!noCodeLabel.test(label)) blocks.push(open.lines);
    }
  }
  const code = blocks.map((lines) => lines.join('\n')).filter((block) => block.trim());
  return code.length > 0 ? code.join('\n\n') : reply.replace(/^[ \t]*(`{3,}|~{3,}).*$/gm, '');
}

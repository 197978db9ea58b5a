import type { SourceContext } from '../../../analyse/source-context.js';
import type { Import } from '../../../contracts/cases.js';
import type { CodeSymbol } from '../../../contracts/code-model.js';

/** How a test reaches a name that an example takes for granted. */
interface Reached {
  imports: Import[];
  reference: string;
}

/** Examples speak as if from inside their module. This rewrites one to speak from the test file. */
export function fromTestFile(
  context: SourceContext,
  code: string,
  reads: string[],
  bound: Set<string>,
): { code: string; imports: Import[] } {
  const imports: Import[] = [];
  let text = code;
  const names = new Set(reads.filter((name) => !bound.has(name)));
  for (const name of names) {
    const reached = reach(context, name);
    if (reached) {
      imports.push(...reached.imports);
      text = replaceName(text, name, (rest) => reached.reference + rest);
    } else if (!/^[A-Z][a-z]|^JSON$/.test(name)) {
      // The package under the name that its users give it: `_.chunk(...)`, `stats.mean(...)`.
      text = replaceName(text, name, (rest) => {
        const member = reachOwn(context, rest.slice(1));
        imports.push(...(member?.imports ?? []));
        return member?.reference ?? name + rest;
      });
    }
  }
  return { code: text, imports };
}

function reach(context: SourceContext, name: string): Reached | undefined {
  const own = reachOwn(context, name);
  if (own) return own;
  for (const { specifier, bindings } of context.source.imports) {
    const binding = bindings.find(({ local }) => local === name);
    if (!binding) continue;
    const imported = specifier.startsWith('.')
      ? { module: context.placement.module, name, local: name }
      : { module: specifier, name: binding.name, local: name };
    return { imports: [imported], reference: name };
  }
  return undefined;
}

function reachOwn({ source, syntax, placement }: SourceContext, name: string): Reached | undefined {
  const named = (item: { name: string; access?: CodeSymbol['access'] }) =>
    item.access &&
    (item.name === name || (item.access.exported === name && item.access.members.length === 0));
  const symbol = source.symbols.find(named);
  if (symbol) return syntax.reach({ symbol, placement });
  const exported = source.definitions.find(named)?.access?.exported;
  return exported
    ? { imports: [{ module: placement.module, name: exported, local: name }], reference: name }
    : undefined;
}

/** `replace` gets the member access that follows the name, if there is one. Strings are left alone. */
function replaceName(code: string, name: string, replace: (rest: string) => string): string {
  return code.replace(
    /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|(?<![\w$]|(?<!\.\.)\.)([\w$]+)(\.[\w$]+)?/g,
    (whole, word: string | undefined, rest: string | undefined) =>
      word === name ? replace(rest ?? '') : whole,
  );
}

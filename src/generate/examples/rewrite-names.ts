// Examples speak as if from inside their module. This rewrites one to speak from the test file.
import type { SourceContext } from '../../analyse/source-context.js';
import type { Import } from '../../contracts/cases.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { Reference } from '../../contracts/values.js';

/** `names` are those that the code reads and that the example does not bind itself. */
export function rewriteNames(
  context: SourceContext,
  code: string,
  names: Set<string>,
): { code: string; imports: Import[] } {
  const imports: Import[] = [];
  let text = code;
  for (const name of names) {
    const reached = findReference(context, name);
    if (reached) {
      imports.push(...reached.imports);
      text = replaceName(text, name, (rest) => reached.reference + rest);
    } else if (!/^[A-Z][a-z]|^JSON$/.test(name)) {
      // The package under the name that its users give it: `_.chunk(...)`, `stats.mean(...)`.
      text = replaceName(text, name, (rest) => {
        const member = findOwnReference(context, rest.slice(1));
        imports.push(...(member?.imports ?? []));
        return member?.reference ?? name + rest;
      });
    }
  }
  return { code: text, imports };
}

function findReference(context: SourceContext, name: string): Reference | undefined {
  const own = findOwnReference(context, name);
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

function findOwnReference({ source, syntax, placement }: SourceContext, name: string): Reference | undefined {
  const named = (item: { name: string; access?: CodeSymbol['access'] }) =>
    item.access &&
    (item.name === name || (item.access.exported === name && item.access.members.length === 0));
  const symbol = source.symbols.find(named);
  if (symbol) return syntax.reach({ symbol, placement });
  const exported = source.definitions.find(named)?.access?.exported;
  if (!exported) return undefined;
  return { imports: [{ module: placement.module, name: exported, local: name }], reference: name };
}

/** A quoted text, or a name that is no member, with the member after it: `stats.mean`. */
const stringOrName = /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|(?<![\w$]|(?<!\.\.)\.)([\w$]+)(\.[\w$]+)?/g;

/** `replace` gets the member access that follows the name, if there is one. Strings are left alone. */
function replaceName(code: string, name: string, replace: (rest: string) => string): string {
  return code.replace(stringOrName, (whole, word: string | undefined, rest: string | undefined) =>
    word === name ? replace(rest ?? '') : whole,
  );
}

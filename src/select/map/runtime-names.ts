// Leads from a symbol to the names under which a runtime reports its calls.

import { type CodeSymbol, type FileModel, withoutSuffix } from '../../contracts/code-model.js';
import { isComponent } from '../../project/file-kinds.js';

/** See runners/node/sandboxed/script-functions.cjs. */
const unnamed = '(anonymous)';
/** What compilers call the functions through which a module gives out its exports. */
const exportGetters = [unnamed, 'get'];
/** `const Row = memo(() =>`, `const Input = React.forwardRef<Element, Props>((` */
const wrapsFunction = /^[^(]*= ?(?!async\b|function\b)[\w.]+[<(]/;

/**
 * Those of a file's `recorded` functions of which a call may be one of this symbol. Nothing if a call of it
 * would go unseen.
 */
export function listRecordedNames(
  symbol: CodeSymbol,
  model: FileModel | undefined,
  recorded: string[],
): string[] | undefined {
  if (recorded.length === 0) return undefined;
  const own = listOwnNames(symbol, recorded);
  if (isComponent(symbol.file)) {
    // A compiler moves its code into functions of its own. To import it runs only the getters of its exports.
    const rendering = recorded.filter((name) => !exportGetters.includes(name) || own.includes(name));
    return rendering.length > 0 ? rendering : undefined;
  }
  // What has the name of a wrapped function is something else, such as the getter of its export.
  if (own.length > 0 && !wrapsFunction.test(symbol.signature)) return own;
  // So it is one of those that no other symbol answers for.
  if (!recorded.includes(unnamed)) return own.length > 0 ? own : undefined;
  const taken = new Set(model?.symbols.flatMap(listPossibleNames));
  // A compiler may move a field's function into the constructor.
  return recorded.filter((name) => !taken.has(name) || own.includes(name) || name === symbol.parent);
}

/** Those of them that show a call. A component may be rendered, and its handler never called. */
export function listProvingNames(
  symbol: CodeSymbol,
  model: FileModel | undefined,
  recorded: string[],
): string[] | undefined {
  const own = isComponent(symbol.file) && symbol.kind !== 'class' ? listOwnNames(symbol, recorded) : [];
  return own.length > 0 ? own : listRecordedNames(symbol, model, recorded);
}

/** Whether these names stand for other functions too. */
export function isNameless(names: string[]): boolean {
  return names.includes(unnamed);
}

function listOwnNames(symbol: CodeSymbol, recorded: string[]): string[] {
  return [...new Set(listPossibleNames(symbol))].filter((name) => recorded.includes(name));
}

/** A runtime may know a method by its own name alone, and a constructor by that of its class. */
function listPossibleNames({ name, ownName, role, parent = '' }: CodeSymbol): string[] {
  const names = [withoutSuffix(name), ownName];
  return role === 'constructor' ? [...names, parent] : names;
}

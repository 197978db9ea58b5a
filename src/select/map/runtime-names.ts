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
  // A compiler rewrites a component, and moves its code into functions of its own.
  if (isComponent(symbol.file)) return recorded;
  const own = listOwnNames(symbol, recorded);
  // What has the name of a wrapped function is something else, such as the getter of its export.
  if (own.length > 0 && !wrapsFunction.test(symbol.signature)) return own;
  // So it is one of those that no other symbol answers for.
  if (!recorded.includes(unnamed)) return own.length > 0 ? own : undefined;
  const taken = new Set(model?.symbols.flatMap(listPossibleNames));
  // A compiler may move a field's function into the constructor.
  return recorded.filter((name) => !taken.has(name) || own.includes(name) || name === symbol.parent);
}

/** Those of them that show a call. To import a component runs only the getters of its exports. */
export function listProvingNames(
  symbol: CodeSymbol,
  model: FileModel | undefined,
  recorded: string[],
): string[] | undefined {
  if (!isComponent(symbol.file)) return listRecordedNames(symbol, model, recorded);
  const own = symbol.kind === 'class' ? [] : listOwnNames(symbol, recorded);
  const rendering = own.length > 0 ? own : recorded.filter((name) => !exportGetters.includes(name));
  return rendering.length > 0 ? rendering : undefined;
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

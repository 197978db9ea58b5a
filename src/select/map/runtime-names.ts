// Leads from a symbol to the names under which a runtime reports its calls.

import { type CodeSymbol, type FileModel, withoutSuffix } from '../../contracts/code-model.js';
import { isComponent } from '../../project/file-kinds.js';

/** See runners/node/sandboxed/script-functions.cjs. */
const unnamed = '(anonymous)';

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
  const own = listPossibleNames(symbol).filter((name) => recorded.includes(name));
  if (own.length > 0) return own;
  // As for `const Row = memo(() => …)`. So it is one of those that no other symbol answers for.
  if (!recorded.includes(unnamed)) return undefined;
  const taken = new Set(model?.symbols.flatMap(listPossibleNames));
  return recorded.filter((name) => !taken.has(name));
}

/** A runtime may know a method by its own name alone, and a constructor by that of its class. */
function listPossibleNames({ name, ownName, role, parent = '' }: CodeSymbol): string[] {
  const names = [withoutSuffix(name), ownName];
  return role === 'constructor' ? [...names, parent] : names;
}

// What the graph says of how symbols are used.
import type { FileModel, SymbolId } from '../contracts/code-model.js';
import type { CodeGraph } from '../graph/graph.js';
import { reachable, SetMap } from '../graph/set-map.js';

export interface SymbolUsage {
  /** The symbols and files, apart from tests, that call it. */
  callers(symbol: SymbolId): number;
  /** Whether a test names it, or something that leads to it. */
  isReached(symbol: SymbolId): boolean;
}

const toKey = ({ file, name = '' }: { file: string; name?: string }): string => `${file}\0${name}`;

export function analyseUsage(graph: CodeGraph, files: FileModel[]): SymbolUsage {
  const callers = new SetMap<string, string>();
  const used = new SetMap<string, string>();
  const tests: string[] = [];
  for (const file of files) {
    for (const { kind, from, to } of graph.listFileEdges(file)) {
      const user = toKey(from);
      const target = toKey(to);
      // A method is mostly called on a value whose class the graph does not know.
      if (kind !== 'imports' && (kind !== 'defines' || from.name)) used.add(user, target);
      if (kind === 'calls' && !file.test && user !== target) callers.add(target, user);
      if (file.test) tests.push(user);
    }
  }
  const reached = new Set(reachable([...new Set(tests)], (key) => used.get(key)));
  return {
    callers: (symbol) => callers.get(toKey(symbol)).length,
    isReached: (symbol) => reached.has(toKey(symbol)),
  };
}

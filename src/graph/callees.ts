// What a symbol calls.
import { type CodeSymbol, type Declaration, isSymbol } from '../contracts/code-model.js';
import type { CodeGraph } from './graph.js';

/** What a symbol uses, with the methods that it calls on what its class was given in its constructor. */
export function listUsed(graph: CodeGraph, symbol: CodeSymbol): Declaration[] {
  const { file, parent, uses } = symbol;
  const given = (parent && graph.symbol({ file, name: parent })?.parameters) || [];
  const injected = uses.flatMap(({ path: [receiver = '', field = '', method] }) => {
    const type =
      /^(this|self)$/.test(receiver) && given.find(({ name }) => name === field.replace(/^_/, ''))?.type;
    return (type && method && graph.lookup(file, `${type}.${method}`)) || [];
  });
  return [...new Set([...graph.uses(symbol), ...injected])];
}

/** The symbol and the functions below it, each once, in the order of a tree. At most 30, and 4 calls deep. */
export function buildCallTree(graph: CodeGraph, top: CodeSymbol): { symbol: CodeSymbol; depth: number }[] {
  const tree: { symbol: CodeSymbol; depth: number }[] = [];
  const visit = (symbol: CodeSymbol, depth: number) => {
    if (tree.length >= 30 || tree.some((one) => one.symbol === symbol)) return;
    tree.push({ symbol, depth });
    if (depth >= 4) return;
    for (const used of listUsed(graph, symbol))
      if (isSymbol(used) && used.kind !== 'class') visit(used, depth + 1);
  };
  visit(top, 0);
  return tree;
}

/** A symbol and all that it uses, directly or not, nearest first. Past `most`, the far ones are left out. */
export function listTransitiveUses(graph: CodeGraph, start: Declaration, most = 500): Declaration[] {
  const found = new Map([[`${start.file}\0${start.name}`, start]]);
  for (const item of found.values()) {
    if (found.size >= most) break;
    for (const used of graph.uses(item)) {
      const key = `${used.file}\0${used.name}`;
      if (!found.has(key)) found.set(key, used);
    }
  }
  return [...found.values()];
}

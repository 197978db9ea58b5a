import type { Declaration } from '../contracts/code-model.js';
import type { CodeGraph } from './graph.js';

/** A symbol and all that it uses, directly or not, nearest first. Past `most`, the far ones are left out. */
export function reachOf(graph: CodeGraph, start: Declaration, most = 500): Declaration[] {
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

// What a change of one symbol can affect: its callers, and the test files that load it.

import type { CodeIndex } from '../analyse/code-index.js';
import { findRoutes } from '../analyse/routes.js';
import { type FileModel, holdsTests } from '../contracts/code-model.js';
import type { Project } from '../contracts/project.js';
import type { GraphExport, GraphNode } from '../graph/export.js';
import { exportGraph, findNode, selectAffected } from '../graph/export.js';
import { isCollected } from './unindexed-tests.js';

/** `typed` is a name, or `file#name`. */
export async function findImpact(project: Project, index: CodeIndex, typed: string): Promise<Impact> {
  const { graph } = index;
  const whole = exportGraph(graph, await findRoutes(project.root, index));
  const symbol = findNode(whole, typed);
  const method = symbol.kind === 'method' ? graph.symbol(symbol)?.ownName : undefined;
  const possibleCallers: string[] = [];
  const testFiles: string[] = [];
  for (const path of [symbol.file, ...graph.dependents(symbol.file)]) {
    const file = graph.file(path);
    if (file && method && callsOnUnknown(file, method)) possibleCallers.push(path);
    if (holdsTests(file) && (await isCollected(project, path))) testFiles.push(path);
  }
  return { symbol, affected: selectAffected(whole, symbol), possibleCallers, testFiles };
}

function callsOnUnknown(file: FileModel, method: string): boolean {
  return [file, ...file.symbols, ...file.definitions].some(({ uses }) =>
    uses.some(({ local, path }) => local && path.at(-1) === method),
  );
}

export interface Impact {
  symbol: GraphNode;
  /** The symbol and what leads to it. */
  affected: GraphExport;
  /** For a method: the files that call one of its name on a value whose class is not evident. */
  possibleCallers: string[];
  /** Those that load its file, nearest first. */
  testFiles: string[];
}

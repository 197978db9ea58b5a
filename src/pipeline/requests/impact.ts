// What a change of one symbol can affect: its callers, and the test files that load it.
import type { CodeIndex } from '../../analyse/code-index.js';
import { routesOf } from '../../analyse/routes.js';
import { type FileModel, holdsTests } from '../../contracts/code-model.js';
import type { Project } from '../../contracts/project.js';
import { affectedBy, nodeCalled, pictureOf } from '../../graph/picture.js';
import { isCollected } from '../../select/unindexed-tests.js';
import type { Impact } from './contract.js';

/** `typed` is a name, or `file#name`. */
export async function findImpact(project: Project, index: CodeIndex, typed: string): Promise<Impact> {
  const { graph } = index;
  const whole = pictureOf(graph, await routesOf(project.root, index));
  const symbol = nodeCalled(whole, typed);
  const method = symbol.kind === 'method' ? graph.symbol(symbol)?.ownName : undefined;
  const possibleCallers: string[] = [];
  const testFiles: string[] = [];
  for (const path of [symbol.file, ...graph.dependents(symbol.file)]) {
    const file = graph.file(path);
    if (file && method && callsOnUnknown(file, method)) possibleCallers.push(path);
    if (holdsTests(file) && (await isCollected(project, path))) testFiles.push(path);
  }
  return { symbol, affected: affectedBy(whole, symbol), possibleCallers, testFiles };
}

function callsOnUnknown(file: FileModel, method: string): boolean {
  return [file, ...file.symbols, ...file.definitions].some(({ uses }) =>
    uses.some(({ local, path }) => local && path.at(-1) === method),
  );
}

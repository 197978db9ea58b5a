// Finds the committed code that answers for a first draft, such as the function from which the draft was extracted.

import type { CodeIndex } from '../../analyse/code-index.js';
import type { CodeSymbol, Declaration } from '../../contracts/code-model.js';
import { listDeclarations } from '../../graph/diff.js';
import { findFirstDrafts, listUncommittedSources } from '../../judge/first-drafts.js';

/** The nearest symbols in other files that use one of `drafts`, and that are exported and no first drafts themselves. */
export async function findCallersOfDrafts(
  root: string,
  index: CodeIndex,
  drafts: CodeSymbol[],
): Promise<CodeSymbol[]> {
  const { graph } = index;
  const files = [...new Set(drafts.map(({ file }) => file))];
  const dependents = new Set(files.flatMap((file) => graph.dependents(file)));
  if (![...dependents].some((file) => graph.file(file)?.test === false)) return [];
  // What names uncommitted code is uncommitted too.
  const near = (await listUncommittedSources(root, index, files)).filter((file) => dependents.has(file));
  if (near.length === 0) return [];
  const symbols = near.flatMap((file) => graph.file(file)?.symbols ?? []);
  const otherDrafts = await findFirstDrafts(root, index, symbols);
  const comparable = symbols.filter((symbol) => symbol.access && !otherDrafts.includes(symbol));

  const declarations = [...files, ...near].flatMap((file) => listDeclarations(graph.file(file)));
  const unvisited = new Map(declarations.map((one) => [one, graph.uses(one)]));
  const callers: CodeSymbol[] = [];
  const reached: Declaration[] = [...drafts];
  for (const used of reached) {
    for (const [user, uses] of unvisited) {
      if (!uses.includes(used)) continue;
      unvisited.delete(user);
      const caller = comparable.find((symbol) => symbol === user);
      if (caller) callers.push(caller);
      else if (near.includes(user.file) || !user.access) reached.push(user);
    }
  }
  return callers;
}

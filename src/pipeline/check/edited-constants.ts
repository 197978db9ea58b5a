// The constants that an edit changed, and the code through which such a change can show.

import type { CodeIndex } from '../../analyse/code-index.js';
import type { Declaration, Definition, FileModel, SymbolId } from '../../contracts/code-model.js';

/** The top-level variables and enums that had another value. */
export function listEditedConstants(earlier: FileModel, now: FileModel): Definition[] {
  const hashes = new Map(earlier.definitions.map(({ name, codeHash }) => [name, codeHash]));
  return now.definitions.filter(
    ({ kind, name, codeHash }) => kind !== 'type' && hashes.has(name) && hashes.get(name) !== codeHash,
  );
}

/** The code at the top of a file that declares nothing, as a constant with no name. It runs as the file loads. */
export function toLooseCode({ path, looseCodeHash, uses }: FileModel, line = 1): Definition {
  const span = { start: 0, end: 0, line, endLine: line };
  return { file: path, name: '', kind: 'variable', span, codeHash: looseCodeHash, uses, constants: [] };
}

export function findConstant(model: FileModel, name: string): Definition | undefined {
  return name === '' ? toLooseCode(model) : model.definitions.find((one) => one.name === name);
}

export function findDeclaration({ graph }: CodeIndex, id: SymbolId): Declaration | undefined {
  const model = graph.file(id.file);
  return graph.symbol(id) ?? (model && findConstant(model, id.name));
}

/** One file after another, the nearest first. Code at the top of a file has no `user`. */
export function* findUsers(
  index: CodeIndex,
  { file, name, access }: Definition,
): Generator<{ file: string; user?: Declaration }> {
  if (name === '') return;
  const { graph } = index;
  const keepsItsName = !access || access.exported === name;
  for (const path of [file, ...graph.dependents(file)]) {
    const model = graph.file(path);
    if (!model || (keepsItsName && !index.bytes(path)?.includes(name))) continue;
    for (const { kind, from, to } of graph.listFileEdges(model)) {
      if (to.file !== file || to.name !== name || kind === 'defines') continue;
      const user =
        from.name === undefined ? undefined : findDeclaration(index, { file: path, name: from.name });
      if (user?.kind !== 'type') yield { file: path, user };
    }
  }
}

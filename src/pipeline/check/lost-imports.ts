// Finds the files that import a name or a module which a change has removed.
import { posix } from 'node:path';
import type { FileImport, FileModel } from '../../contracts/code-model.js';
import type { Versions } from '../../contracts/versions.js';
import type { CodeGraph } from '../../graph/graph.js';
import { isData } from '../../judge/baseline/versions.js';
import { isGlue } from '../../project/file-kinds.js';

/** The files that may import a name or a module which the earlier versions have, and today's code does not. */
export function findImportersOfRemoved(graph: CodeGraph, versions: Versions): string[] {
  return [...new Set([...findImportersOfNames(graph, versions), ...findImportersOfModules(graph, versions)])];
}

/** The last part of what an import calls each source file that was deleted or moved. */
export function listRemovedModules(graph: CodeGraph, versions: Versions): string[] {
  const removed = [...versions.keys()].filter((file) => !graph.file(file) && !isData(versions.get(file)));
  return removed.map((file) => {
    const { dir, name } = posix.parse(file);
    return isGlue(file) && dir ? posix.basename(dir) : name;
  });
}

function findImportersOfNames(graph: CodeGraph, versions: Versions): string[] {
  const listExports = (model?: FileModel) =>
    [...(model?.symbols ?? []), ...(model?.definitions ?? [])].flatMap(
      ({ access }) => access?.exported ?? [],
    );
  return [...versions].flatMap(([file, { model }]) => {
    const kept = new Set(listExports(graph.file(file)));
    const lost = listExports(model).filter((name) => !kept.has(name));
    const importsOne = (path: string) =>
      graph.file(path)?.imports.some(({ bindings }) => bindings.some(({ name = '' }) => lost.includes(name)));
    return lost.length > 0 ? graph.dependents(file).filter(importsOne) : [];
  });
}

/** The graph has no link to a file that is gone, so this goes by the name in an import that leads nowhere. */
function findImportersOfModules(graph: CodeGraph, versions: Versions): string[] {
  const gone = new Set(listRemovedModules(graph, versions));
  if (gone.size === 0) return [];
  const isLost = (path: string, { specifier, bindings }: FileImport) => {
    if (graph.resolveImport(path, specifier))
      return bindings.some(({ name = '', local }) => gone.has(name) && !graph.lookup(path, local));
    const lastName = specifier.replace(/\.[cm]?[jt]sx?$/, '').replace(/.*[./]/, '');
    return gone.has(lastName);
  };
  const importers = graph
    .files()
    .filter(({ path, test, imports }) => !test && imports.some((one) => isLost(path, one)));
  return importers.map(({ path }) => path);
}

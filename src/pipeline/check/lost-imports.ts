import { posix } from 'node:path';
import type { FileImport, FileModel } from '../../contracts/code-model.js';
import type { CodeGraph } from '../../graph/graph.js';
import { isData, type Past } from '../../judge/past.js';
import { isGlue } from '../../project/file-kinds.js';

/** The files that may import a name or a module which the past has, and today's code does not. */
export function importersOfLost(graph: CodeGraph, past: Past): string[] {
  return [...new Set([...importersOfNames(graph, past), ...importersOfModules(graph, past)])];
}

/** The last part of what an import calls each source file that was deleted or moved. */
export function goneModules(graph: CodeGraph, past: Past): string[] {
  return [...past].flatMap(([file, version]) => {
    const { dir, name } = posix.parse(file);
    return graph.file(file) || isData(version) ? [] : isGlue(file) && dir ? posix.basename(dir) : name;
  });
}

function importersOfNames(graph: CodeGraph, past: Past): string[] {
  const namesOf = (model?: FileModel) =>
    [...(model?.symbols ?? []), ...(model?.definitions ?? [])].flatMap(
      ({ access }) => access?.exported ?? [],
    );
  return [...past].flatMap(([file, { model }]) => {
    const kept = new Set(namesOf(graph.file(file)));
    const lost = namesOf(model).filter((name) => !kept.has(name));
    const importsOne = (path: string) =>
      graph.file(path)?.imports.some(({ bindings }) => bindings.some(({ name = '' }) => lost.includes(name)));
    return lost.length > 0 ? graph.dependents(file).filter(importsOne) : [];
  });
}

/** The graph has no link to a file that is gone, so this goes by the name in an import that leads nowhere. */
function importersOfModules(graph: CodeGraph, past: Past): string[] {
  const gone = new Set(goneModules(graph, past));
  const isLost = (path: string, { specifier, bindings }: FileImport) =>
    graph.moduleAt(path, specifier)
      ? bindings.some(({ name = '', local }) => gone.has(name) && !graph.lookup(path, local))
      : gone.has(specifier.replace(/\.[cm]?[jt]sx?$/, '').replace(/.*[./]/, ''));
  return (gone.size > 0 ? graph.files() : []).flatMap(({ path, test, imports }) =>
    !test && imports.some((one) => isLost(path, one)) ? path : [],
  );
}

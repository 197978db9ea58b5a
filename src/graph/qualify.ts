// Spells out the import behind a name.
import type { FileModel } from '../contracts/code-model.js';
import type { CodeGraph } from './graph.js';

/** `datetime.date` for `dt.date`. A name that no import binds stays as it is. */
export function qualify(graph: CodeGraph, file: string, name: string): string {
  return qualifyByImports(graph.file(file)?.imports ?? [], name);
}

export function qualifyByImports(imports: FileModel['imports'], name: string): string {
  const [first, ...members] = name.split('.');
  for (const { specifier, bindings } of imports) {
    const binding = bindings.find(({ local }) => local === first);
    if (!binding) continue;
    if (binding.name && binding.name !== 'default') return [specifier, binding.name, ...members].join('.');
    // `import os.path` binds `os`.
    return specifier.startsWith(`${first}.`) ? name : [specifier, ...members].join('.');
  }
  return name;
}

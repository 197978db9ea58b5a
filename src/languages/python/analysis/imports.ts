// Reads imports.
import type { FileImport } from '../../../contracts/code-model.js';
import type { Lines } from '../../../graph/lines.js';
import type { Syntax } from '../../syntax.js';
import { splitString } from './literals.js';
import type { PythonTree } from './tree.js';

export function readImports(tree: PythonTree, lines: Lines): FileImport[] {
  return tree.imports.flatMap(({ name: form, node }): FileImport[] => {
    const common = { reexport: false, line: lines.at(node.start) };
    if (form === 'import')
      return listImportedNames(node).map(({ name, local }) => ({
        specifier: name,
        bindings: [{ local }],
        ...common,
      }));
    if (form === 'from') {
      const bindings = node.has('wildcard_import') ? [{ name: '*', local: '*' }] : listImportedNames(node);
      return [{ specifier: spelled(node.get('module_name')) || '__future__', bindings, ...common }];
    }
    const [specifier, more] = splitString(node);
    return typeof specifier === 'string' && !more ? [{ specifier, bindings: [], ...common }] : [];
  });
}

/** `import a.b` has the local name `a.b`. */
export function listImportedNames(statement: Syntax): { name: string; local: string }[] {
  return statement.children
    .filter(({ field }) => field === 'name')
    .map((each) => ({ name: spelled(each.get('name') ?? each), local: spelled(each.get('alias') ?? each) }));
}

function spelled(name: Syntax | undefined): string {
  return name?.code().replace(/\s/g, '') ?? '';
}

// Reads imports.
import type { FileImport } from '../../../contracts/code-model.js';
import type { Lines } from '../../../graph/lines.js';
import type { Syntax } from '../../syntax.js';
import { piecesOf } from './literals.js';
import type { Tree } from './tree.js';

export function importsOf(tree: Tree, lines: Lines): FileImport[] {
  return tree.imports.flatMap(({ name: form, node }): FileImport[] => {
    const common = { reexport: false, line: lines.at(node.start) };
    if (form === 'import')
      return namesIn(node).map(({ name, local }) => ({ specifier: name, bindings: [{ local }], ...common }));
    if (form === 'from') {
      const bindings = node.has('wildcard_import') ? [{ name: '*', local: '*' }] : namesIn(node);
      return [{ specifier: spelled(node.get('module_name')) || '__future__', bindings, ...common }];
    }
    const [specifier, more] = piecesOf(node);
    return typeof specifier === 'string' && !more ? [{ specifier, bindings: [], ...common }] : [];
  });
}

/** `import a.b` has the local name `a.b`. */
export function namesIn(statement: Syntax): { name: string; local: string }[] {
  return statement.children
    .filter(({ field }) => field === 'name')
    .map((each) => ({ name: spelled(each.get('name') ?? each), local: spelled(each.get('alias') ?? each) }));
}

function spelled(name: Syntax | undefined): string {
  return name?.code().replace(/\s/g, '') ?? '';
}

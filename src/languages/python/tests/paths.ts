// Follows imports and aliases to what an expression in a Python test really names.
import type { Import } from '../../../contracts/cases.js';
import { boundName } from '../../common/tests/names.js';
import { bindsPackage, readImport } from './imports.js';
import { readString } from './literals.js';
import type { Node } from './parse.js';
import { findDeclaration, isParameter } from './scope.js';
import { bare, findCallee, splitArguments } from './tree.js';

const longestAliasChain = 20;

/**
 * What an expression names, whatever aliases lie between: `unittest.mock.patch`, `open`. A parameter
 * stands for itself, as in `self.assertEqual` and `monkeypatch.setattr`. `?` is a computed attribute.
 */
export function resolvePath(expression: Node, imports: Import[], depth = 0): string | undefined {
  const node = bare(expression);
  if (depth > longestAliasChain) return undefined;
  if (node.is('attribute')) {
    const owner = node.children[0] && resolvePath(node.children[0], imports, depth);
    return owner && dropBuiltins(`${owner}.${node.field('attribute')?.text}`);
  }
  if (node.is('call') && findCallee(node).text === 'getattr') {
    const [owner, name] = splitArguments(node).positional;
    const path = owner && resolvePath(owner, imports, depth);
    return path && dropBuiltins(`${path}.${readString(name) ?? '?'}`);
  }
  if (!node.is('identifier')) return undefined;
  const declared = findDeclaration(node);
  if (declared && isParameter(declared)) return node.text;
  const statement = declared?.ancestor('import_statement', 'import_from_statement');
  if (declared && !statement) {
    const value = declared.parent?.is('assignment') ? declared.parent.field('right') : undefined;
    return value && resolvePath(value, imports, depth + 1);
  }
  const imported = ((statement && readImport(statement)) ?? imports).find(
    (one) => boundName(one) === node.text,
  );
  return imported ? importPath(imported) : node.text;
}

export function importPath(imported: Import): string {
  if (bindsPackage(imported)) return boundName(imported);
  const path = imported.name === undefined ? imported.module : `${imported.module}.${imported.name}`;
  return dropBuiltins(path).replace(/^mock(?=\.|$)/, 'unittest.mock');
}

/** The path of what a call or a decorator calls. */
export function calledPath(node: Node | undefined, imports: Import[]): string {
  return (node && resolvePath(findCallee(node), imports)) ?? '';
}

function dropBuiltins(path: string): string {
  return path.replace(/^builtins\./, '');
}

// Small questions about expressions, definitions and imports.
import type { Syntax } from '../../syntax.js';
import { withoutParentheses } from './literals.js';

/** `a.b.c` as written, also when it is called or subscripted; empty for any other expression. */
export function dottedName(expression: Syntax | undefined): string {
  const node = withoutParentheses(expression);
  switch (node?.type) {
    case 'identifier':
      return node.text;
    case 'attribute': {
      const object = dottedName(node.get('object'));
      return object && `${object}.${node.get('attribute')?.text}`;
    }
    case 'call':
    case 'subscript':
    case 'generic_type':
    case 'decorator':
    case 'type':
      return dottedName(node.named[0]);
    default:
      return '';
  }
}

/** `dataclass` for `dataclasses.dataclass(frozen=True)`. */
export function lastName(node: Syntax | undefined): string {
  return dottedName(node).split('.').at(-1) ?? '';
}

export function isPlainName(node: Syntax | undefined): boolean {
  return node?.type === 'identifier' || (node?.type === 'attribute' && isPlainName(node.get('object')));
}

export function listDecorators({ parent }: Syntax): Syntax[] {
  return parent?.type === 'decorated_definition' ? parent.children.slice(0, -1) : [];
}

export function listBases(definition: Syntax): Syntax[] {
  return definition.get('superclasses')?.named.filter(dottedName) ?? [];
}

export function keywordArgument(call: Syntax | undefined, name: string): Syntax | undefined {
  const given = call?.get('arguments')?.named ?? [];
  return given
    .find((each) => each.type === 'keyword_argument' && each.get('name')?.text === name)
    ?.get('value');
}

export function findOwner(node: Syntax): Syntax | undefined {
  return node.inside('function_definition', 'class_definition');
}

export function qualifiedName(definition: Syntax): string {
  const owner = findOwner(definition);
  const name = definition.get('name')?.text;
  return owner ? `${qualifiedName(owner)}.${name}` : `${name}`;
}

/** The names that an assignment to this target binds. */
export function listTargets(target: Syntax | undefined): Syntax[] {
  if (!target || target.type === 'attribute' || target.type === 'subscript') return [];
  return target.type === 'identifier' ? [target] : target.named.flatMap(listTargets);
}

export function hasOwnBody({ type }: Syntax): boolean {
  return type === 'function_definition' || type === 'class_definition' || type === 'lambda';
}

/** `import a.b` has the local name `a.b`. */
export function listImportedNames(statement: Syntax): { name: string; local: string }[] {
  return statement.children
    .filter(({ field }) => field === 'name')
    .map((each) => ({
      name: spellName(each.get('name') ?? each),
      local: spellName(each.get('alias') ?? each),
    }));
}

/** A dotted name without the spaces that may stand in it. */
export function spellName(name: Syntax | undefined): string {
  return name?.code().replace(/\s/g, '') ?? '';
}

// Which statement or parameter binds a name, where that is not the module.
import { memoize } from '../../common/memoize.js';
import type { Syntax } from '../../syntax.js';
import { targetsIn } from './expressions.js';
import { namesIn } from './imports.js';
import { nameOfParameter } from './symbols.js';

const comprehension = /^(\w+_comprehension|generator_expression)$/;

export class Scopes {
  private readonly getBindings = memoize(bindingsOf);

  find(name: Syntax): Syntax | undefined {
    const { text } = name;
    let innermost = true;
    for (let [child, node] = [name, name.parent]; node; [child, node] = [node, node.parent]) {
      const hasBody =
        node.type === 'function_definition' || node.type === 'lambda' || node.type === 'class_definition';
      // Defaults, annotations and base classes are read outside what they belong to.
      if (hasBody ? child.field !== 'body' : !comprehension.test(node.type)) continue;
      const binding =
        innermost || node.type !== 'class_definition' ? this.getBindings(node).get(text) : undefined;
      if (binding) return binding.type === 'global_statement' ? undefined : binding;
      innermost = false;
    }
    return undefined;
  }
}

function bindingsOf(scope: Syntax): Map<string, Syntax> {
  const bindings = new Map<string, Syntax>();
  const outer = new Set<string>();
  const bind = (name: string | undefined, node: Syntax) =>
    name && !outer.has(name) && !bindings.has(name) && bindings.set(name, node);
  const visit = (node: Syntax): void => {
    if (node.type === 'nonlocal_statement') for (const { text } of node.named) outer.add(text);
    for (const name of namesBoundBy(node)) bind(name, node);
    if (/^(function_definition|class_definition|lambda)$/.test(node.type) || comprehension.test(node.type))
      return;
    node.children.forEach(visit);
  };
  for (const parameter of scope.get('parameters')?.named ?? []) bind(nameOfParameter(parameter), parameter);
  scope.children.filter(({ field, type }) => field === 'body' || type === 'for_in_clause').forEach(visit);
  return bindings;
}

function namesBoundBy(node: Syntax): string[] {
  const texts = (names: Syntax[]) => names.map(({ text }) => text);
  switch (node.type) {
    case 'assignment':
    case 'augmented_assignment':
    case 'for_statement':
    case 'for_in_clause':
      return texts(targetsIn(node.get('left')));
    case 'function_definition':
    case 'class_definition':
    case 'named_expression':
      return texts(targetsIn(node.get('name')));
    case 'as_pattern_target':
    case 'global_statement':
    case 'splat_pattern':
      return texts(targetsIn(node));
    case 'dotted_name':
      return node.children.length === 1 && /^(case|keyword)_pattern$/.test(node.parent?.type ?? '')
        ? [node.text]
        : [];
    case 'import_statement':
    case 'import_from_statement':
      return namesIn(node).map(({ local }) => local.split('.')[0] ?? '');
    default:
      return [];
  }
}

// What a name in the code stands for, as seen from the top of its file.
import type { Use } from '../../../contracts/code-model.js';
import type { Lines } from '../../../graph/lines.js';
import { memoize } from '../../common/memoize.js';
import { createUse } from '../../common/model/transcript.js';
import type { Syntax } from '../../syntax.js';
import {
  dottedName,
  findOwner,
  hasOwnBody,
  isPlainName,
  lastName,
  listBases,
  listImportedNames,
  listTargets,
  qualifiedName,
} from './expressions.js';
import { findReceiver, nameOfParameter } from './symbols.js';

/** Types of nodes: `parameters`, `list_splat_pattern`. */
const declaresNames = /^(parameters|lambda_parameters|typed_parameter|\w+_splat_pattern|keyword_pattern)$/;

const comprehension = /^(\w+_comprehension|generator_expression)$/;

export class UseFinder {
  private readonly bindings = new Bindings();

  constructor(private readonly lines: Lines) {}

  /** The uses that start at this name. `Cart().add()` is one of `Cart` and one of `Cart.add`. */
  at(name: Syntax): Use[] {
    if (!isReference(name)) return [];
    const { members, top } = readMembers(name);
    const start = this.resolveRoot(name, members.length > 0 || isCalled(top));
    const line = this.lines.at(name.start);
    const path = [name.text, ...members];
    if (start === undefined) {
      const callsMethod = members.length > 0 && isCalled(top);
      return callsMethod ? [{ path, local: true, call: true, line }] : [];
    }
    const means = [start, ...members].join('.');
    const uses = [createUse(path, means, isCalled(top), line)];
    const next = top.field === 'function' && top.parent ? readMembers(top.parent) : undefined;
    if (!next?.members.length) return uses;
    const addMemberUse = (owner: string) =>
      uses.push(
        createUse([...path, ...next.members], [owner, ...next.members].join('.'), isCalled(next.top), line),
      );
    if (means === 'super') enclosingBases(name).forEach(addMemberUse);
    else if (/^[A-Z]/.test(path.at(-1) ?? '')) addMemberUse(means);
    return uses;
  }

  /** The names in an annotation that is written as a string. */
  inQuotes(string: Syntax, text: string): Use[] {
    const generic = string.inside('generic_type', 'subscript', 'call');
    if (!string.inside('type') || generic?.type === 'call' || /^(Literal|Annotated)$/.test(lastName(generic)))
      return [];
    const line = this.lines.at(string.start);
    const names = text.match(/[\p{L}_][\p{L}\p{N}_.]*/gu) ?? [];
    return names.map((name) => ({ path: name.split('.'), call: false, line }));
  }

  private resolveRoot(name: Syntax, goesOn: boolean): string | undefined {
    const binding = this.bindings.find(name);
    if (!binding || binding.type.startsWith('import_')) return name.text;
    if (binding.type.endsWith('_definition')) return qualifiedName(binding);
    if (!goesOn) return undefined;
    const method = binding.parent?.parent;
    if (method && findReceiver(method) === binding) return qualifiedName(findOwner(method) as Syntax);
    const isVariable = binding.type === 'assignment' && binding.get('left')?.type === 'identifier';
    const value = isVariable ? binding.get('right') : undefined;
    const made = value?.type === 'call' ? value.get('function') : binding.get('type')?.named[0];
    const isMember = name.field === 'object';
    return isMember && isPlainName(made) && /^[A-Z]/.test(lastName(made)) ? dottedName(made) : undefined;
  }
}

export class Bindings {
  private readonly getBindings = memoize(collectBindings);

  /** Which statement or parameter binds a name, where that is not the module. */
  find(name: Syntax): Syntax | undefined {
    const { text } = name;
    let innermost = true;
    for (let [child, node] = [name, name.parent]; node; [child, node] = [node, node.parent]) {
      // Defaults, annotations and base classes are read outside what they belong to.
      if (hasOwnBody(node) ? child.field !== 'body' : !comprehension.test(node.type)) continue;
      const binding =
        innermost || node.type !== 'class_definition' ? this.getBindings(node).get(text) : undefined;
      if (binding) return binding.type === 'global_statement' ? undefined : binding;
      innermost = false;
    }
    return undefined;
  }
}

function readMembers(start: Syntax): { members: string[]; top: Syntax } {
  if (start.parent?.type === 'dotted_name')
    return { members: start.parent.named.slice(1).map(({ text }) => text), top: start.parent };
  const members: string[] = [];
  let top = start;
  for (; top.field === 'object' && top.parent; top = top.parent)
    members.push(top.parent.get('attribute')?.text ?? '');
  return { members, top };
}

function isCalled({ field, parent }: Syntax): boolean {
  return field === 'function' || parent?.type === 'decorator';
}

export function isReference(name: Syntax): boolean {
  const { field, parent } = name;
  if (field === 'attribute' || field === 'name' || field === 'alias') return false;
  if (parent?.type === 'dotted_name')
    return parent.children[0] === name && /_pattern$/.test(parent.parent?.type ?? '');
  if (field === 'left' && parent?.type === 'assignment') return false;
  return !declaresNames.test(parent?.type ?? '');
}

function enclosingBases(node: Syntax): string[] {
  const owner = node.inside('class_definition');
  return owner ? listBases(owner).map(dottedName) : [];
}

function collectBindings(scope: Syntax): Map<string, Syntax> {
  const bindings = new Map<string, Syntax>();
  const outer = new Set<string>();
  const bind = (name: string | undefined, node: Syntax) =>
    name && !outer.has(name) && !bindings.has(name) && bindings.set(name, node);
  const visit = (node: Syntax): void => {
    if (node.type === 'nonlocal_statement') for (const { text } of node.named) outer.add(text);
    for (const name of listBoundNames(node)) bind(name, node);
    if (hasOwnBody(node) || comprehension.test(node.type)) return;
    node.children.forEach(visit);
  };
  for (const parameter of scope.get('parameters')?.named ?? []) bind(nameOfParameter(parameter), parameter);
  scope.children.filter(({ field, type }) => field === 'body' || type === 'for_in_clause').forEach(visit);
  return bindings;
}

function listBoundNames(node: Syntax): string[] {
  const texts = (names: Syntax[]) => names.map(({ text }) => text);
  switch (node.type) {
    case 'assignment':
    case 'augmented_assignment':
    case 'for_statement':
    case 'for_in_clause':
      return texts(listTargets(node.get('left')));
    case 'function_definition':
    case 'class_definition':
    case 'named_expression':
      return texts(listTargets(node.get('name')));
    case 'as_pattern_target':
    case 'global_statement':
    case 'splat_pattern':
      return texts(listTargets(node));
    case 'dotted_name':
      if (node.children.length !== 1) return [];
      return /^(case|keyword)_pattern$/.test(node.parent?.type ?? '') ? [node.text] : [];
    case 'import_statement':
    case 'import_from_statement':
      return listImportedNames(node).map(({ local }) => local.split('.')[0] ?? '');
    default:
      return [];
  }
}

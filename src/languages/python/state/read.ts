// Reads what a Python file does with its variables, and what they start as.
import { type InitialValue, marks, type StateReading } from '../../../contracts/module-state.js';
import {
  AccessReader,
  type AccessSyntax,
  type Binding,
  type Role,
  type Step,
} from '../../common/state/accesses.js';
import type { Syntax } from '../../syntax.js';
import { findOwner, lastName, listDecorators, qualifiedName } from '../analysis/expressions.js';
import { findReceiver } from '../analysis/symbols.js';
import { readTree } from '../analysis/tree.js';
import { Bindings, isReference } from '../analysis/uses.js';

const mutators = new Set(
  `add append appendleft clear difference_update discard extend extendleft insert intersection_update move_to_end
  pop popitem popleft put put_nowait remove reverse rotate setdefault sort subtract update`.split(/\s+/),
);
const changesArgument =
  /^(next|setattr|delattr|(heapq\.)?heap(push|pop|replace)|(bisect\.)?insort\w*|(random\.)?shuffle)$/;
const containerClass = /^(dict|list|set|bytearray|defaultdict|OrderedDict|Counter|deque|Queue|Weak\w+)$/;
const containerLiteral = /^(list|dictionary|set)(_comprehension)?$/;
const targetList = /^(pattern_list|tuple_pattern|list_pattern|expression_list)$/;

export function read(_path: string, text: string): StateReading {
  const { root } = readTree(text);
  const bindings = new Bindings();
  const syntax: AccessSyntax<Syntax> = {
    mutators,
    changesArgument,
    isNothing: (value) => /^(None|\{\}|\[\])$/.test(value.text),
    listMentions,
    bind: (name) => bind(name, bindings.find(name)),
    climb,
    findRole,
    listFunctions,
    start: (node) => node.start,
  };
  const reader = new AccessReader(syntax, root);
  const values = new Map<string, InitialValue>();
  for (const assignment of listNodes(root, 'assignment')) {
    const name = nameVariable(assignment);
    const value = assignment.get('right');
    if (!name || !value) continue;
    const isContainer =
      containerLiteral.test(value.type) || (value.type === 'call' && containerClass.test(lastName(value)));
    const outer = listMentions(value).filter((one) => bindings.find(one)?.type !== 'for_in_clause');
    values.set(name, {
      code: value.code().replace(/\s*\n\s*/g, ' '),
      names: outer.map((one) => one.text),
      maker: isContainer ? undefined : reader.findMaker(value),
      isContainer,
      isRepeatable: !values.has(name) && !/^(assignment|expression_list)$/.test(value.type),
    });
  }
  return { accesses: reader.list(), values };
}

function listNodes(node: Syntax, type: string, into: Syntax[] = []): Syntax[] {
  if (node.type === type) into.push(node);
  if (node.type === 'type' || /^import_|^(global|nonlocal)_statement$/.test(node.type)) return into;
  for (const child of node.children) listNodes(child, type, into);
  return into;
}

function listMentions(root: Syntax): Syntax[] {
  return listNodes(root, 'identifier').filter((name) => isReference(name) || name.field === 'left');
}

/** Nothing for a local variable. */
function nameVariable(assignment: Syntax): string | undefined {
  const left = assignment.get('left');
  const owner = findOwner(assignment);
  if (left?.type === 'identifier') {
    if (owner?.type === 'function_definition') return undefined;
    return owner ? `${qualifiedName(owner)}.${left.text}` : left.text;
  }
  const made = owner?.get('name')?.text === '__init__' ? findOwner(owner) : undefined;
  if (!owner || !made || left?.get('object')?.text !== findReceiver(owner)?.text) return undefined;
  return [qualifiedName(made), marks.instance, left?.get('attribute')?.text].join('.');
}

function bind(name: Syntax, binding: Syntax | undefined): Binding<Syntax> {
  if (!binding || binding.type.startsWith('import_')) return { kind: 'outer', path: [name.text] };
  const [scope] = listFunctions(binding);
  const parameters = binding.parent;
  const method = parameters?.field === 'parameters' ? parameters.parent : undefined;
  if (method && findReceiver(method) === binding) {
    const owner = findOwner(method);
    const isOfClass =
      listDecorators(method).some((one) => lastName(one) === 'classmethod') ||
      /^__(new|init_subclass)__$/.test(method.get('name')?.text ?? '');
    return { kind: 'outer', path: owner && isOfClass ? qualifiedName(owner).split('.') : [marks.instance] };
  }
  // `*args` and `**kwargs` are made anew for each call.
  if (method && parameters && !binding.text.startsWith('*')) {
    const position = parameters.named.indexOf(binding) - Number(findReceiver(method) !== undefined);
    if (listFunctions(name)[0] === method) return { kind: 'parameter', position };
  }
  const holder = method ?? scope;
  const isCaptured =
    holder !== undefined && holder === listFunctions(name).at(-1) && holder !== listFunctions(name)[0];
  const isItem = binding.type.startsWith('for_') || binding.get('left')?.type !== 'identifier';
  return { kind: 'local', name: name.text, value: binding.get('right'), isItem, isCaptured };
}

function climb({ parent, field }: Syntax): Step<Syntax> | undefined {
  if (!parent) return undefined;
  const step = (name: string, operands: Syntax[] = []) => ({ node: parent, name, operands });
  if (parent.type === 'attribute' && field === 'object') return step(parent.get('attribute')?.text ?? '');
  if (parent.type === 'subscript' && field === 'value') return step(marks.item, parent.named.slice(1));
  if (parent.type === 'call' && field === 'function') return step(marks.call, parent.get('arguments')?.named);
  return parent.type === 'parenthesized_expression' || parent.type === 'await' ? step('') : undefined;
}

function findRole(node: Syntax): Role<Syntax> | undefined {
  const isOneOfSeveral = targetList.test(node.parent?.type ?? '');
  const { parent, field } = isOneOfSeveral && node.parent ? node.parent : node;
  if (parent?.type === 'delete_statement') return { kind: 'deleted' };
  if (field === 'left' && parent?.type === 'augmented_assignment') return { kind: 'assigned' };
  if (field === 'left' && parent?.type === 'assignment')
    return { kind: 'assigned', value: parent.get('right') };
  const callee = node.parent?.type === 'argument_list' ? node.parent.parent?.get('function') : undefined;
  return callee && { kind: 'passed', callee, position: node.parent?.named.indexOf(node) ?? 0 };
}

/** A decorator or a default value runs outside the function that it stands by. */
function listFunctions(node: Syntax): Syntax[] {
  const functions: Syntax[] = [];
  for (let child = node; child.parent; child = child.parent) {
    const { type } = child.parent;
    if (child.field === 'body' && (type === 'function_definition' || type === 'lambda'))
      functions.push(child.parent);
  }
  return functions;
}

// What a test names and what it replaces, beyond its own variables.
import type { Import } from '../../../../contracts/cases.js';
import type { OuterName, Replacement } from '../../../common/tests/guardrails/guardrails.js';
import { readString } from '../literals.js';
import { calledPath, findVariables, isBinding, resolvePath } from '../scope.js';
import type { Node } from '../tree.js';
import { splitArguments } from '../tree.js';

/** A test with its support, as the guardrails see it. */
export interface ParsedModule {
  root: Node;
  imports: Import[];
  mentions: OuterName<Node>[];
  replacements: Replacement<string>[];
}

/** Such as `unittest.mock.patch.object`, `mocker.spy` or `monkeypatch.setattr`. */
const patchCall =
  /^(unittest\.mock|mocker)\.(patch(\.object|\.multiple|\.dict)?|spy)$|^(monkeypatch\.)?(setattr|delattr|setitem)$/;

export function findMentions(root: Node, imports: Import[]): OuterName<Node>[] {
  const variables = findVariables(root).filter((name) => !isBinding(name));
  const lookups = root.descendants('call').filter((call) => call.text.startsWith('getattr('));
  const mentions: OuterName<Node>[] = [];
  for (let node of [...variables, ...lookups]) {
    while (node.parent?.is('attribute', 'parenthesized_expression')) node = node.parent;
    const name = resolvePath(node, imports);
    if (name === undefined || node.ancestor('type')) continue;
    mentions.push({ node, name, inspected: isInspected(node, imports) });
  }
  return mentions;
}

function isInspected(node: Node, imports: Import[]): boolean {
  const { parent } = node;
  // An alias is followed to where it is used.
  if (parent?.is('assignment')) return node.role === 'left' || !!parent.field('left')?.is('identifier');
  if (parent?.is('keyword_argument')) return /^spec(_set)?$/.test(parent.children[0]?.text ?? '');
  if (!parent?.is('argument_list') || parent.children[0] !== node) return false;
  const called = calledPath(parent.parent, imports);
  return patchCall.test(called) || /^(getattr|hasattr|unittest\.mock\.create_autospec)$/.test(called);
}

export function findReplacements(root: Node, imports: Import[]): Replacement<string>[] {
  const assigned: Replacement<string>[] = [];
  for (const node of root.descendants('attribute', 'subscript').filter(isWritten)) {
    const [owner, key] = node.children;
    if (owner && key)
      assigned.push(replaceMember(owner, node.is('attribute') ? key.text : readString(key), imports));
  }
  return [...assigned, ...root.descendants('call').flatMap((call) => readPatch(call, imports))];
}

function isWritten(node: Node): boolean {
  const { role, parent } = node.parent?.is('pattern_list', 'tuple_pattern') ? node.parent : node;
  if (parent?.is('assignment', 'augmented_assignment')) return role === 'left';
  return !!parent?.is('delete_statement');
}

function readPatch(call: Node, imports: Import[]): Replacement<string>[] {
  const called = calledPath(call, imports);
  const { positional, named } = splitArguments(call);
  const [first = named.get('target'), second = named.get('attribute')] = positional;
  if (!first || !patchCall.test(called)) return [];
  if (called.endsWith('.multiple')) return [...named.keys()].map((key) => replaceMember(first, key, imports));
  if (called.endsWith('.dict')) {
    const pairs = second?.descendants('pair') ?? [];
    return pairs.map((pair) => replaceMember(first, readString(pair.children[0]), imports));
  }
  const dotted = readString(first)?.replace(/^builtins\./, '');
  if (dotted !== undefined) return [{ path: dotted, key: dotted.split('.').at(-1) }];
  if (!called.endsWith('.patch')) return [replaceMember(first, readString(second), imports)];
  // Of a computed target such as `f"{module}.total"`, only the end is known.
  const lastWord = /(\w+)["']$/.exec(first.text.slice(-80))?.[1] ?? '?';
  return [{ path: `?.${lastWord}`, key: '?' }];
}

function replaceMember(owner: Node, known: string | undefined, imports: Import[]): Replacement<string> {
  const key = known ?? '?';
  const path = readString(owner) ?? resolvePath(owner, imports);
  return { key, path: path && `${path}.${key}` };
}

import type { Import } from '../../../../contracts/cases.js';
import { stringOf } from '../literals.js';
import type { Node } from '../node.js';
import { calledPath, pathOf } from '../paths.js';
import { isBinding, variablesIn } from '../scope.js';
import { argumentsOf } from '../tree.js';

/** A place where a test names something that is not its own. */
export interface Mention {
  node: Node;
  /** Such as `os.remove` or `open`. */
  path: string;
  /** It is only stored, or handed to the mock API. */
  inspected: boolean;
}

/** Something that a test replaces: by a patch or an assignment. */
export interface Replacement {
  /** Nothing if the owner is the test's own object. */
  path?: string;
  key: string;
}

const patches =
  /^(unittest\.mock|mocker)\.(patch(\.object|\.multiple|\.dict)?|spy)$|^(monkeypatch\.)?(setattr|delattr|setitem)$/;

export function mentionsIn(root: Node, imports: Import[]): Mention[] {
  const lookups = root.descendants('call').filter((call) => call.text.startsWith('getattr('));
  return [...variablesIn(root).filter((name) => !isBinding(name)), ...lookups].flatMap((first) => {
    let node = first;
    while (node.parent?.is('attribute', 'parenthesized_expression')) node = node.parent;
    const path = pathOf(node, imports);
    return path === undefined || node.ancestor('type')
      ? []
      : [{ node, path, inspected: isInspected(node, imports) }];
  });
}

function isInspected(node: Node, imports: Import[]): boolean {
  const { parent } = node;
  // An alias is followed to where it is used.
  if (parent?.is('assignment')) return node.role === 'left' || !!parent.field('left')?.is('identifier');
  if (parent?.is('keyword_argument')) return /^spec(_set)?$/.test(parent.children[0]?.text ?? '');
  const called =
    parent?.is('argument_list') && parent.children[0] === node ? calledPath(parent.parent, imports) : '';
  return patches.test(called) || /^(getattr|hasattr|unittest\.mock\.create_autospec)$/.test(called);
}

export function replacementsIn(root: Node, imports: Import[]): Replacement[] {
  const of = (owner: Node, key: string): Replacement => {
    const path = stringOf(owner) ?? pathOf(owner, imports);
    return { key, path: path && `${path}.${key}` };
  };
  const assigned = root.descendants('attribute', 'subscript').flatMap((node) => {
    const [owner, key] = node.children;
    const holder = node.parent?.is('pattern_list', 'tuple_pattern') ? node.parent : node;
    const written =
      (holder.role === 'left' && holder.parent?.is('assignment', 'augmented_assignment')) ||
      holder.parent?.is('delete_statement');
    return written && owner && key
      ? [of(owner, node.is('attribute') ? key.text : (stringOf(key) ?? '?'))]
      : [];
  });
  const patched = root.descendants('call').flatMap((call): Replacement[] => {
    const called = calledPath(call, imports);
    const { positional, named } = argumentsOf(call);
    const [first = named.get('target'), second = named.get('attribute')] = positional;
    if (!first || !patches.test(called)) return [];
    if (called.endsWith('.multiple')) return [...named.keys()].map((key) => of(first, key));
    if (called.endsWith('.dict'))
      return (second?.descendants('pair') ?? []).map((pair) => of(first, stringOf(pair.children[0]) ?? '?'));
    const dotted = stringOf(first)?.replace(/^builtins\./, '');
    if (dotted === undefined && !called.endsWith('.patch')) return [of(first, stringOf(second) ?? '?')];
    return [
      {
        path: dotted ?? `?.${/(\w+)["']$/.exec(first.text.slice(-80))?.[1] ?? '?'}`,
        key: dotted?.split('.').at(-1) ?? '?',
      },
    ];
  });
  return [...assigned, ...patched];
}

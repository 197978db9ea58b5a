// Writes down a file's tokens, uses and constants.
import type { Transcript } from '../../common/model/transcript.js';
import type { Syntax } from '../../syntax.js';
import { bareString, isString, readNumber, readPrefix, splitString } from './literals.js';
import type { UseFinder } from './uses.js';

const punctuation = new Set([',', ';', '(', ')', '[', ']', '.']);

/** One name for what the grammar calls differently in an annotation, or without parentheses. */
const sameAs = new Map([
  ['expression_list', 'tuple'],
  ['pattern_list', 'tuple'],
  ['tuple_pattern', 'tuple'],
  ['union_type', 'binary_operator'],
  ['generic_type', 'subscript'],
  ['member_type', 'attribute'],
  ['splat_type', 'list_splat'],
]);

/** Writes down the tree's shape, which is what indentation means, and leaves out what a formatter may change. */
export function transcribe(root: Syntax, uses: UseFinder, code: Transcript<Syntax>): void {
  const visit = (node: Syntax): void => {
    if (!node.isNamed) {
      if (!punctuation.has(node.type) || node.parent?.type === 'import_prefix') code.token(`'${node.type}`);
      return;
    }
    if (bareString(node) || (node.field === 'superclasses' && node.named.length === 0)) return;
    const part = code.enter(node);
    if (node.type === 'identifier') {
      code.token(node.text);
      for (const use of uses.at(node)) code.use(use);
    } else if (node.type === 'integer' || node.type === 'float') visitNumber(node);
    else if (isString(node)) visitString(node);
    else if (isTransparent(node)) node.named.forEach(visit);
    else if (node.type === 'subscript' || node.type === 'generic_type') visitSubscript(node);
    else if (node.type === 'expression_statement' && node.has(','))
      group('expression_statement', () => group('tuple', () => node.named.forEach(visit)));
    else group(sameAs.get(node.type) ?? node.type, () => listChildren(node).forEach(visit));
    code.leave(part);
  };

  const group = (type: string, write: () => void): void => {
    code.token(`(${type}`);
    write();
    code.token(')');
  };

  const visitNumber = (node: Syntax): void => {
    const { token, value } = readNumber(node);
    code.token(token);
    const negated = node.parent?.type === 'unary_operator' && node.parent.has('-');
    if (value !== undefined) code.constant(negated ? 0 - value : value);
  };

  const visitString = (node: Syntax): void =>
    group(`string ${readPrefix(node).replace(/[ruf]/g, '')}`, () => {
      for (const piece of splitString(node)) {
        if (typeof piece !== 'string') visitInterpolation(piece);
        else {
          code.token(JSON.stringify(piece));
          if (piece || !readPrefix(node).includes('f')) code.constant(piece);
          for (const use of uses.inQuotes(node, piece)) code.use(use);
        }
      }
    });

  const visitInterpolation = (node: Syntax): void => {
    // `f'{total = }'` prints its own spacing.
    if (node.has('=')) code.token(node.text);
    for (const child of node.named) {
      if (child.type === 'type_conversion' || child.type === 'format_specifier') code.token(child.text);
      visit(child);
    }
  };

  /** `a[1,]` and `a[(1,)]` are one thing, and `a[1]` another. */
  const visitSubscript = (node: Syntax): void =>
    group('subscript', () => {
      const [value, ...rest] = node.named;
      const holder = node.type === 'generic_type' ? (rest[0] as Syntax) : node;
      const keys = holder === node ? rest : holder.named;
      visit(value as Syntax);
      if (holder.has(',')) group('tuple', () => keys.forEach(visit));
      else keys.forEach(visit);
    });

  root.children.forEach(visit);
}

function isTransparent(node: Syntax): boolean {
  if (node.type === 'tuple_pattern') return node.named.length === 1 && !node.has(',');
  // The grammar reads `with (a as b,):` as a tuple, and `del (a, b)` deletes each.
  if (node.type === 'tuple' || node.type === 'expression_list')
    return /^(with_item|delete_statement)$/.test(node.parent?.type ?? '');
  return node.type === 'parenthesized_expression' || node.type === 'type' || node.type === 'with_item';
}

/** `f(x for x in xs)` has the argument list that `f((x for x in xs))` shows. */
function listChildren(node: Syntax): Syntax[] {
  if (node.type !== 'call') return node.children;
  return node.children.flatMap((child) => (child.type === 'argument_list' ? child.children : [child]));
}

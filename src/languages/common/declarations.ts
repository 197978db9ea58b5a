import type { Parameter } from '../../contracts/code-model.js';
import { cleanDocs, type Docs } from '../../graph/docs.js';
import type { Lines } from '../../graph/lines.js';
import type { Syntax } from '../syntax.js';
import type { Shape } from './shape.js';
import { isName, type Tree, tokensOf } from './tree.js';

const annotation = /^(marker_)?annotation$|^attribute(_item|_list|_declaration)?$/;
const modifiers =
  /(?<![$\w])(public|private|protected|internal|fileprivate|static|final|abstract|override|virtual|readonly|default|synchronized|native|inline|extern|explicit|constexpr|async|sealed|open|lateinit|lazy|implicit|transient|volatile|pub(\(\w+\))?|mut|val|var|let|vararg|params) /g;
const [openers, closers] = [/^[([{<]$/, /^[)\]}>]$|^>>$/];

export const isAnnotation = ({ type }: Syntax): boolean => annotation.test(type);
export const depthChange = ({ text }: Syntax): number =>
  openers.test(text) ? 1 : closers.test(text) ? -text.length : 0;

/** On one line, spaced as written. */
export function textOf(tokens: Syntax[]): string {
  return tokens
    .map((token, at) => (at > 0 && tokens[at - 1]?.end !== token.start ? ' ' : '') + token.text)
    .join('');
}

export const withoutModifiers = (text: string): string => `${text} `.replace(modifiers, '').trim();

/** Rust's stand before the item, and the others' inside it. */
export function annotationsOf(node: Syntax, nameStart = node.end): Syntax[] {
  const siblings = node.parent?.children ?? [];
  const found: Syntax[] = [];
  for (let at = siblings.indexOf(node) - 1; siblings[at]?.type === 'attribute_item'; at--)
    found.unshift(siblings[at] as Syntax);
  const inner = node.named.flatMap((child) => (child.type === 'modifiers' ? child.named : child));
  return [...found, ...inner.filter((child) => child.start < nameStart && isAnnotation(child))];
}

export function annotationTexts(node: Syntax): string[] {
  const inner = node.named.flatMap((child) => (child.type === 'attribute_group' ? child.named : child));
  const parts = inner.filter(({ type }) => type === 'attribute');
  return (parts.length > 0 ? parts : [node]).map((one) => textOf(tokensOf(one)).replace(/^@/, ''));
}

function splitAtCommas(tokens: Syntax[]): Syntax[][] {
  const parts: Syntax[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    depth = Math.max(0, depth + depthChange(token));
    if (depth === 0 && token.text === ',') parts.push([]);
    else parts.at(-1)?.push(token);
  }
  return parts.filter((part) => part.length > 0);
}

/** A list of parameters, or of fields. In `a, b int` and `int a, b` the type is shared. */
export function parametersIn({ order }: Shape, tokens: Syntax[]): Parameter[] {
  const found = splitAtCommas(tokens).flatMap((part) => parameterIn(order, part) ?? []);
  let shared: string | undefined;
  for (const one of order === 'name type' ? found.toReversed() : []) shared = one.type ??= shared;
  const base = found[0]?.type?.replace(/ ?[*&[].*/, '');
  for (const one of order === 'type name' && tokens.at(-1)?.text === ';' ? found.slice(1) : [])
    one.type = `${base} ${one.type ?? ''}`.trim();
  return found;
}

const pointerIn = (tokens: Syntax[]): Syntax | undefined =>
  tokens.find((token) => token.parent?.type === 'reference_declarator' && isName(token));

function parameterIn(order: Shape['order'], tokens: Syntax[]): Parameter | undefined {
  const cut = tokens.findIndex(({ text }) => /^[=;{]$/.test(text));
  const head = cut < 0 ? tokens : tokens.slice(0, cut);
  const colon = head.findIndex(({ text }) => text === ':');
  const before = order === 'name: type' && colon >= 0 ? head.slice(0, colon) : head;
  const name =
    order === 'name type'
      ? head.find(isName)
      : (before.find((token) => token.field === 'declarator' && isName(token)) ??
        pointerIn(before) ??
        before.findLast(isName));
  if (!name || /^(self|this)$/.test(name.text)) return undefined;
  const at = head.indexOf(name);
  const isDefault = colon >= 0 && name.parent?.type === 'keyword_parameter';
  const typed =
    order === 'type name'
      ? head.slice(0, at)
      : head.slice(order === 'name type' ? at + 1 : colon + 1 || head.length);
  const suffix = order === 'type name' ? textOf(head.slice(at + 1)) : '';
  const type = isDefault ? '' : withoutModifiers(textOf(typed).replace(/ [`"].*/, '')) + suffix;
  const value = textOf(
    isDefault ? head.slice(colon + 1) : tokens[cut]?.text === '=' ? tokens.slice(cut + 1) : [],
  ).replace(/;$/, '');
  const isRest =
    head.some(({ text }) => /^(\.\.\.|vararg|params)$/.test(text)) || /splat/.test(name.parent?.type ?? '');
  return {
    name: name.text.replace(/^\$/, ''),
    kind: isRest ? 'rest' : isDefault ? 'keyword-only' : 'positional',
    ...(type && { type }),
    ...(value && { default: value }),
    optional: isRest || value !== '' || name.parent?.type === 'block_parameter',
  };
}

/** The dotted names outside any brackets: the supertypes, in what follows a type's name. */
export function namesIn(tokens: Syntax[]): string[] {
  const names: string[] = [];
  let [depth, joins] = [0, false];
  for (const [at, token] of tokens.entries()) {
    if (/^(where|permits|by|derives|=)$/.test(token.text)) break;
    // Ruby's `<` opens nothing.
    if (token.parent?.type !== 'superclass' || token.text !== '<') depth += depthChange(token);
    if (depth === 0 && isName(token)) names.push(joins ? `${names.pop()}.${token.text}` : token.text);
    const previous = tokens[at - 1];
    joins = /^(\.|::|\\)$/.test(token.text) && previous?.end === token.start && isName(previous);
  }
  return names;
}

/** The comments that stand directly above. */
export function docsAbove({ comments }: Tree, text: string, lines: Lines, start: number): Docs {
  let from = text.lastIndexOf('\n', start - 1) + 1;
  const end = from;
  for (let at = comments.findLastIndex((one) => one.start < from); at >= 0; at--) {
    const comment = comments[at] as Tree['comments'][number];
    const lineStart = text.lastIndexOf('\n', comment.start) + 1;
    if (lines.at(comment.end - 1) !== lines.at(from) - 1 || text.slice(lineStart, comment.start).trim())
      break;
    from = lineStart;
  }
  const marks = /^\s*(\/\/+!?|\/\*+|#|\*(?!\/)) ?| ?\*\/\s*$/g;
  return cleanDocs(
    text
      .slice(from, end)
      .split('\n')
      .map((line) => line.replace(marks, '')),
    lines.at(from),
  );
}

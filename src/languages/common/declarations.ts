// Reads the parts of a declaration from its tokens, in any language with a `LanguageShape`: annotations, parameters, bases, docs.
import type { Parameter } from '../../contracts/code-model.js';
import type { Lines } from '../../graph/lines.js';
import type { Syntax } from '../syntax.js';
import { cleanDocs, type Docs } from './model/text.js';
import type { LanguageShape, Tree } from './shape.js';
import { isName, listTokens } from './tree.js';

const annotation = /^(marker_)?annotation$|^attribute(_item|_list|_declaration)?$/;
const modifiers =
  /(?<![$\w])(public|private|protected|internal|fileprivate|static|final|abstract|override|virtual|readonly|default|synchronized|native|inline|extern|explicit|constexpr|async|sealed|open|lateinit|lazy|implicit|transient|volatile|pub(\(\w+\))?|mut|val|var|let|vararg|params) /g;
/** At either end of a line of a comment: `///`, `/**`, `#`, ` * `. */
const commentMarks = /^\s*(\/\/+!?|\/\*+|#|\*(?!\/)) ?| ?\*\/\s*$/g;

export const isAnnotation = ({ type }: Syntax): boolean => annotation.test(type);

/** How many brackets a token opens, or less than 0 if it closes some. */
export function depthChange({ text }: Syntax): number {
  if (/^[([{<]$/.test(text)) return 1;
  return /^[)\]}>]$|^>>$/.test(text) ? -text.length : 0;
}

/** On one line, spaced as written. */
export function joinTokens(tokens: Syntax[]): string {
  return tokens
    .map((token, at) => (at > 0 && tokens[at - 1]?.end !== token.start ? ' ' : '') + token.text)
    .join('');
}

export const withoutModifiers = (text: string): string => `${text} `.replace(modifiers, '').trim();

/** Rust's stand before the item, and the others' inside it. */
export function findAnnotations(node: Syntax, nameStart = node.end): Syntax[] {
  const siblings = node.parent?.children ?? [];
  const found: Syntax[] = [];
  for (let at = siblings.indexOf(node) - 1; siblings[at]?.type === 'attribute_item'; at--)
    found.unshift(siblings[at] as Syntax);
  const inner = node.named.flatMap((child) => (child.type === 'modifiers' ? child.named : child));
  return [...found, ...inner.filter((child) => child.start < nameStart && isAnnotation(child))];
}

export const hasAnnotation = (node: Syntax, pattern: RegExp): boolean =>
  findAnnotations(node).some(({ text }) => pattern.test(text));

export function spellAnnotations(node: Syntax): string[] {
  const inner = node.named.flatMap((child) => (child.type === 'attribute_group' ? child.named : child));
  const parts = inner.filter(({ type }) => type === 'attribute');
  return (parts.length > 0 ? parts : [node]).map((one) => joinTokens(listTokens(one)).replace(/^@/, ''));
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
export function readParameters({ order }: LanguageShape, tokens: Syntax[]): Parameter[] {
  const found = splitAtCommas(tokens).flatMap((part) => readParameter(order, part) ?? []);
  if (order === 'name type') {
    let shared: string | undefined;
    for (const one of found.toReversed()) {
      one.type ??= shared;
      shared = one.type;
    }
  } else if (order === 'type name' && tokens.at(-1)?.text === ';') {
    const base = found[0]?.type?.replace(/ ?[*&[].*/, '');
    for (const one of found.slice(1)) one.type = `${base} ${one.type ?? ''}`.trim();
  }
  return found;
}

function readParameter(order: LanguageShape['order'], tokens: Syntax[]): Parameter | undefined {
  const cut = tokens.findIndex(({ text }) => /^[=;{]$/.test(text));
  const head = cut < 0 ? tokens : tokens.slice(0, cut);
  const colon = head.findIndex(({ text }) => text === ':');
  const name = findParameterName(order, order === 'name: type' && colon >= 0 ? head.slice(0, colon) : head);
  if (!name || /^(self|this)$/.test(name.text)) return undefined;

  // After the colon, Ruby's `limit: 5` has a default and no type.
  const isKeyword = colon >= 0 && name.parent?.type === 'keyword_parameter';
  const type = isKeyword ? '' : readParameterType(order, head, head.indexOf(name), colon);
  const assigned = tokens[cut]?.text === '=' ? tokens.slice(cut + 1) : [];
  const value = joinTokens(isKeyword ? head.slice(colon + 1) : assigned).replace(/;$/, '');
  const isRest =
    head.some(({ text }) => /^(\.\.\.|vararg|params)$/.test(text)) || /splat/.test(name.parent?.type ?? '');
  const single = isKeyword ? 'keyword-only' : 'positional';
  return {
    name: name.text.replace(/^\$/, ''),
    kind: isRest ? 'rest' : single,
    ...(type && { type }),
    ...(value && { default: value }),
    optional: isRest || value !== '' || name.parent?.type === 'block_parameter',
  };
}

function findParameterName(order: LanguageShape['order'], tokens: Syntax[]): Syntax | undefined {
  const names = tokens.filter(isName);
  if (order === 'name type') return names[0];
  return (
    names.find(({ field }) => field === 'declarator') ??
    names.find(({ parent }) => parent?.type === 'reference_declarator') ??
    names.at(-1)
  );
}

function readParameterType(
  order: LanguageShape['order'],
  head: Syntax[],
  name: number,
  colon: number,
): string {
  // A Go field's tag follows its type.
  const spell = (tokens: Syntax[]) => withoutModifiers(joinTokens(tokens).replace(/ [`"].*/, ''));
  if (order === 'type name') return spell(head.slice(0, name)) + joinTokens(head.slice(name + 1));
  if (order === 'name type') return spell(head.slice(name + 1));
  return colon >= 0 ? spell(head.slice(colon + 1)) : '';
}

/** The dotted names outside any brackets: the supertypes, in what follows a type's name. */
export function readDottedNames(tokens: Syntax[]): string[] {
  const names: string[] = [];
  let depth = 0;
  let joins = false;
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
export function readDocs({ comments, root: { text } }: Tree, lines: Lines, start: number): Docs {
  let from = text.lastIndexOf('\n', start - 1) + 1;
  const end = from;
  for (let at = comments.findLastIndex((one) => one.start < from); at >= 0; at--) {
    const comment = comments[at] as Tree['comments'][number];
    const lineStart = text.lastIndexOf('\n', comment.start) + 1;
    if (lines.at(comment.end - 1) !== lines.at(from) - 1 || text.slice(lineStart, comment.start).trim())
      break;
    from = lineStart;
  }
  return cleanDocs(
    text
      .slice(from, end)
      .split('\n')
      .map((line) => line.replace(commentMarks, '')),
    lines.at(from),
  );
}

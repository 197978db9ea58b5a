// What Vue and Svelte have in common: the layout of a component, and its tags, comments and blocks of raw text.
import type { TextRange } from '../../../contracts/code-model.js';

/** Where the parts of a component are. Offsets are those of the file's text. */
export interface ComponentLayout {
  scripts: Script[];
  /** The code in the template: `{{ total }}`, the value of `@click`, `{#if open}`. */
  expressions: TextRange[];
  /** The names of the template's elements. */
  elements: MarkupName[];
  /** The files that hold a block's content, as in `<script src="./cart.ts">`. */
  sources: (MarkupName & { block: string })[];
  /** A block that is still being typed. */
  unclosed?: MarkupName;
}

/** The range is that of the code, without the tags around it. */
export interface Script extends TextRange {
  /** The `lang` attribute, else `js`. */
  language: string;
}

/** A name or a path in the markup. */
export interface MarkupName {
  text: string;
  start: number;
}

export interface Attribute {
  name: string;
  start: number;
  /** Without its quotes. */
  value?: TextRange & { text: string };
}

export interface Tag extends TextRange {
  name: string;
  kind: 'opening' | 'closing' | 'self-closing';
  attributes: Attribute[];
}

/** Gives the offset after an expression that starts here, or nothing if none does. */
export type SkipExpression = (at: number) => number | undefined;

/** The module that Nuxt takes components from. Here it stands for any that a template uses without an import. */
export const globalComponents = '#components/';

/** `<div`, `</svelte:head`, `<Form.Field` */
const tagStart = /<\/?[A-Za-z][^\s/>]*/y;
const scriptLanguages = ['js', 'jsx', 'ts', 'tsx', 'javascript', 'typescript'];

/** The tag that starts at this offset, if one does. One that is half typed takes the rest of the text. */
export function readTag(text: string, start: number, skipExpression?: SkipExpression): Tag | undefined {
  tagStart.lastIndex = start;
  const head = tagStart.exec(text)?.[0];
  if (!head) return undefined;
  const isClosing = head.startsWith('</');
  const name = head.slice(isClosing ? 2 : 1);
  // The attributes of a script are plain text, even `generics="T extends { id: string }"`.
  const skip = name === 'script' ? undefined : skipExpression;
  const attributes: Attribute[] = [];
  let at = start + head.length;
  while (at < text.length) {
    if (text.startsWith('/>', at)) return { name, kind: 'self-closing', attributes, start, end: at + 2 };
    if (text[at] === '>')
      return { name, kind: isClosing ? 'closing' : 'opening', attributes, start, end: at + 1 };
    if (isSpace(text[at]) || text[at] === '/') at++;
    else at = skip?.(at) ?? readAttribute(text, at, attributes, skip);
  }
  return { name, kind: 'opening', attributes, start, end: text.length };
}

/** Gives the offset after it. */
function readAttribute(text: string, start: number, attributes: Attribute[], skip?: SkipExpression): number {
  const nameEnd = findEnd(text, start + 1, (char) => isSpace(char) || '=/>'.includes(char));
  const attribute: Attribute = { name: text.slice(start, nameEnd), start };
  attributes.push(attribute);
  const equals = findEnd(text, nameEnd, (char) => !isSpace(char));
  if (text[equals] !== '=') return nameEnd;

  const first = findEnd(text, equals + 1, (char) => !isSpace(char));
  const quote = text[first];
  if (quote === '"' || quote === "'") {
    const end = findEnd(text, first + 1, (char) => char === quote, skip);
    attribute.value = { start: first + 1, end, text: text.slice(first + 1, end) };
    return end + 1;
  }
  const endsBareValue = (char: string, at: number) =>
    isSpace(char) || char === '>' || text.startsWith('/>', at);
  const end = findEnd(text, first, endsBareValue, skip);
  attribute.value = { start: first, end, text: text.slice(first, end) };
  return end;
}

function findEnd(
  text: string,
  start: number,
  isEnd: (char: string, at: number) => boolean,
  skip?: SkipExpression,
): number {
  let at = start;
  while (at < text.length && !isEnd(text.charAt(at), at)) at = skip?.(at) ?? at + 1;
  return at;
}

function isSpace(char = ''): boolean {
  return char !== '' && ' \t\r\n\f'.includes(char);
}

export function findAttribute({ attributes }: Tag, name: string): Attribute | undefined {
  return attributes.find((attribute) => attribute.name === name);
}

/** The offset after a comment that starts here, or nothing if none does. */
export function skipComment(text: string, at: number): number | undefined {
  if (!text.startsWith('<!--', at)) return undefined;
  const end = text.indexOf('-->', at + 2);
  return end === -1 ? text.length : end + '-->'.length;
}

/** The closing tag of an element whose content is no markup, such as a script. */
export function findRawEnd(text: string, { name, end }: Tag): TextRange | undefined {
  for (let at = text.indexOf(`</${name}`, end); at !== -1; at = text.indexOf(`</${name}`, at + 1)) {
    const after = findEnd(text, at + `</${name}`.length, (char) => !isSpace(char));
    if (text[after] === '>') return { start: at, end: after + 1 };
  }
  return undefined;
}

/** Notes a top-level block of raw text, and gives the offset after it. */
export function readRawBlock(text: string, tag: Tag, layout: ComponentLayout): number {
  const closing = findRawEnd(text, tag);
  if (!closing) {
    layout.unclosed = { text: tag.name, start: tag.start };
    return text.length;
  }
  const language = findAttribute(tag, 'lang')?.value?.text || 'js';
  // CoffeeScript, say, is left to count as markup.
  if (tag.name === 'script' && scriptLanguages.includes(language))
    layout.scripts.push({ start: tag.end, end: closing.start, language });
  return closing.end;
}

/** Notes the file that a block takes its content from. */
export function readSource(tag: Tag, layout: ComponentLayout): void {
  const source = findAttribute(tag, 'src')?.value;
  if (source) layout.sources.push({ text: source.text, start: source.start, block: tag.name });
}

export function emptyLayout(): ComponentLayout {
  return { scripts: [], expressions: [], elements: [], sources: [] };
}

/** `PriceTag` for `price-tag`, `priceTag` and `+price_tag`. */
export function toPascalCase(name: string): string {
  const words = name.split(/[^\p{L}\p{N}]+/u);
  return words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('');
}

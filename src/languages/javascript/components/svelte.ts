// Finds the parts of a `.svelte` file, in which all that is no top-level script or style is the template.
import {
  type ComponentLayout,
  emptyLayout,
  findRawEnd,
  readRawBlock,
  readSource,
  readTag,
  skipComment,
  type Tag,
} from './markup.js';

/** Elements that have no closing tag, or may do without. */
const neverEnclosing = new Set([
  ...['area', 'base', 'br', 'col', 'embed', 'hr', 'img', 'input', 'link', 'meta', 'param', 'source'],
  ...['track', 'wbr', 'p', 'li', 'dt', 'dd'],
]);

/** Those whose name is code: `use:tooltip`, `transition:fade`, `class:active`. */
const directive = /^(use|transition|in|out|animate|class|bind|style):/;

/** What may hold a brace that does not count, or else a brace. */
const codeToken = new RegExp(
  [
    /"(?:\\.|[^"\\\n])*"/, // "a string"
    /'(?:\\.|[^'\\\n])*'/, // 'a string'
    /`(?:\\.|[^`\\])*`/, // `a ${template}`
    /\/\*.*?(?:\*\/|$)/, // a block comment
    /\/\/[^\n]*/, // a line comment
    /(?<=[(,=] ?)\/(?:\\.|[^/\\\n])+\//, // a regular expression, as in replace(/"/g, '')
    /[{}]/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gs',
);

export function readSvelteLayout(text: string): ComponentLayout {
  const layout = emptyLayout();
  const open: string[] = [];
  const skipExpression = (at: number) => readExpression(text, at, layout);
  let at = 0;
  while (at < text.length) {
    const tag = readTag(text, at, skipExpression);
    if (tag) at = readElement(text, tag, open, layout);
    else {
      if (text.startsWith('{#', at)) open.push('#');
      if (text.startsWith('{/', at) && !text.startsWith('{/*', at)) close(open, '#');
      at = skipComment(text, at) ?? skipExpression(at) ?? at + 1;
    }
  }
  return layout;
}

/** `open` has the elements and the `{#if}` blocks around the tag. Gives the offset to go on from. */
function readElement(text: string, tag: Tag, open: string[], layout: ComponentLayout): number {
  if (tag.kind === 'closing') {
    close(open, tag.name);
    return tag.end;
  }
  if (tag.kind === 'opening' && (tag.name === 'script' || tag.name === 'style')) {
    // Inside an element such as `<svelte:head>`, it belongs to the page.
    if (open.length > 0) return findRawEnd(text, tag)?.end ?? tag.end;
    readSource(tag, layout);
    return readRawBlock(text, tag, layout);
  }
  layout.elements.push({ text: tag.name, start: tag.start });
  for (const { name, start } of tag.attributes) {
    if (directive.test(name)) layout.expressions.push({ start, end: start + name.length });
  }
  if (tag.kind === 'opening' && !neverEnclosing.has(tag.name)) open.push(tag.name);
  return tag.end;
}

function close(open: string[], name: string): void {
  const index = open.lastIndexOf(name);
  if (index !== -1) open.length = index;
}

/** Notes the code in braces that starts here, and gives the offset after it. */
function readExpression(text: string, start: number, layout: ComponentLayout): number | undefined {
  if (text[start] !== '{') return undefined;
  let depth = 0;
  codeToken.lastIndex = start;
  for (let token = codeToken.exec(text); token; token = codeToken.exec(text)) {
    if (token[0] === '{') depth++;
    if (token[0] === '}') depth--;
    if (depth > 0) continue;
    layout.expressions.push({ start: start + 1, end: token.index });
    return token.index + 1;
  }
  // Whether it is really half typed is for Svelte to say. Only a later script must not be lost.
  const script = text.indexOf('<script', start);
  return script === -1 ? text.length : script;
}

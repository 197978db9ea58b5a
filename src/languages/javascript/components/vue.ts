// Finds the parts of a `.vue` file, which is a list of top-level blocks.
import {
  type ComponentLayout,
  emptyLayout,
  findAttribute,
  findRawEnd,
  readRawBlock,
  readSource,
  readTag,
  skipComment,
  type Tag,
} from './markup.js';

/** `v-if`, `:title`, `@click`, `#default`, `.value` */
const directive = /^(v-|[:@#.])/;

export function readVueLayout(text: string): ComponentLayout {
  const layout = emptyLayout();
  let at = text.indexOf('<');
  while (at !== -1) {
    const end = skipComment(text, at) ?? readBlock(text, at, layout);
    at = text.indexOf('<', end);
  }
  return layout;
}

/** Gives the offset after it. */
function readBlock(text: string, start: number, layout: ComponentLayout): number {
  const tag = readTag(text, start);
  if (!tag || tag.kind === 'closing') return start + 1;
  readSource(tag, layout);
  if (tag.kind === 'self-closing') return tag.end;
  if (tag.name !== 'template') return readRawBlock(text, tag, layout);

  const language = findAttribute(tag, 'lang')?.value?.text || 'html';
  if (language === 'html') return readTemplate(text, tag, layout);
  // In Pug, any word may be code.
  const end = readRawBlock(text, tag, layout);
  layout.expressions.push({ start: tag.end, end });
  return end;
}

function readTemplate(text: string, opening: Tag, layout: ComponentLayout): number {
  let depth = 1;
  let at = opening.end;
  const lastBraces = text.lastIndexOf('}}');
  let verbatimUntil = 0;
  while (at < text.length) {
    const tag = readTag(text, at);
    if (!tag) {
      const interpolates = text.startsWith('{{', at) && at >= verbatimUntil && at < lastBraces;
      at = interpolates ? readInterpolation(text, at, layout) : (skipComment(text, at) ?? at + 1);
      continue;
    }
    at = tag.end;
    if (tag.kind !== 'closing') noteElement(tag, layout);
    if (findAttribute(tag, 'v-pre')) verbatimUntil = findRawEnd(text, tag)?.start ?? 0;
    if (tag.name === 'template' && tag.kind === 'opening') depth++;
    if (tag.name === 'template' && tag.kind === 'closing') depth--;
    if (depth === 0) return at;
  }
  layout.unclosed = { text: opening.name, start: opening.start };
  return at;
}

function readInterpolation(text: string, start: number, layout: ComponentLayout): number {
  const end = text.indexOf('}}', start);
  layout.expressions.push({ start: start + 2, end });
  return end + 2;
}

function noteElement(tag: Tag, layout: ComponentLayout): void {
  layout.elements.push({ text: tag.name, start: tag.start });
  for (const { name, start, value } of tag.attributes) {
    // With no value, `:title` is short for `:title="title"`.
    if (directive.test(name)) layout.expressions.push(value ?? { start, end: start + name.length });
  }
}

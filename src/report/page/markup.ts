// Builds HTML in which all text is escaped.

import { escapeControls } from '../plain-text.js';

/** HTML that is safe as it stands. Any plain string is text, and is escaped wherever it goes. */
export class Html {
  constructor(readonly html: string) {}
}

export type Content = Html | string | number | false | undefined | Content[];
type Attributes = Record<string, string | number | boolean | undefined>;

const empty = new Set(['input', 'link', 'meta']);

/** `selector` is the element's name and classes: `p.note.quiet`. */
export function tag(selector: string, attributes: Attributes, ...content: Content[]): Html {
  const [name = '', ...classes] = selector.split('.');
  const written = Object.entries<Attributes[string]>({ class: classes.join(' ') || undefined, ...attributes })
    .filter(([, value]) => value !== undefined && value !== false)
    .map(([key, value]) => (value === true ? ` ${key}` : ` ${key}="${escaped(String(value))}"`))
    .join('');
  return new Html(`<${name}${written}>${empty.has(name) ? '' : `${renderContent(content)}</${name}>`}`);
}

/** With no `<` in it, nothing can end the element or begin a comment. */
export function dataBlock(id: string, data: unknown): Html {
  const json = escapeControls(JSON.stringify(data)).replaceAll('<', '\\u003c');
  return tag('script', { type: 'application/json', id }, new Html(json));
}

function renderContent(content: Content): string {
  if (content instanceof Html) return content.html;
  if (Array.isArray(content)) return content.map(renderContent).join('');
  return content === false || content === undefined ? '' : escaped(String(content));
}

function escaped(text: string): string {
  return escapeControls(text).replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

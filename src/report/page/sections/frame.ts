// The elements that all sections are built from.

import { type Content, type Html, tag } from '../markup.js';

export function section(id: string, title: string, aside: Content, ...content: Content[]): Html {
  const heading = tag('h2', { id: `${id}-title` }, title);
  return tag(
    'section',
    { id, 'aria-labelledby': `${id}-title` },
    tag('header.section-head', {}, heading, aside && tag('p', {}, aside)),
    content,
  );
}

/** Why a section is empty, and what would fill it. */
export function emptyState(title: string, remedy: string): Html {
  return tag('div.panel.empty', {}, tag('strong', {}, title), tag('p', {}, withCode(remedy)));
}

/** For Ghost's own sentences, which put a command between backticks. */
export function withCode(sentence: string): Content {
  return sentence.split('`').map((part, at) => (at % 2 ? tag('code', {}, part) : part));
}

export function folded(title: string, ...content: Content[]): Html {
  return tag('details.folded', {}, tag('summary', {}, title), content);
}

/** The first column names a row, and the rest are figures. */
export function table(head: string[], rows: Content[][]): Html {
  const tableRow = (name: string, cells: Content[]) =>
    tag(
      'tr',
      {},
      cells.map((cell, at) => tag(at ? `${name}.number` : name, {}, cell)),
    );
  const body = rows.map((cells) => tableRow('td', cells));
  return tag('table', {}, tag('thead', {}, tableRow('th', head)), tag('tbody', {}, body));
}

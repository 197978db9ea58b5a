// A finding's source, drawn as a diff.

import { diffWordsWithSpace } from 'diff';
import { type Content, type Html, tag } from '../markup.js';
import { several } from '../numbers.js';
import type { Excerpt, ExcerptRow } from '../page.js';

const captions: Record<Excerpt['since'], string> = {
  edited: 'Changes since the last good version',
  new: 'Source, which the last good version does not have',
  removed: 'The last good version, since removed',
  unreadable: 'The last good version, since Ghost cannot read the file as it is now',
  unknown: 'Source, with no known edit',
};

const mostEdits = 12;

/** `line` is that of the finding. */
export function excerptFigure({ since, rows }: Excerpt, line: number): Html {
  const lines = rows.map((row, at) => {
    if ('folded' in row) return tag('div.row.fold', {}, `⋯ ${several(row.folded, 'line')}`);
    const sign = diffSign(row);
    const name = { '−': 'del', '+': 'ins', '': 'div' }[sign];
    return tag(
      `${name}.row${!sign && row.now === line && since !== 'edited' ? '.blamed' : ''}`,
      {},
      tag('span.line', {}, row.now ?? row.before),
      tag('span.sign', {}, sign),
      tag('code', {}, withEditsMarked(row.text, findCounterpart(rows, at))),
    );
  });
  return tag('figure', {}, tag('figcaption', {}, captions[since]), tag('div.source', {}, lines));
}

function diffSign(row: ExcerptRow | undefined): '−' | '+' | '' {
  if (!row || 'folded' in row) return '';
  if (row.now === undefined) return '−';
  return row.before === undefined ? '+' : '';
}

/** Where one line took the place of one other, that other. */
function findCounterpart(rows: ExcerptRow[], at: number): string | undefined {
  const first = diffSign(rows[at]) === '−' ? at : at - 1;
  const signs = [-1, 0, 1, 2].map((step) => diffSign(rows[first + step])).join();
  const other = rows[first === at ? at + 1 : first];
  return signs === ',−,+,' && other && 'text' in other ? other.text : undefined;
}

function withEditsMarked(text: string, other: string | undefined): Content {
  if (other === undefined) return text;
  const parts = diffWordsWithSpace(other, text, { maxEditLength: mostEdits });
  const own = parts?.filter(({ removed }) => !removed);
  return own?.map(({ added, value }) => (added ? tag('mark', {}, value) : value)) ?? text;
}

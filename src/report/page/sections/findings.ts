// The section of findings, with a card for each that shows its source as a diff.

import { diffWordsWithSpace } from 'diff';
import type { Verdict } from '../../../contracts/finding.js';
import { listFirstFew } from '../../for-agents.js';
import { looks } from '../../render-finding.js';
import { entryFragment } from '../atlas.js';
import { type Content, type Html, tag } from '../markup.js';
import { several } from '../numbers.js';
import type { Excerpt, ExcerptRow, Page, ShownFinding } from '../page.js';
import { emptyState, folded, section, withCode } from './frame.js';

const mostUnfolded = 3;
const mostUnchecked = 50;

const captions: Record<Excerpt['since'], string> = {
  edited: 'Changes since the last good version',
  new: 'Source, which the last good version does not have',
  removed: 'The last good version, since removed',
  unreadable: 'The last good version, since Ghost cannot read the file as it is now',
  unknown: 'Source, with no known edit',
};

const mostEdits = 12;

export function findingsSection({ findings, verdicts, unchecked = [], atlas }: Page): Html {
  const leftOut = listFirstFew(unchecked, mostUnchecked, String).map((line) => tag('p', {}, withCode(line)));
  if (verdicts.length === 0) {
    const title = `${unchecked.length === 0 ? '✓ ' : ''}No open findings`;
    const empty = emptyState(title, 'What `ghost check`, `generate` or `watch` finds is listed here.');
    return section('findings', 'Findings', undefined, empty, leftOut);
  }
  const blamed = atlas.entries.filter(({ verdict }) => verdict);
  const linked = new Set(blamed.map(({ file, name }) => `${atlas.files[file]?.path}#${name}`));
  const cards = findings.map((finding, at) =>
    findingCard(finding, {
      isOpen: at < mostUnfolded,
      isInGraph: atlas.links !== undefined && linked.has(`${finding.file}#${finding.symbol}`),
    }),
  );
  const more = verdicts.length - findings.length;
  return section(
    'findings',
    'Findings',
    verdicts.length > 1 && 'Gravest first',
    cards,
    more > 0 &&
      tag('p.quiet', {}, withCode(`And ${several(more, 'more finding')}. \`ghost findings\` lists all.`)),
    leftOut,
  );
}

const mostUnfoldedLines = 6;

export function badge(verdict: Verdict, words: string = verdict): Html {
  const mark = tag('span', { 'aria-hidden': 'true' }, looks[verdict].mark);
  return tag('span.badge', { 'data-verdict': verdict }, mark, ` ${words}`);
}

function findingCard(finding: ShownFinding, view: { isOpen: boolean; isInGraph: boolean }): Html {
  const { id, verdict, file, symbol, line, summary, source, reproduction } = finding;
  const place = line > 0 ? `${file}:${line}` : file;
  const head = tag(
    'summary',
    {},
    badge(verdict),
    tag('h3', {}, symbol || place || `Finding ${id}`),
    symbol && tag('span.place', {}, place),
    tag('span.gist', {}, summary),
  );
  const account = [beforeAndNow(finding), evidence(finding)];
  const code = [source && excerptFigure(source, line), reproduction && reproductionFigure(reproduction)];
  const columns = [account, code].filter((parts) => parts.flat().some(Boolean));
  return tag(
    'details.panel.finding',
    { id: `finding-${id}`, open: view.isOpen },
    head,
    columns.length > 0 &&
      tag(
        'div.finding-body',
        {},
        columns.map((parts) => tag('div', {}, parts)),
      ),
    tag(
      'footer',
      {},
      remedies(finding),
      view.isInGraph && tag('a.scripted', { href: entryFragment(file, symbol) }, 'Callers and tests'),
    ),
  );
}

function reproductionFigure(code: string): Html {
  const lines = code.split('\n').length;
  return lines > mostUnfoldedLines
    ? folded(`Reproduction, ${several(lines, 'line')}`, tag('pre', {}, code))
    : tag('figure', {}, tag('figcaption', {}, 'Reproduction'), tag('pre', {}, code));
}

function evidence({ evidence, tests }: ShownFinding): Content[] {
  const list = (items: Content[]) =>
    tag(
      'ul.evidence',
      {},
      items.map((item) => tag('li', {}, item)),
    );
  const named = tests.map(({ testFile, name, basis, held }) => [
    tag('code', {}, name || 'The whole file'),
    tag(
      'span.place',
      {},
      `${testFile} · ${basis ? `Ghost's, ${basis}` : 'yours'}${held ? ', not in the suite' : ''}`,
    ),
  ]);
  return [
    evidence.length > 0 && tag('div', {}, tag('h4', {}, 'Evidence'), list(evidence)),
    tests.length > 0 && folded(several(tests.length, 'failing test'), list(named)),
  ];
}

function remedies({ id, verdict }: ShownFinding): Content {
  // A shard's results are anyone's text, and a command is pasted into a shell.
  const command = (when: string, verb: string) =>
    /^\w+$/.test(id) &&
    tag('p', {}, `${when} `, tag('span.unbroken', {}, tag('code.command', {}, `ghost ${verb} ${id}`)));
  return [
    verdict === 'bug' && tag('p', {}, 'Fix the code, or what it contradicts, and this closes by itself.'),
    verdict === 'changed' && command('If the change is meant', 'accept'),
    command('To silence it for good', 'dismiss'),
  ];
}

type Rows = Partial<Record<'Input' | 'Test' | 'Stated' | 'Before' | 'Now', string>>;

function beforeAndNow(finding: ShownFinding): Content[] {
  const { verdict, summary, change, detail } = finding;
  const rows = change
    ? { Input: change.input, Before: change.before, Now: change.now }
    : rowsInWords(finding);
  const drawn = Object.entries(rows ?? {}).map(
    ([name, value]) =>
      value !== undefined && tag(`div.${name.toLowerCase()}`, {}, tag('dt', {}, name), tag('dd', {}, value)),
  );
  return [
    change && verdict !== 'changed' && tag('p', {}, summary),
    rows && tag('div', {}, tag('h4', {}, 'Behaviour'), tag('dl.change', {}, drawn)),
    detail && (change || !rows?.Before) && tag('p', {}, detail),
  ];
}

/** Of a bug the judge keeps sentences, not values. One that could be parted in two ways stays whole. */
function rowsInWords({ summary, detail = '' }: ShownFinding): Rows | undefined {
  const [, before] = /^It (.+) before this change\.$/.exec(detail) ?? [];
  const [happened = '', stated, ...others] = summary.split(', but its example says ');
  const [cause, effect, ...more] = happened.split(
    / (?=returned |raised |fails: |did not finish$|ended the process: )/,
  );
  if (!effect || others.length + more.length > 0)
    return before ? { Before: before, Now: summary } : undefined;
  if (!before && !stated) return undefined;
  return {
    [effect.startsWith('fails: ') ? 'Test' : 'Input']: cause,
    Stated: stated,
    Before: before,
    Now: effect,
  };
}

/** `line` is that of the finding. */
function excerptFigure({ since, rows }: Excerpt, line: number): Html {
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

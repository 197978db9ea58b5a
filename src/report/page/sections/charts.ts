// The two sections with a chart: coverage over time, and tokens spent.

import type { HistoryEntry } from '../../../coverage/history.js';
import { describeTrend, formatPercent } from '../../render-gaps.js';
import { localTime } from '../../terminal-style.js';
import { type Content, type Html, tag } from '../markup.js';
import { figure, several } from '../numbers.js';
import type { Page } from '../page.js';
import { emptyState, folded, section, table } from './frame.js';

const mostListed = 30;

export function trendSection({ trend }: Page): Html {
  const { entries } = trend;
  const [first] = entries;
  const last = entries.at(-1);
  if (!first || !last || first === last)
    return section(
      'trend',
      'Coverage trend',
      undefined,
      emptyState(
        'No trend yet',
        'Each `ghost scan` or `ghost report` of changed code adds a point. In CI, keep the file of `--history`.',
      ),
    );
  const percents = entries.map(({ percent }) => percent);
  const low = Math.min(90, 10 * Math.floor(Math.min(...percents) / 10));
  const high = Math.max(low + 10, 10 * Math.ceil(Math.max(...percents) / 10));
  const points = entries.map((entry, at) => ({
    entry,
    x: at / (entries.length - 1),
    y: (high - entry.percent) / (high - low),
  }));
  const path = points.map(({ x, y }) => `${x.toFixed(4)},${y.toFixed(4)}`).join(' ');
  const drawn = chart(
    {
      label: `Coverage went from ${formatPercent(first)} to ${formatPercent(last)} over ${several(entries.length, 'run')}.`,
      levels: [`${high}%`, `${(high + low) / 2}%`, `${low}%`],
      ends: [formatTime(first), formatTime(last)],
    },
    tag('svg', { viewBox: '0 0 1 1', preserveAspectRatio: 'none' }, tag('polyline', { points: path })),
    points
      .slice(entries.length > mostListed ? -1 : 0)
      .map(({ entry, x, y }) =>
        tag(
          'circle',
          { cx: along(x), cy: along(y), r: 3.5 },
          tag('title', {}, `${formatPercent(entry)}, ${formatTime(entry)}`),
        ),
      ),
  );
  const rows = entries
    .slice(-mostListed)
    .reverse()
    .map((entry) => [
      [formatTime(entry), entry.commit && [' · ', tag('code', {}, entry.commit.slice(0, 7))]],
      `${figure(entry.covered)} of ${figure(entry.total)}`,
      formatPercent(entry),
    ]);
  const lead = [`${formatPercent(last)} now.`, describeTrend(trend)].filter(Boolean).join(' ');
  return section(
    'trend',
    'Coverage trend',
    several(entries.length, 'run'),
    tag(
      'div.panel.padded',
      {},
      tag('p', {}, lead),
      drawn,
      folded(`The last ${rows.length} runs as a table`, table(['Run', 'Covered', 'Share'], rows)),
    ),
  );
}

/** People edit and merge a history that they commit, so it may hold any text. */
function formatTime({ at }: HistoryEntry): string {
  return Number.isNaN(Date.parse(at)) ? at : localTime(at).slice(0, 16);
}

const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumFractionDigits: 1 });

export function totalTokens({ shards, tokens }: Page): number {
  return shards?.tokens ?? tokens.days.reduce((sum, day) => sum + day.tokens, 0);
}

export function tokensSection(page: Page): Html {
  const { shards, coverage, tokens } = page;
  const framed = (content: Html, aside?: string) => section('tokens', 'Tokens', aside, content);
  if (shards)
    return framed(
      emptyState(
        `${several(shards.tokens, 'token')} for ${several(shards.kept, 'new test')}`,
        `Coverage was ${formatPercent(shards.before)} before them, and is ${formatPercent(coverage)}.`,
      ),
    );
  if (totalTokens(page) === 0)
    return framed(
      emptyState(
        `None in the last ${tokens.days.length} days`,
        'Only a model spends tokens. The built-in generator needs none.',
      ),
    );
  return framed(byDay(tokens), `The last ${tokens.days.length} days`);
}

function byDay({ days, dailyLimit }: Page['tokens']): Html {
  const most = Math.max(...days.map(({ tokens }) => tokens));
  const step = 2 * 10 ** Math.floor(Math.log10(Math.max(1, most / 2)));
  const top = step * Math.ceil(most / step);
  const bars = days.map(({ day, tokens }, at) =>
    tag(
      'rect',
      {
        x: along((at + 0.15) / days.length),
        width: along(0.7 / days.length),
        y: along(1 - tokens / top),
        height: along(tokens / top),
      },
      tag('title', {}, `${figure(tokens)}, ${day}`),
    ),
  );
  const drawn = chart(
    {
      label: `Tokens by day. The most was ${figure(most)}.`,
      levels: [compact.format(top), compact.format(top / 2), '0'],
      ends: [days[0]?.day ?? '', days.at(-1)?.day ?? ''],
    },
    bars,
  );
  const rows = days
    .filter(({ tokens }) => tokens > 0)
    .map(({ day, tokens }) => [day, figure(tokens)])
    .reverse();
  const limit = dailyLimit ? `, of a daily limit of ${figure(dailyLimit)}` : '';
  return tag(
    'div.panel.padded',
    {},
    tag('p', {}, `${figure(days.at(-1)?.tokens ?? 0)} today${limit}.`),
    drawn,
    folded('The days as a table', table(['Day', 'Tokens'], rows)),
  );
}

export interface Chart {
  /** What it shows, for one who cannot see it. */
  label: string;
  /** At the top, the middle and the bottom. */
  levels: [string, string, string];
  /** Under its left and right ends. */
  ends: [string, string];
}

/** Marks are placed in percent, so that a chart takes any width and its text keeps its size. */
export const along = (share: number): string => `${(100 * share).toFixed(2)}%`;

function chart({ label, levels, ends }: Chart, ...marks: Content[]): Html {
  const rules = [0, 0.5, 1].map((at) =>
    tag('line.rule', { x1: 0, x2: '100%', y1: along(at), y2: along(at) }),
  );
  const spans = (texts: string[]) => texts.map((text) => tag('span', {}, text));
  return tag(
    'div.chart',
    { role: 'img', 'aria-label': label },
    tag('div.levels', {}, spans(levels)),
    tag('svg', {}, rules, marks),
    tag('div.ends', {}, spans(ends)),
  );
}

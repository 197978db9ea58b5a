// The section of coverage over time.

import type { Entry } from '../../../coverage/history.js';
import { localTime } from '../../layout.js';
import { describeTrend, formatPercent } from '../../render-gaps.js';
import { type Html, tag } from '../markup.js';
import { figure, several } from '../numbers.js';
import type { Page } from '../page.js';
import { along, chart } from './chart.js';
import { emptyState, folded, section, table } from './frame.js';

const mostListed = 30;

export function trendSection({ trend }: Page): Html {
  const { entries } = trend;
  const [first, last] = [entries[0], entries.at(-1)];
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
function formatTime({ at }: Entry): string {
  return Number.isNaN(Date.parse(at)) ? at : localTime(at).slice(0, 16);
}

// The section of tokens spent.

import { formatPercent } from '../../render-gaps.js';
import { type Html, tag } from '../markup.js';
import { figure, several } from '../numbers.js';
import type { Page } from '../page.js';
import { along, chart } from './chart.js';
import { emptyState, folded, section, table } from './frame.js';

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

// The top of the page: its navigation and its four figures.

import { groupBy } from '../../../project/collections.js';
import { formatPercent } from '../../render-gaps.js';
import { localTime } from '../../terminal-style.js';
import { type Content, type Html, tag } from '../markup.js';
import { figure, several } from '../numbers.js';
import type { Page } from '../page.js';
import { totalTokens } from './charts.js';
import { badge } from './findings.js';

export function headline(page: Page): Html {
  const commit = page.trend.entries.at(-1)?.commit?.slice(0, 7);
  const made = tag('time', { datetime: page.madeAt }, localTime(page.madeAt).slice(0, 16));
  return tag(
    'div.headline',
    {},
    tag('h1', {}, page.name),
    tag('p.quiet', {}, made, commit && [' · ', tag('code', {}, commit)], page.shards && ' · from shards'),
    tag('dl.panel.figures', {}, findings(page), coverage(page), gaps(page), tokens(page)),
  );
}

function findings({ verdicts, unchecked = [] }: Page): Html {
  const kinds = [...groupBy(verdicts, (verdict) => verdict)].map(([verdict, { length }]) => [
    badge(verdict, verdict === 'bug' ? several(length, 'bug') : `${figure(length)} ${verdict}`),
    ' ',
  ]);
  const otherwise = unchecked.length > 0 ? 'Some changes are unchecked' : 'Nothing to look at';
  return stat('Open findings', figure(verdicts.length), kinds.length > 0 ? kinds : otherwise);
}

function coverage({ coverage, trend: { previous, drop }, atlas }: Page): Html {
  if (coverage.total === 0) return stat('Coverage', '–', 'Nothing to cover');
  const move =
    previous && drop !== 0 && `${drop > 0 ? '▼ down' : '▲ up'} ${several(Math.abs(drop), 'point')}`;
  return stat(
    coverage.measure === 'graph' ? 'Coverage, guessed' : 'Coverage',
    [formatPercent(coverage), move && [' ', tag('small', {}, move)]],
    `${figure(coverage.covered)} of ${figure(coverage.total)} ${atlas.unit}`,
  );
}

function gaps({ atlas }: Page): Html {
  const measured = atlas.entries.flatMap(({ coverage }) => coverage ?? []);
  const untested = measured.filter(({ total, missed }) => missed.length === total).length;
  const partial = measured.filter(({ missed }) => missed.length > 0).length - untested;
  return stat(
    'Untested symbols',
    [figure(untested), ' ', tag('small', {}, `of ${figure(measured.length)}`)],
    `${partial > 0 ? figure(partial) : 'None'} partly tested`,
  );
}

function tokens(page: Page): Html {
  const span = page.shards ? 'by all shards' : `in the last ${page.tokens.days.length} days`;
  return stat('Tokens spent', figure(totalTokens(page)), span);
}

function stat(name: string, value: Content, note: Content): Html {
  return tag('div', {}, tag('dt', {}, name), tag('dd.value', {}, value), tag('dd.quiet', {}, note));
}

export function masthead(): Html {
  const links = ['Findings', 'Coverage', 'Graph', 'Trend', 'Tokens'].map((title) =>
    tag('a', { href: `#${title.toLowerCase()}` }, title),
  );
  // The style sheet reads these, so the switch needs no script.
  const themes = ['System', 'Light', 'Dark'].map((title, at) =>
    tag(
      'label',
      {},
      tag('input', { type: 'radio', name: 'theme', value: title.toLowerCase(), checked: at === 0 }),
      title,
    ),
  );
  return tag(
    'header.masthead',
    {},
    tag('span.brand', {}, 'Ghost'),
    tag('nav', { 'aria-label': 'Sections' }, links),
    tag('div.switch', { role: 'radiogroup', 'aria-label': 'Theme' }, themes),
  );
}

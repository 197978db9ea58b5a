// The text of coverage, its trend and its gaps.

import type { Totals } from '../contracts/events.js';
import type { Trend } from '../coverage/history.js';
import type { CoverageGap } from '../coverage/risk.js';
import { describeMeasure, type FileSurvey, sumCoverage } from '../coverage/survey.js';
import { counted } from '../project/wording.js';
import { plainLine } from './plain-text.js';
import { displayWidth, type Style } from './terminal-style.js';

export const formatPercent = ({ percent }: Totals): string => `${Math.floor(10 * percent + 1e-6) / 10}%`;

export function describeCoverage(files: FileSurvey[]): string {
  const totals = sumCoverage(files);
  const measure = describeMeasure(files);
  const unit = measure.includes('report') ? 'lines and branches' : 'branches';
  return `${formatPercent(totals)} of ${totals.total} ${unit} are ${measure === 'graph' ? 'in reach of a test' : 'covered'}.`;
}

export function describeTrend({ previous, drop }: Trend): string | undefined {
  if (!previous) return undefined;
  const since = previous.commit ? `at ${previous.commit.slice(0, 7)}` : `on ${previous.at.slice(0, 10)}`;
  const way = drop > 0 ? 'down' : 'up';
  const move = drop === 0 ? 'the same as' : `${way} ${counted(Math.abs(drop), 'point')} from`;
  return `That is ${move} ${formatPercent(previous)} ${since}.`;
}

/** What makes it risky, besides what is missed. */
export function describeRisk({ callers, churn, sensitive }: CoverageGap): string {
  return [
    callers > 0 && counted(callers, 'caller'),
    churn > 1 && counted(churn, 'commit'),
    sensitive && `"${sensitive}"`,
  ]
    .filter(Boolean)
    .join(', ');
}

export function renderGaps(gaps: CoverageGap[], style: Style): string {
  const rows = gaps.map((gap) => [
    String(Math.round(gap.risk)),
    `${gap.missed.length}/${gap.total}`,
    gap.state,
    gap.name,
    `${gap.file}:${gap.line}`,
    describeRisk(gap),
  ]);
  return renderTable(['risk', 'missed', '', 'symbol', '', ''], rows, style);
}

/** Columns of numbers are set to the right. */
export function renderTable(head: string[], rows: string[][], { paint }: Style): string {
  const cells = [head, ...rows].map((row) => row.map(plainLine));
  const widths = head.map((_, column) =>
    cells.reduce((most, row) => Math.max(most, displayWidth(row[column] ?? '')), 0),
  );
  const isNumeric = head.map((_, column) => rows.every((row) => /^[\d/,.%]+$/.test(row[column] ?? '')));
  const lines = cells.map((row) =>
    row
      .map((cell, column) => {
        const padding = ' '.repeat(Math.max(0, Math.min(widths[column] ?? 0, 44) - displayWidth(cell)));
        return isNumeric[column] ? padding + cell : cell + padding;
      })
      .join('  ')
      .trimEnd(),
  );
  return lines.map((line, at) => (at === 0 ? paint('dim', line) : line)).join('\n');
}

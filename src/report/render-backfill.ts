// The text of `ghost generate --all`, `--dry-run` and `--review`.

import type { EstimateEvent, ReviewEvent, SummaryEvent } from '../contracts/events.js';
import { counted } from '../project/wording.js';
import { plainLine, plainText } from './plain-text.js';
import { formatPercent, renderTable } from './render-gaps.js';
import type { Style } from './terminal-style.js';

const shownFiles = 15;
const grouped = (count: number): string => count.toLocaleString('en');

export function renderSummary(event: SummaryEvent, { paint }: Style): string {
  const { files, left, stopped, kept, held, before, after, tokens, findings, bugs, results, ms } = event;
  const causes = {
    target: 'the target is reached',
    limit: 'the limit is reached',
    budget: "today's token budget is spent",
  };
  const coverage = `${formatPercent(before)} → ${formatPercent(after)} of ${grouped(after.total)} branches`;
  const tests = held > 0 ? `${held} held for \`ghost accept\`` : `${kept} kept`;
  const open = `${findings} open, ${counted(bugs, 'bug')} among them: ghost findings`;
  const rows = [
    ['Coverage', held > 0 ? `${coverage}, once accepted` : coverage],
    ['Tests', `${tests}, from ${counted(files, 'file')} in ${Math.round(ms / 1000)} s`],
    ['Tokens', grouped(tokens)],
    ['Findings', findings === 0 ? 'none' : open],
  ];
  const rest = left > 0 ? `, with ${counted(left, 'file')} left for the next run` : '';
  if (stopped) rows.push(['Stopped', causes[stopped] + rest]);
  if (results) rows.push(['Results', plainLine(results)]);
  return `\n${rows.map(([label = '', text]) => `${paint('dim', label.padEnd(10))}${text}`).join('\n')}`;
}

export function renderEstimate(
  { provider, coverage, plan, calls, tokens, mostTokens, budget }: EstimateEvent,
  style: Style,
): string {
  if (plan.length === 0)
    return `Coverage is ${formatPercent(coverage)}, and there is nothing to write.${coverage.percent < 100 ? ' --force tries again what was tried or discarded before.' : ''}`;
  const rows = plan
    .slice(0, shownFiles)
    .map((one) => [one.file, ...[one.symbols, one.calls, one.tokens].map(grouped)]);
  const symbols = plan.reduce((sum, one) => sum + one.symbols, 0);
  const cost = `about ${counted(calls, 'call')} and ${grouped(tokens)} tokens; if every test needed every vote and heal, ${grouped(mostTokens)}`;
  const lines = [renderTable(['file', 'symbols', 'calls', 'tokens'], rows, style)];
  if (plan.length > shownFiles) lines.push(`… and ${counted(plan.length - shownFiles, 'more file')}`);
  lines.push(
    `\nCoverage is ${formatPercent(coverage)}. Ghost would work on ${counted(symbols, 'symbol')} in ${counted(plan.length, 'file')}.`,
  );
  if (provider === 'builtin') {
    lines.push(`The built-in generator takes no calls and no tokens. A model would take ${cost}.`);
  } else {
    lines.push(`With ${provider} that takes ${cost}.`);
    if (budget !== undefined)
      lines.push(`It stops when the ${grouped(budget)} tokens left of today's budget are spent.`);
  }
  return [...lines, 'Nothing was written or sent.'].join('\n');
}

/** What stands before a diff is no part of it, so the whole can be piped to `git apply`. */
export function renderReview({ file, tests, diff }: ReviewEvent, { paint }: Style): string {
  const worth = ({ adds, basis }: ReviewEvent['tests'][number]) =>
    [
      adds?.branches && `+${adds.branches} branch${adds.branches === 1 ? '' : 'es'}`,
      adds?.mutants && `+${counted(adds.mutants, 'mutant')} killed`,
    ]
      .filter(Boolean)
      .join(', ') || (basis === 'stated' ? 'a documented example' : 'a new check');
  const coloured = (line: string) => {
    if (/^(\+\+\+|---|@@) /.test(line)) return paint('dim', line);
    if (line.startsWith('+')) return paint('green', line);
    return line.startsWith('-') ? paint('red', line) : line;
  };
  return [
    `\n${paint('bold', plainLine(file))}: ${counted(tests.length, 'test')} for review`,
    ...tests.map(
      (test) => `  ${paint('dim', test.id)}  ${plainLine(test.name)}  ${paint('dim', worth(test))}`,
    ),
    '',
    ...plainText(diff).replace(/\n$/, '').split('\n').map(coloured),
  ].join('\n');
}

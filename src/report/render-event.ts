// The text of each event, for the terminal and for `ghost logs`.

import type { EstimateEvent, EventOf, GhostEvent, ReviewEvent, SummaryEvent } from '../contracts/events.js';
import { groupBy } from '../project/collections.js';
import { counted } from '../project/wording.js';
import { plainLine, plainText } from './plain-text.js';
import { renderFindingBriefly } from './render-finding.js';
import { formatPercent, renderTable } from './render-gaps.js';
import { renderSkipped } from './render-skipped.js';
import { renderUnchecked } from './render-unchecked.js';
import type { Style } from './terminal-style.js';

const mostAlike = 3;

const shownFiles = 15;
const grouped = (count: number): string => count.toLocaleString('en');

/** The words for an event, or nothing for one that has none. */
export function renderEvent(event: GhostEvent, style: Style): string | undefined {
  const { paint } = style;
  switch (event.type) {
    case 'ready':
      return `Watching ${counted(event.files, 'file')}, ${counted(event.symbols, 'symbol')}.`;
    case 'checked':
      return renderChecked(event, style);
    case 'selected':
      return renderSelected(event, style);
    case 'tests':
      return renderTests(event, style);
    case 'summary':
      return renderSummary(event, style);
    case 'estimate':
      return renderEstimate(event, style);
    case 'review':
      return renderReview(event, style);
    case 'finding':
      return renderFindingBriefly(event, style);
    case 'resolved': {
      const subject = [event.file, event.symbol].filter(Boolean).map(plainLine).join('  ');
      // A finding that gives way to another is no good news.
      const how = event.how === 'replaced' ? paint('dim', '· replaced') : paint('green', `✓ ${event.how}`);
      return `${how}  ${subject}  ${paint('dim', plainLine(event.id))}`;
    }
    case 'skipped':
      return renderSkipped([event], style).join('\n');
    case 'unchecked':
      return renderUnchecked([event], style).join('\n');
    case 'error':
    case 'notice':
      return plainText(event.message);
    case 'debug':
      return paint('dim', `  ${plainText(event.message)}`);
    case 'idle':
    case 'ran':
    case 'progress':
      return undefined;
  }
}

/** Where a package's entry point loads all of it, each of its files has the same tests, and one line will do. */
export function renderCounts(events: EventOf<'checked'>[], style: Style): string[] {
  const countsKey = ({
    passed,
    failed,
    dismissed,
    unimported,
    partial,
    unchecked,
    findings,
  }: EventOf<'checked'>) =>
    `${passed} ${failed} ${dismissed} ${unimported} ${partial} ${unchecked} ${findings}`;
  const groups = groupBy(events, countsKey);
  return events.flatMap((event) => {
    const alike = groups.get(countsKey(event)) ?? [];
    if (alike.length <= mostAlike) return renderChecked(event, style);
    return event === alike[0] ? renderChecked(event, style, alike.length - 1) : [];
  });
}

function renderChecked(
  { file, passed, failed, dismissed = 0, unimported, partial, unchecked, findings, ms }: EventOf<'checked'>,
  { paint }: Style,
  others = 0,
): string {
  const files = `${plainLine(file)}${others > 0 ? ` and ${others} more files` : ''}`;
  if (passed + failed + dismissed === 0) return paint('dim', `· ${files}  no tests to run`);
  if (failed === 0 && unimported)
    return paint('dim', `· ${files}  no test imports it; ${passed} passed in its package  ${duration(ms)}`);
  if (failed === 0 && partial)
    return `${paint('yellow', '!')} ${files}  ${passed} passed, and some did not run  ${paint('dim', duration(ms))}`;
  const doubts = [
    findings && counted(findings, 'finding'),
    unchecked && `${counted(unchecked, 'symbol')} unchecked`,
  ].filter(Boolean);
  if (failed === 0 && doubts.length > 0)
    return `${paint('yellow', '!')} ${files}  ${passed} passed, ${doubts.join(', ')}  ${paint('dim', duration(ms))}`;
  const mark = failed > 0 ? paint('red', '✗') : paint('green', '✓');
  const counts = `${others > 0 ? 'each ' : ''}${tally({ passed, failed, dismissed })}`;
  return `${mark} ${files}  ${counts}  ${paint('dim', duration(ms))}`;
}

function renderSelected({ file, whole, tests }: EventOf<'selected'>, { paint }: Style): string {
  const count = counted(tests.length, 'test');
  if (whole)
    return `${plainLine(file)}  ${paint('dim', tests.length > 0 ? `the whole file, ${count}` : 'the whole file')}`;
  return [`${plainLine(file)}  ${paint('dim', count)}`, ...tests.map((name) => `  ${plainLine(name)}`)].join(
    '\n',
  );
}

function renderTests(event: EventOf<'tests'>, { paint }: Style): string {
  const { kept, held = 0, healed, dropped, removed, skipped = 0 } = event;
  const file = plainLine(event.file);
  if (kept + held + healed + removed === 0) {
    return paint('dim', `· ${file}  no new tests${dropped > 0 ? `, ${dropped} dropped` : ''}`);
  }
  const untested = skipped > 0 ? `, ${counted(skipped, 'symbol')} skipped` : '';
  const counts = tally({ kept, held, healed, dropped, removed }) + untested;
  const rest = paint('dim', `${plainLine(event.testFile)}  ${duration(event.ms)}`);
  return `${paint('green', '+')} ${file}  ${counts}  ${rest}`;
}

function tally(counts: Record<string, number>): string {
  return Object.entries(counts)
    .filter(([, count]) => count > 0)
    .map(([word, count]) => `${count} ${word}`)
    .join(', ');
}

function duration(ms: number): string {
  return ms < 100 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(1)} s`;
}

function renderSummary(event: SummaryEvent, { paint }: Style): string {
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
  if (event.skipped > 0) rows.splice(2, 0, ['Skipped', `${counted(event.skipped, 'symbol')} with no test`]);
  if (stopped) rows.push(['Stopped', causes[stopped] + rest]);
  if (results) rows.push(['Results', plainLine(results)]);
  return `\n${rows.map(([label = '', text]) => `${paint('dim', label.padEnd(10))}${text}`).join('\n')}`;
}

function renderEstimate(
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
function renderReview({ file, tests, diff }: ReviewEvent, { paint }: Style): string {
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

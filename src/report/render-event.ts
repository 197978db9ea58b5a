// The text of each event, for the terminal and for `ghost logs`.

import type { EventOf, GhostEvent } from '../contracts/events.js';
import { groupBy } from '../project/collections.js';
import { counted } from '../project/wording.js';
import { plainLine, plainText } from './plain-text.js';
import { renderEstimate, renderReview, renderSummary } from './render-backfill.js';
import { renderFindingBriefly } from './render-finding.js';
import type { Style } from './terminal-style.js';

const mostAlike = 3;

/** The words for an event, or nothing for one that has none. */
export function renderEvent(event: GhostEvent, style: Style): string | undefined {
  const { paint } = style;
  switch (event.type) {
    case 'ready':
      return `Watching ${counted(event.files, 'file')}, ${counted(event.symbols, 'symbol')}.`;
    case 'checked':
      return renderChecked(event, style);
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
      return paint(
        'dim',
        `· ${plainLine(event.file)}  skipped: ${plainText(event.reason).replaceAll('\n', '\n  ')}`,
      );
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
  const countsKey = ({ passed, failed, unimported, partial }: EventOf<'checked'>) =>
    `${passed} ${failed} ${unimported} ${partial}`;
  const groups = groupBy(events, countsKey);
  return events.flatMap((event) => {
    const alike = groups.get(countsKey(event)) ?? [];
    if (alike.length <= mostAlike) return renderChecked(event, style);
    return event === alike[0] ? renderChecked(event, style, alike.length - 1) : [];
  });
}

function renderChecked(
  { file, passed, failed, unimported, partial, ms }: EventOf<'checked'>,
  { paint }: Style,
  others = 0,
): string {
  const files = `${plainLine(file)}${others > 0 ? ` and ${others} more files` : ''}`;
  if (passed + failed === 0) return paint('dim', `· ${files}  no tests to run`);
  if (failed === 0 && unimported)
    return paint('dim', `· ${files}  no test imports it; ${passed} passed in its package  ${duration(ms)}`);
  if (failed === 0 && partial)
    return `${paint('yellow', '!')} ${files}  ${passed} passed, and some did not run  ${paint('dim', duration(ms))}`;
  const mark = failed > 0 ? paint('red', '✗') : paint('green', '✓');
  const counts = `${others > 0 ? 'each ' : ''}${tally({ passed, failed })}`;
  return `${mark} ${files}  ${counts}  ${paint('dim', duration(ms))}`;
}

function renderTests(event: EventOf<'tests'>, { paint }: Style): string {
  const { kept, held = 0, healed, dropped, removed } = event;
  const file = plainLine(event.file);
  if (kept + held + healed + removed === 0) {
    return paint('dim', `· ${file}  no new tests${dropped > 0 ? `, ${dropped} dropped` : ''}`);
  }
  const counts = tally({ kept, held, healed, dropped, removed });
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

// The Markdown digest of `ghost report`.

import type { UncheckedSymbol } from '../contracts/events.js';
import type { Trend } from '../coverage/history.js';
import { type CoverageGap, rankGaps } from '../coverage/risk.js';
import type { Merged, ShardResults } from '../coverage/shards.js';
import { type Survey, sumCoverage } from '../coverage/survey.js';
import { counted, shorten } from '../project/wording.js';
import { plainLine } from './plain-text.js';
import { describeCoverage, describeRisk, describeTrend, formatPercent } from './render-gaps.js';

export interface Digest {
  survey: Survey;
  trend: Trend;
  findings: ShardResults['findings'];
  unchecked?: UncheckedSymbol[];
  shards?: Pick<Merged, 'before' | 'kept' | 'tokens'>;
}

const shownMisses = 4;

/** At most `size` characters. Findings, unchecked symbols and pragmas each get a share, and the gaps the rest. */
export function renderMarkdown(
  { survey, trend, findings, unchecked = [], shards }: Omit<Digest, 'trend'> & { trend?: Trend },
  size: number,
): string {
  const lead = [
    describeCoverage(survey.files),
    shards &&
      `It was ${formatPercent(sumCoverage(shards.before))} before ${counted(shards.kept, 'new test')}, which took ${counted(shards.tokens, 'token')}.`,
    trend && describeTrend(trend),
    ...survey.notes.map((note) => prose(note.replaceAll('\n', ' '))),
  ];
  const head = `# Test coverage\n\n${shorten(lead.filter(Boolean).join(' '), 0.3 * size)}\n`;
  const found = findings.map(
    ({ verdict, file, symbol, summary }) =>
      `- **${prose(verdict)}** ${place(symbol, file)}: ${code(shorten(summary, 200))}`,
  );
  const pragmas = survey.files.flatMap(({ file, pragmas }) =>
    pragmas.map(({ symbol, text }) => `- ${place(symbol, file)}: ${code(text)}`),
  );
  const leftOut = unchecked.map(
    ({ file, symbol, reason }) =>
      `- ${place(symbol, file)}: ${code(shorten(reason.replaceAll('\n', ' '), 300))}`,
  );
  const first = section('Findings', found, 0.25 * size) + section('Unchecked', leftOut, 0.1 * size);
  const last = section('Left out by a pragma', [...new Set(pragmas)], 0.2 * size);
  const gaps = section(
    'Gaps, worst first',
    rankGaps(survey.files).map(gapItem),
    size - head.length - first.length - last.length,
  );
  return (head + first + gaps + last).trimEnd();
}

function gapItem(gap: CoverageGap): string {
  const { name, file, state, total, missed } = gap;
  const reasons = describeRisk(gap);
  const extent = state === 'untested' ? `untested, ${total} to cover` : `${missed.length} of ${total} missed`;
  const head = `- ${place(name, file)}: ${extent}${reasons && ` (${reasons})`}`;
  if (state === 'untested') return head;
  const texts = [...new Set(missed.map(({ text }) => text))];
  return `${head}: ${texts.slice(0, shownMisses).map(code).join(', ')}${texts.length > shownMisses ? ', …' : ''}`;
}

/** As many items as fit, and the number of the rest. */
function section(title: string, items: string[], room: number): string {
  if (items.length === 0) return '';
  const more = (shown: number) => (shown < items.length ? `- … and ${items.length - shown} more\n` : '');
  let text = `\n## ${title}\n\n`;
  let shown = 0;
  for (const item of items) {
    if (text.length + item.length + 1 + more(shown + 1).length > room) break;
    text += `${item}\n`;
    shown++;
  }
  return text + more(shown);
}

const place = (symbol: string, file: string): string =>
  symbol ? `${code(symbol)} in ${code(file)}` : code(file);

/** A span that nothing inside it can end. */
function code(text: string): string {
  const line = plainLine(text);
  const fence = '`'.repeat(
    (line.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0) + 1,
  );
  return fence.length > 1 ? `${fence} ${line} ${fence}` : `${fence}${line}${fence}`;
}

const prose = (text: string): string => plainLine(text).replace(/[\\`*_[\]<>&~|@]/g, '\\$&');

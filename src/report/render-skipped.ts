// The words for a file or a symbol that was passed over. Symbols of one file with one reason share a line.

import type { EventOf } from '../contracts/events.js';
import { groupBy } from '../project/collections.js';
import { shorten } from '../project/wording.js';
import { plainLine, plainText } from './plain-text.js';
import type { Style } from './terminal-style.js';

export function renderSkipped(events: EventOf<'skipped'>[], { paint }: Style): string[] {
  const groups = groupBy(events, ({ file, reason }) => `${file}\0${reason}`);
  return [...groups.values()].map((group) => {
    const { file, reason } = group[0] as EventOf<'skipped'>;
    const names = group.flatMap(({ symbol }) => (symbol ? shorten(symbol, 100) : [])).join(', ');
    const subject = [file, names].filter(Boolean).map(plainLine).join('  ');
    return paint('dim', `· ${subject}  skipped: ${plainText(reason).replaceAll('\n', '\n  ')}`);
  });
}

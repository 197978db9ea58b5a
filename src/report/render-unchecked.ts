// The words for changed symbols that a check left out. Those of one file with one reason are told together.

import type { UncheckedSymbol } from '../contracts/events.js';
import { groupBy } from '../project/collections.js';
import { shorten } from '../project/wording.js';
import { plainLine, plainText } from './plain-text.js';
import type { Style } from './terminal-style.js';

const mostNames = 5;

export function renderUnchecked(unchecked: UncheckedSymbol[], { paint }: Style): string[] {
  return groupAlike(unchecked).map(({ file, names, reason }) => {
    const subject = [file, names].filter(Boolean).join('  ');
    return `${paint('yellow', '?')} unchecked  ${subject}\n${paint('dim', plainText(reason).replace(/^/gm, '  '))}`;
  });
}

/** One line each, with no layout. */
export function describeUnchecked(unchecked: UncheckedSymbol[]): string[] {
  return groupAlike(unchecked).map(({ file, names, reason }) => {
    const subject = names ? `${names} in ${file}` : file;
    return `Unchecked: ${subject}. ${plainLine(shorten(reason, 600).replaceAll('\n', ' '))}`;
  });
}

function groupAlike(unchecked: UncheckedSymbol[]): { file: string; names: string; reason: string }[] {
  const groups = groupBy(unchecked, ({ file, reason }) => `${file}\0${reason}`);
  return [...groups.values()].map((group) => {
    const { file, reason } = group[0] as UncheckedSymbol;
    const names = group.slice(0, mostNames).map(({ symbol }) => plainLine(shorten(symbol, 100)));
    const rest = group.length > mostNames ? ` and ${group.length - mostNames} more` : '';
    return { file: plainLine(file), names: names.join(', ') + rest, reason };
  });
}

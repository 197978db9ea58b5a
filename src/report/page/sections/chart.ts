// The axes that the trend and the token chart share.

import { type Content, type Html, tag } from '../markup.js';

export interface Chart {
  /** What it shows, for one who cannot see it. */
  label: string;
  /** At the top, the middle and the bottom. */
  levels: [string, string, string];
  /** Under its left and right ends. */
  ends: [string, string];
}

/** Marks are placed in percent, so that a chart takes any width and its text keeps its size. */
export const along = (share: number): string => `${(100 * share).toFixed(2)}%`;

export function chart({ label, levels, ends }: Chart, ...marks: Content[]): Html {
  const rules = [0, 0.5, 1].map((at) =>
    tag('line.rule', { x1: 0, x2: '100%', y1: along(at), y2: along(at) }),
  );
  const spans = (texts: string[]) => texts.map((text) => tag('span', {}, text));
  return tag(
    'div.chart',
    { role: 'img', 'aria-label': label },
    tag('div.levels', {}, spans(levels)),
    tag('svg', {}, rules, marks),
    tag('div.ends', {}, spans(ends)),
  );
}

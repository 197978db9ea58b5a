// Colours, widths and wrapping for a terminal.

const colours = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 };
export type Colour = keyof typeof colours;

export interface Style {
  paint(colour: Colour, text: string): string;
  /** Missing when piped: lines are then never wrapped, so that they can be searched. */
  columns?: number;
}

export const plainStyle: Style = { paint: (_colour, text) => text };

/** Asked anew for each print, since a window can be resized. */
export function currentStyle(): Style {
  if (!isTerminal()) return plainStyle;
  const columns = process.stdout.columns || 80;
  if (process.env.NO_COLOR) return { ...plainStyle, columns };
  return { paint: (colour, text) => `\x1b[${colours[colour]}m${text}\x1b[0m`, columns };
}

export function isTerminal(): boolean {
  return Boolean(process.stdout.isTTY) && process.env.TERM !== 'dumb';
}

const wide = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\uff01-\uff60]/gu;

/** The columns that plain text takes, near enough to align by. */
export function displayWidth(text: string): number {
  return [...text.replace(/\p{Mn}/gu, '')].length + (text.match(wide)?.length ?? 0);
}

/** Breaks between words only: a path or a value stays whole, and can be copied. */
export function wrap(text: string, columns: number): string[] {
  return text.split('\n').flatMap((paragraph) => {
    const lines: string[] = [];
    let words: string[] = [];
    let used = 0;
    for (const word of paragraph.split(' ')) {
      if (used > 0 && word && used + displayWidth(word) > columns) {
        lines.push(words.join(' '));
        words = [];
        used = 0;
      }
      words.push(word);
      used += displayWidth(word) + 1;
    }
    return [...lines, words.join(' ')];
  });
}

/** `2026-03-14 09:26:53`, in the user's time zone. */
export function localTime(iso: string): string {
  const date = new Date(iso);
  const shifted = new Date(date.getTime() - date.getTimezoneOffset() * 60_000);
  return shifted.toISOString().slice(0, 19).replace('T', ' ');
}

// The terminal's colours and width.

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

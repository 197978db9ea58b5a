// What several commands print and ask.

import { printProblem } from '../report/print.js';
import { isTerminal } from '../report/terminal-style.js';
import type { CommonFlags } from './parse-arguments.js';

export function printNotices(notices: string[], flags: CommonFlags): void {
  for (const message of notices) printProblem(flags, { type: 'notice', message });
}

/** A label in a column of its own, with the text's further lines beside it too. */
export function labelled(label: string, text: string, width: number): string {
  return label.padEnd(width) + text.replaceAll('\n', `\n${' '.repeat(width)}`);
}

export function canAsk(flags: CommonFlags): boolean {
  return !flags.json && Boolean(process.stdin.isTTY) && isTerminal();
}

export async function confirm(message: string): Promise<boolean> {
  const prompts = await import('@clack/prompts');
  return (await prompts.confirm({ message })) === true;
}

import { isTerminal } from '../../report/style.js';
import type { CommonFlags } from '../parse-arguments.js';

export function canAsk(flags: CommonFlags): boolean {
  return !flags.json && Boolean(process.stdin.isTTY) && isTerminal();
}

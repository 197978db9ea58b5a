// Progress where the output is no terminal, as in CI: one line whenever there has been none for a while.

import type { EventOf } from '../contracts/events.js';
import { plainLine } from './plain-text.js';
import { printError } from './print.js';

const silenceMs = 30_000;

export class ProgressLines {
  private text = '';
  private timer?: NodeJS.Timeout;

  show({ message, done = 0, total }: EventOf<'progress'>): void {
    this.text = plainLine(total ? `${message}: ${done} of ${total}` : message);
    this.timer ??= setInterval(() => printError(`… ${this.text}`), silenceMs).unref();
  }

  stop(): void {
    clearInterval(this.timer);
    this.timer = undefined;
  }
}

// The progress line of a terminal.

import { plainLine } from './plain-text.js';
import { clearTransient, showTransient } from './print.js';
import { currentStyle } from './terminal-style.js';

const frames = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';
const frameMs = 100;
const barWidth = 16;
const firstSecondShown = 5;
/** Work that is over sooner shows nothing, so a quick save does not flicker. */
const delayMs = 300;

/** One line that says what is going on. */
export class Spinner {
  private text = '';
  private startedAt = 0;
  private drawnFrame = -1;
  private timer?: NodeJS.Timeout;

  show({ message, done, total }: { message: string; done?: number; total?: number }): void {
    this.text = plainLine(
      total ? `${drawBar((done ?? 0) / total)} ${done ?? 0}/${total}  ${message}` : message,
    );
    if (!this.timer) {
      this.startedAt = performance.now();
      this.timer = setInterval(() => this.draw(), frameMs).unref();
    }
    // Work that keeps the event loop busy never lets the timer fire.
    this.draw();
  }

  stop(): void {
    clearInterval(this.timer);
    this.timer = undefined;
    this.drawnFrame = -1;
    clearTransient();
  }

  private draw(): void {
    const frame = Math.floor((performance.now() - this.startedAt - delayMs) / frameMs);
    if (frame <= this.drawnFrame) return;
    this.drawnFrame = frame;
    const seconds = Math.floor((frame * frameMs) / 1000);
    const time = seconds >= firstSecondShown ? `  ${seconds} s` : '';
    showTransient(currentStyle().paint('dim', `${frames[frame % frames.length]} ${this.text}${time}`));
  }
}

function drawBar(share: number): string {
  return '━'.repeat(Math.round(barWidth * Math.min(share, 1))).padEnd(barWidth, '╌');
}

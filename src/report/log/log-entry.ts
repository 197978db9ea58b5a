import { localTime } from '../layout.js';
import { plainText } from '../plain-text.js';
import { renderEvent } from '../render-event.js';
import { plainStyle } from '../style.js';

export interface LogEntry {
  /** For a person, and safe to print. */
  text: string;
  /** The event as it was logged. */
  event?: object;
}

/** A line that is no event, such as ghosttest's or one torn by a full disk, is shown as it is. */
export function parseLogEntry(line: string): LogEntry {
  try {
    const event = JSON.parse(line);
    const words = renderEvent(event, plainStyle)?.trimStart();
    if (words === undefined) return { text: plainText(line), event };
    const time = `${localTime(event.time)}  `;
    const text = `${event.type === 'error' ? 'error: ' : ''}${words}`;
    return { text: plainText(time + text.replaceAll('\n', `\n${' '.repeat(time.length)}`)), event };
  } catch {
    return { text: plainText(line) };
  }
}

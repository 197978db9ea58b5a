import { createInterface } from 'node:readline';
import type { Running } from '../../contracts/sandbox.js';

/** Speaks to a process in a box, one JSON object a line each way. */
export class Channel {
  private readonly lines: AsyncIterator<string>;
  ended = false;

  constructor(readonly running: Running) {
    this.lines = createInterface({ input: running.replies })[Symbol.asyncIterator]();
    void running.exit.then(() => {
      this.ended = true;
    });
  }

  send(message: object): void {
    this.running.input.write(`${JSON.stringify(message)}\n`);
  }

  /** Nothing once the process has ended. Project code can write here too, so what `read` refuses is passed over. */
  async next<T>(read: (message: unknown) => T | undefined): Promise<T | undefined> {
    for (let line = await this.lines.next(); !line.done; line = await this.lines.next()) {
      const message = line.value.startsWith('{') ? read(parsed(line.value)) : undefined;
      if (message) return message;
    }
    return undefined;
  }
}

function parsed(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

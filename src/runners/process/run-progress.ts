// Where a run stands, by the report that its runner has written so far.

import type { ScratchLog } from '../../contracts/sandbox.js';
import { toRunnerMessages } from './runner-message.js';

export class RunProgress {
  hasBegun = false;
  /** For each file that is running, whether it is in a test. */
  private readonly inTest = new Map<string, boolean>();
  private readonly results = { provisional: 0, final: 0 };
  private bytesRead = 0;

  constructor(private readonly report: ScratchLog) {}

  /** How many tests have a result. */
  get ended(): number {
    return Math.max(this.results.provisional, this.results.final);
  }

  /** As opposed to starting, loading a file or running a hook. */
  get isInTests(): boolean {
    return this.inTest.size > 0 && [...this.inTest.values()].every(Boolean);
  }

  /** Reads only what is new. */
  async catchUp(): Promise<void> {
    const { values, end } = await this.report.readFrom(this.bytesRead);
    this.bytesRead = end;
    for (const message of toRunnerMessages(values)) {
      this.hasBegun = true;
      if (message.type === 'start') this.inTest.set(message.file, message.name !== undefined);
      if (message.type === 'done' || message.type === 'pause') this.inTest.delete(message.file);
      if (message.type !== 'result') continue;
      this.results[message.provisional ? 'provisional' : 'final']++;
      if (this.inTest.has(message.file)) this.inTest.set(message.file, false);
    }
  }
}

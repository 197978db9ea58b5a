// Results that outlast a run of the benchmark, so that it can be stopped and started again.
import { appendFileSync, existsSync, readFileSync } from 'node:fs';

/** One line of JSON for each result. Without a path, nothing is kept. */
export class Ledger<Result> {
  private readonly results = new Map<string, Result>();

  constructor(private readonly path?: string) {
    const lines = path && existsSync(path) ? readFileSync(path, 'utf8').split('\n') : [];
    for (const line of lines) {
      try {
        const { key, result } = JSON.parse(line);
        this.results.set(key, result);
      } catch {
        // An interruption may have cut the line short, and its work is then done again.
      }
    }
  }

  /** A result that is not `isFinal` is worked out again the next time. */
  async recall(key: string, work: () => Promise<Result>, isFinal = (_: Result) => true): Promise<Result> {
    const known = this.results.get(key);
    if (known !== undefined) return known;
    const result = await work();
    if (!isFinal(result)) return result;
    this.results.set(key, result);
    if (this.path) appendFileSync(this.path, `\n${JSON.stringify({ key, result })}`);
    return result;
  }
}

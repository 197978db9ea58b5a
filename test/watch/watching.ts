import { EventEmitter, once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { watchFiles } from '../../src/watch/watch.js';

/** Watches as the pipeline does: each batch comes with what its files held at that moment. */
export async function startWatching(root, { ignored = () => false, variables = {} } = {}) {
  const batches = [];
  const errors = [];
  const arrivals = new EventEmitter();
  const read = (path) => (existsSync(join(root, path)) ? readFileSync(join(root, path), 'utf8') : null);
  const watcher = await watchFiles({
    root,
    ignored,
    variables,
    onChanges(batch) {
      batches.push({ ...batch, contents: batch.paths.map(read) });
      arrivals.emit('batch');
    },
    onError: (error) => errors.push(error),
  });
  onTestFinished(() => watcher.close());

  async function next() {
    while (batches.length === 0) await once(arrivals, 'batch');
    return batches.shift();
  }

  /** The batches up to the one that completes these paths. */
  async function until(...paths) {
    const seen = [];
    while (!paths.every((path) => seen.some((batch) => batch.paths.includes(path)))) seen.push(await next());
    return seen;
  }

  return { next, until, errors };
}

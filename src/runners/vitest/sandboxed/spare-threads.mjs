// Most of a warm vitest run is the start of its worker thread. These are started before they are asked for.
import { syncBuiltinESMExports } from 'node:module';
import threads from 'node:worker_threads';

const atRest = 2;
const spares = [];
let usual;
let expected = 0;

const { Worker } = threads;
threads.Worker = new Proxy(Worker, {
  construct(target, args, newTarget) {
    const [entry, options] = args;
    // Before vitest 4, each thread is started with data of its own.
    if (!/\/workers\/threads\.js$/.test(String(entry)) || options?.workerData)
      return Reflect.construct(target, args, newTarget);
    const key = JSON.stringify(args);
    if (usual?.key !== key) for (const spare of spares.splice(0)) void spare.terminate();
    usual = { key, args };
    const thread = spares.shift() ?? new Worker(...args);
    startThreads(Math.min(--expected, atRest));
    return thread;
  },
});
syncBuiltinESMExports();

/** While one file runs, the thread for the next one can start. */
export function expectThreads(count) {
  expected = count;
}

export function keepSpareThreads() {
  startThreads(atRest);
}

function startThreads(count) {
  while (usual && spares.length < count) spares.push(new Worker(...usual.args));
}

// Most of a warm vitest run is the start of its worker thread. These are started before they are asked for.
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { createRequire, syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import threads from 'node:worker_threads';

/** vitest's own entry, or that of tinypool before vitest 4. */
const testThread = /\/(workers\/threads|tinypool\/dist\/(esm\/)?entry\/worker)\.js$/;
const atRest = 2;
const spares = [];
let usual;
let expected = 0;
/** The address of the DOM that the tests use, which takes longer to load than all the rest. */
let domModule;

const { Worker } = threads;
threads.Worker = new Proxy(Worker, {
  construct(target, given, newTarget) {
    const [entry, options] = given;
    if (!testThread.test(String(entry))) return Reflect.construct(target, given, newTarget);
    const args = [entry, withDomLoading(options)];
    // Before vitest 4, each thread is started with data of its own, and as soon as the last one has ended.
    if (options?.workerData) return Reflect.construct(target, args, newTarget);
    const key = JSON.stringify(args);
    if (usual?.key !== key) for (const spare of spares.splice(0)) void spare.terminate();
    usual = { key, args };
    const thread = spares.shift() ?? new Worker(...args);
    startThreads(Math.min(--expected, atRest));
    return thread;
  },
});
syncBuiltinESMExports();

export function loadDomEarly({ projects }, installed) {
  const [name] = projects.map(({ config }) => config.environment);
  if (!['jsdom', 'happy-dom'].includes(name)) return;
  const folders = createRequire(join(realpathSync(installed), 'package.json')).resolve.paths(name);
  const folder = folders.map((one) => join(one, name)).find((one) => existsSync(one));
  const main = folder && JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')).main;
  if (main) domModule = pathToFileURL(join(folder, main)).href;
}

function withDomLoading(options) {
  if (!domModule) return options;
  const loader = fileURLToPath(new URL('./load-dom.cjs', import.meta.url));
  return {
    ...options,
    execArgv: [...(options.execArgv ?? []), '--require', loader],
    env: { ...(options.env ?? process.env), GHOST_DOM_MODULE: domModule },
  };
}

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

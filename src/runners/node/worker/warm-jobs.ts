// The worker as a warm process.
import { rmSync, writeFileSync } from 'node:fs';
import Module, { createRequire, register } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { BeginMessage } from '../../warm/warm-process.js';
import { receive, send } from './channel.js';
import { importedUrls, requireFromTest } from './loaded.js';
import { loadEquality } from './meets.js';
import { forgetModules, hasFailedImport } from './modules.js';
import type { Reloading } from './reload-hooks.js';
import { answerRequests } from './serve.js';
import { settings } from './settings.js';

const warm: {
  remember(paths: string[], how: 'fixed' | 'reloaded'): void;
  applyUpdates(begin: BeginMessage): { stale?: string };
  watchTraces(root: string): () => string | undefined;
} = createRequire(import.meta.url)('../sandboxed/warm.cjs');

/** The loop of a warm worker. Each job loads the project's modules and packages anew, since either can hold state. */
export async function serveJobs(): Promise<void> {
  const job = new Int32Array(new SharedArrayBuffer(4));
  const data: Reloading = {
    job,
    root: `${pathToFileURL(settings.root)}/`,
    ghost: new URL('../../..', import.meta.url).href,
  };
  register('./reload-hooks.js', import.meta.url, { data });
  await warmUp();
  const own = new Set(Object.keys(requireFromTest.cache));
  const globals = new Set(Reflect.ownKeys(globalThis));
  const variables = { ...process.env };
  send({ type: 'waiting' });
  for (let begin = receive<BeginMessage>(); begin; begin = receive<BeginMessage>()) {
    const { stale } = warm.applyUpdates(begin);
    if (stale) {
      send({ type: 'stale', reason: stale });
      continue;
    }
    const leftTraces = warm.watchTraces(begin.root);
    Object.assign(settings, begin.job);
    Atomics.add(job, 0, 1);
    send({ type: 'begun' });
    await answerRequests();
    // A global may hold on to the old code, and a failed import may have left one half made.
    const isSpoilt =
      hasFailedImport() ||
      Reflect.ownKeys(globalThis).some((key) => !globals.has(key) && typeof key === 'string') ||
      Object.entries(process.env).some(([name, value]) => variables[name] !== value);
    unload(own);
    send({
      type: 'ended',
      code: 0,
      spent: leftTraces() ?? (isSpoilt ? 'an import failed, or changed the globals' : undefined),
    });
  }
}

/** Starts the compiler for both kinds of module. */
async function warmUp(): Promise<void> {
  const imported = join(tmpdir(), 'warm-up.mts');
  const required = join(tmpdir(), 'warm-up.cts');
  for (const path of [imported, required]) writeFileSync(path, 'export const warm: boolean = true;');
  await import(pathToFileURL(imported).href);
  requireFromTest(required);
  for (const path of [imported, required]) rmSync(path);
  await loadEquality({ kind: 'close', value: '' });
}

function unload(own: Set<string>): void {
  const urls = [...importedUrls].filter((url) => url.startsWith('file:'));
  const paths = [...Object.keys(requireFromTest.cache), ...urls.map((url) => fileURLToPath(url))];
  warm.remember(paths, 'reloaded');
  // A native add-on cannot be loaded twice.
  for (const path of paths) if (!own.has(path) && !path.endsWith('.node')) delete requireFromTest.cache[path];
  Reflect.set(Module, '_pathCache', Object.create(null));
  importedUrls.clear();
  forgetModules();
}

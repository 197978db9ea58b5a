// Imports the modules that an evaluation names.
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { compileFunction, constants } from 'node:vm';
import type { Import } from '../../../contracts/cases.js';
import type { RunnerError } from '../../process/runner-message.js';
import { send } from './channel.js';
import { describe } from './failure.js';
import { isNode } from './host.js';
import { supervise } from './interruptions.js';
import { importedUrls, requireFromTest } from './loaded.js';
import { isProjectFile, isStrict, settings } from './settings.js';

type Exports = Record<string, unknown>;
type Loaded = { exports: Exports } | { error: RunnerError };

/** The modules of the runner that the worker is a test of. */
export interface RunnerModules {
  /** As the test would import or require it. */
  load(specifier: string): Exports | Promise<Exports>;
  list(): [path: string, exports: Exports | undefined][];
}

const loaded = new Map<string, Loaded>();
let runner: RunnerModules | undefined;

export function loadThroughRunner(modules: RunnerModules): void {
  runner = modules;
}

export const hasFailedImport = (): boolean => [...loaded.values()].some((found) => 'error' in found);

export const forgetModules = (): void => loaded.clear();

function importFromTest(specifier: string): Promise<Exports> {
  const options = {
    filename: settings.testFile,
    importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER,
  };
  return compileFunction('return import(specifier)', ['specifier'], options)(specifier);
}

/** The values of the imports, by local name. */
export async function bindImports(
  imports: Import[],
  limitMs: number,
): Promise<Map<string, unknown> | RunnerError> {
  const scope = new Map<string, unknown>();
  for (const { module, name, local } of imports) {
    const found = loaded.get(module) ?? (await load(module, limitMs));
    loaded.set(module, found);
    if ('error' in found) return found.error;
    if (name !== undefined && !(name in Object(found.exports))) {
      const message = `${module} does not export ${name}.`;
      return { assertion: false, type: 'SyntaxError', message, frames: [] };
    }
    scope.set(local, name === undefined ? found.exports : found.exports[name]);
  }
  return scope;
}

/** What a test would get from each project module that is loaded, by specifier if it was asked for, else by path. */
export async function* loadedModules(): AsyncGenerator<{ module?: string; path?: string; exports: Exports }> {
  for (const [module, found] of loaded) if ('exports' in found) yield { module, exports: found.exports };
  for (const [path, exports] of runner?.list() ?? [])
    if (exports && isProjectFile(path)) yield { path, exports };
  for (const [path, module] of Object.entries(requireFromTest.cache)) {
    if (module?.loaded && isProjectFile(path)) yield { path, exports: module.exports };
  }
  for (const url of importedUrls) {
    const path = url.startsWith('file:') ? fileURLToPath(url) : '';
    if (!isProjectFile(path) || path in requireFromTest.cache) continue;
    yield { path, exports: await importFromTest(url).catch(() => ({})) };
  }
}

async function load(module: string, limitMs: number): Promise<Loaded> {
  send({ type: 'importing', module });
  const ending = await supervise(limitMs, () =>
    loadExports(module).catch((error) => ({ error: describe(error) })),
  );
  send({ type: 'importing' });
  if (ending.status === 'finished') return ending.value;
  const timeout = ending.status === 'timed-out';
  const message = `Importing ${module} ${timeout ? 'did not finish.' : `failed. ${ending.message}`}`;
  return { error: { assertion: false, timeout, message, frames: [] } };
}

async function loadExports(module: string): Promise<Loaded> {
  const requires = settings.dialect.modules === 'commonjs';
  if (runner) {
    const exports = await runner.load(module);
    const isNamespace = Object(exports)[Symbol.toStringTag] === 'Module';
    return { exports: requires || isNamespace ? exports : toNamespace(exports) };
  }
  if (requires) return { exports: createRequire(settings.testFile)(module) };
  const namespace: Exports = await importFromTest(module);
  if (!isNode) return { exports: namespace };
  const value = namespace.default as Exports | undefined;
  const isCommonJs = Object.values(requireFromTest.cache).some((cached) => cached?.exports === value);
  // Node gives only the names that it can see without running the module. The frameworks give them all.
  if (!isCommonJs || (isStrict && !value?.__esModule)) return { exports: namespace };
  return { exports: toNamespace(value) };
}

/** What a compiled `import` sees of a CommonJS module. */
function toNamespace(value: Exports | undefined): Exports {
  const own = Object.getOwnPropertyNames(Object(value)).map((name) => [
    name,
    { get: () => value?.[name], enumerable: true },
  ]);
  const whole = value?.__esModule ? [] : [['default', { value, enumerable: true }]];
  return Object.create(Object(value), Object.fromEntries([...own, ...whole]));
}

// Names the class of an error as a test can import it.
import { dirname, extname, relative, sep } from 'node:path';
import type { Call, Import } from '../../../contracts/cases.js';
import type { Observation } from '../../../contracts/worker.js';
import { isError } from './failure.js';
import { isIdentifier } from './literal.js';
import { loadedModules } from './modules.js';
import { settings } from './settings.js';

const exportOf = new WeakMap<object, Import | undefined>();

/** Names the error's class, or else the nearest base class that a test can reach. */
export async function expectError(
  error: unknown,
  scope: Map<string, unknown>,
  { setup }: Call,
): Promise<Omit<Observation, 'expression'>> {
  const raises = (name: string, imports: Import[] = []) => ({
    expected: { kind: 'raises' as const, error: name },
    imports,
  });
  for (
    let level = isError(error) && Object.getPrototypeOf(error);
    level;
    level = Object.getPrototypeOf(level)
  ) {
    const type = level.constructor;
    if (typeof type !== 'function' || type === Object || !(error instanceof type)) continue;
    const name = nameInScope(type, scope);
    if (name) return raises(name);
    if (!exportOf.has(type)) exportOf.set(type, await findExport(type));
    const found = exportOf.get(type);
    const isFree =
      found && !scope.has(found.local) && !setup.some((code) => code.includes(` ${found.local} =`));
    if (isFree) return raises(found.local, [found]);
  }
  return { expected: { kind: 'raises' }, imports: [] };
}

function nameInScope(type: { name: string }, scope: Map<string, unknown>): string | undefined {
  if (!scope.has(type.name) && member(globalThis, type.name) === type) return type.name;
  for (const [local, value] of scope) {
    if (value === type) return local;
    if (isIdentifier(type.name) && member(value, type.name) === type) return `${local}.${type.name}`;
  }
  return undefined;
}

async function findExport(type: { name: string }): Promise<Import | undefined> {
  const local = type.name;
  if (!isIdentifier(local) || local === 'default') return undefined;
  const whole = settings.dialect.modules === 'commonjs' ? {} : { name: 'default' };
  for await (const { exports, path = '', module = toSpecifier(path) } of loadedModules()) {
    if (exports === type) return { module, ...whole, local };
    const name = [local, 'default'].find((candidate) => member(exports, candidate) === type);
    if (name) return { module, name, local };
  }
  return undefined;
}

/** With the kind of extension that the test gives the source file. */
function toSpecifier(path: string): string {
  const written = extname(settings.module);
  const own = extname(path);
  const keepsOwn = /^\.[cm]?tsx?$/.test(written) || own === '.jsx';
  const needsOne = /^\.[cm]?jsx?$/.test(written) || /^\.[cm]/.test(own) || !settings.module.startsWith('.');
  let extension = '';
  if (keepsOwn) extension = own;
  else if (needsOne) extension = own.replace(/tsx?$/, 'js');
  const bare = path.slice(0, path.length - own.length);
  const stem = relative(dirname(settings.testFile), bare).replaceAll(sep, '/');
  return `${stem.startsWith('../') ? '' : './'}${stem}${extension}`;
}

function member(owner: unknown, name: string): unknown {
  try {
    return Reflect.get(Object(owner), name);
  } catch {
    return undefined;
  }
}

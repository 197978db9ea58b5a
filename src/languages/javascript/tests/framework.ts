// What differs between JavaScript's test frameworks: their modules, their names and their imports.
import type { Import } from '../../../contracts/cases.js';
import type { Dialect } from '../../../contracts/test-syntax.js';

export const hooks = ['before', 'beforeAll', 'beforeEach', 'after', 'afterAll', 'afterEach'];
export const frameworkNames = [...'test it describe suite expect assert vi jest mock'.split(' '), ...hooks];
const frameworkModules = 'vitest @jest/globals jest node:test bun:test mocha chai expect'.split(' ');
export const strictAssert = 'node:assert/strict';
/** Deno's: `jsr:@std/expect`, `@std/testing@1/bdd`. */
const stdFramework = /^(?:jsr:)?@std\/(?:expect|testing(?=.*\/bdd$))(?:@[^/]+)?(?:\/bdd)?$/;

/** For each framework, the names that a test must import, by module. `assert` is the same for all. */
const importedNames: Record<string, Record<string, string[]>> = {
  vitest: { vitest: ['test', 'it', 'expect', 'vi'] },
  'node:test': { 'node:test': ['test', 'it', 'mock'] },
  deno: { 'node:test': ['mock'] },
  mocha: { chai: ['expect'], 'node:test': ['mock'] },
  bun: { 'bun:test': ['test', 'it', 'expect', 'jest'] },
};

/** The statement that gives every object chai's `should`. */
export const shouldSetUp = 'should();';

export function isShouldSetUp(code: string): boolean {
  return /^should\(\);?$/.test(code);
}

export const namedImport = (module: string, name: string): Import => ({ module, name, local: name });

export function defaultImport(module: string, local: string, dialect: Dialect): Import {
  return usesRequire(dialect) ? { module, local } : { module, name: 'default', local };
}

export function isFrameworkModule(module: string): boolean {
  return frameworkModules.includes(module) || stdFramework.test(module);
}

export function isAssertModule(module: string): boolean {
  return /^(node:)?assert(\/strict)?$/.test(module);
}

/** It has no `expect`. */
export function usesAssert({ framework }: Dialect): boolean {
  return ['node:test', 'deno', 'mocha'].includes(framework);
}

export function isTypeScript({ extension }: Dialect): boolean {
  return /^\.[cm]?tsx?$/i.test(extension);
}

/** Vitest cannot be required, and TypeScript is written with `import` whatever it compiles to. */
export function usesRequire(dialect: Dialect): boolean {
  return dialect.modules === 'commonjs' && dialect.framework !== 'vitest' && !isTypeScript(dialect);
}

export function frameworkImports(names: string[], dialect: Dialect): Import[] {
  // In a native ES module, `jest` is the one name that is not a global.
  const forJest = dialect.modules === 'esm' && !isTypeScript(dialect) ? ['jest'] : [];
  const offered = Object.entries(importedNames[dialect.framework] ?? { '@jest/globals': forJest });
  const imports = offered.flatMap(([module, all]) => all.map((name) => namedImport(module, name)));
  return [defaultImport(strictAssert, 'assert', dialect), ...imports].filter(({ local }) =>
    names.includes(local),
  );
}

export function describeOrigin({ module, name }: Import): string | undefined {
  if (module === '@jest/globals') return undefined;
  if (module === 'node:test' && (name ?? 'default') === 'default') return 'node:test test';
  return `${module.replace(/^node:(?!test)/, '')} ${name ?? (isAssertModule(module) ? 'default' : '*')}`;
}

const keywords =
  `arguments await break case catch class const continue debugger default delete do else enum eval
  export extends false finally for function if implements import in instanceof interface let new null package
  private protected public return static super switch this throw true try typeof undefined var void while with
  yield`.split(/\s+/);
const reserved = new Set([...frameworkNames, ...keywords, 'require', 'module', 'exports', 'assertClose']);

/** A name for an import that leaves the framework's names free. */
export function avoidReserved(local: string): string {
  return reserved.has(local) ? `${local}UnderTest` : local;
}

export function lookUp<T>(table: Record<string, T>, key: string): T | undefined {
  return Object.hasOwn(table, key) ? table[key] : undefined;
}

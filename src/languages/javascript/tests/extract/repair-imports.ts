// Corrects the imports of a model's test: those that it guessed, forgot, or does not need.

import { isBuiltin } from 'node:module';
import { posix } from 'node:path';
import { ts } from 'ts-morph';
import type { Import } from '../../../../contracts/cases.js';
import type { Dialect, Subject, TestCode } from '../../../../contracts/test-syntax.js';
import { cutAll, isPlaceholder, lookUpImport, renameAll } from '../../../common/tests/extract/repairs.js';
import { instanceMember } from '../../../common/tests/guardrails/guardrails.js';
import { selectImports } from '../../../common/tests/names.js';
import { parse } from '../../syntax.js';
import { toRange } from '../../tree.js';
import {
  avoidReserved,
  defaultImport,
  frameworkNames,
  isAssertModule,
  isFrameworkModule,
  usesRequire,
} from '../framework.js';
import { isSubjectModule } from '../guardrails/subject.js';
import { readAllImports, readImport } from '../imports.js';
import { importPath } from '../paths.js';
import { buildSubjectImport, reach } from '../reach.js';
import { findVariables, isDeclaration, isOuter, readNodeNames, rename } from '../scope.js';
import { isStdAssert, stdAssertions } from '../std-assert.js';
import { parseWhole, withBody } from '../test-call.js';
import { quote } from '../write-code.js';

/** Moves a `require` out of the test's body, unless the test loads modules afresh on purpose. */
export function hoistRequires(test: TestCode): TestCode {
  if (/resetModules|doMock|isolateModules/.test(test.code)) return test;
  const imports: Import[] = [];
  const result = withBody(test, (body) => {
    const source = parse(body);
    imports.push(...readAllImports(source));
    return cutAll(body, source.statements.filter(readImport).map(toRange));
  });
  const others = test.imports.filter((one) => !imports.some(({ local }) => local === one.local));
  return { ...result, imports: [...imports, ...others] };
}

/** `edit` brings the right ones, under their usual names. */
export function dropFrameworkImports(test: TestCode): TestCode {
  const framework = test.imports.filter(
    ({ module, name = '' }) =>
      isFrameworkModule(module) ||
      isAssertModule(module) ||
      (isStdAssert(module) && Object.hasOwn(stdAssertions, name)),
  );
  const usualName = (one: Import) => importPath(one).members.join('.') || one.local;
  const renames = framework.map((one): [string, string] => [one.local, usualName(one)]);
  return {
    ...renameAll(test, renames, rename),
    imports: test.imports.filter((one) => !framework.includes(one)),
  };
}

/** The import is of the module itself, or of its default. */
const isWhole = ({ name = 'default' }: Import): boolean => name === 'default';

export function importSubject(test: TestCode, subject: Subject): TestCode {
  const wanted = buildSubjectImport(subject);
  const { reference } = reach(subject);
  const parts = subject.symbol.name.split('.');
  const mentions = findUndeclared(test);
  // Each name that a model may have used for the symbol, with what it should have written.
  const meanings = new Map([wanted.local, wanted.name, parts[0]].map((name) => [name, wanted.local]));
  if (!instanceMember(subject) && reference !== wanted.local) meanings.set(parts.at(-1), reference);
  meanings.delete('default');
  meanings.delete(undefined);
  const owners = mentions.filter(
    ({ parent }) => ts.isPropertyAccessExpression(parent) && parent.name.text === wanted.name,
  );
  const isNamespace = (one: Import) =>
    isWhole(one) && !isWhole(wanted) && owners.some(({ text }) => text === one.local);
  const stem = (path: string) => posix.parse(path).name;
  const looksLike = (module: string) =>
    isSubjectModule(module, subject) ||
    isPlaceholder(module) ||
    (module.startsWith('.') && stem(module) === stem(subject.symbol.file));
  const findMeaning = (one: Import) => {
    if (isNamespace(one)) return undefined;
    if (!isWhole(one)) return meanings.get(one.name);
    return meanings.get(one.local) ?? (isWhole(wanted) && looksLike(one.module) ? wanted.local : undefined);
  };
  // `import { join } from 'node:path'` is what it says, even if the symbol is a `join` too.
  const isOther = (one: Import) => isBuiltin(one.module) && one.local !== wanted.local;
  const named = test.imports.filter((one) => !isOther(one) && (findMeaning(one) || isNamespace(one)));
  const wrong = (module: string) =>
    !isBuiltin(module) && (looksLike(module) || named.some((one) => one.module === module));

  const renames = new Map<string, string>();
  const imports = test.imports.map((one): Import => {
    const meaning = named.includes(one) ? findMeaning(one) : undefined;
    if (meaning === wanted.local && avoidReserved(one.local) === one.local)
      return { ...wanted, local: one.local };
    if (meaning) {
      renames.set(one.local, meaning);
      return wanted;
    }
    if (!wrong(one.module)) return one;
    return isNamespace(one) ? { module: wanted.module, local: one.local } : { ...one, module: wanted.module };
  });
  for (const { text } of findUnbound(test, mentions)) {
    const meaning = meanings.get(text);
    if (meaning && !frameworkNames.includes(text)) renames.set(text, meaning);
  }
  if (renames.size > 0 && !imports.some((one) => one.local === wanted.local)) imports.push(wanted);
  return { ...renameAll(test, [...renames], rename), imports };
}

/** What `require` gives is an ES module's default, for Node's own modules and for CommonJS packages. */
export function matchModuleSystem(test: TestCode, dialect: Dialect, usedRequire: boolean): TestCode {
  const imports = test.imports.map(({ module, name, local }): Import => {
    const whole = (name ?? 'default') === 'default' && !module.startsWith('.');
    if (!whole) return { module, ...(name && { name }), local };
    if (usesRequire(dialect)) return { module, local };
    return isBuiltin(module) || usedRequire || name ? { module, name: 'default', local } : { module, local };
  });
  return { ...test, imports };
}

const standardNames: Record<string, string[]> = {
  'node:fs': ['existsSync', 'mkdirSync', 'mkdtempSync', 'readFileSync', 'rmSync', 'writeFileSync'],
  'node:path': ['join'],
  'node:os': ['tmpdir'],
  'node:util': ['isDeepStrictEqual', 'promisify'],
  'node:events': ['EventEmitter'],
  'node:stream': ['PassThrough', 'Readable', 'Writable'],
};

export function importStandard(test: TestCode, dialect: Dialect): TestCode {
  const added = [...new Set(findUnbound(test).map(({ text }) => text))].flatMap((local) => {
    const module = `node:${local}`;
    if (!Object.hasOwn(standardNames, module)) return lookUpImport(standardNames, local) ?? [];
    return defaultImport(module, local, dialect);
  });
  return { ...test, imports: [...test.imports, ...added] };
}

export function dropUnusedImports(test: TestCode): TestCode {
  const used = findUndeclared(test).map(({ text }) => text);
  return { ...test, imports: test.imports.filter(({ local }) => used.includes(local)) };
}

/** Keeps the imports that are used. One that is only a type must say so, or Node looks for it at run time. */
export function pruneImports(test: TestCode): TestCode {
  const mentions = findUndeclared(test);
  const used = selectImports(new Set(mentions.map(({ text }) => text)), test.imports);
  const values = mentions.filter(({ parent }) => !ts.isTypeReferenceNode(parent)).map(({ text }) => text);
  const types = used.filter((one) => !isWhole(one) && !values.includes(one.local));
  const support = types.map(
    ({ module, name, local }) =>
      `import type { ${name === local ? name : `${name} as ${local}`} } from ${quote(module)};`,
  );
  const imports = used.filter((one) => !types.includes(one));
  return { ...test, imports, support: [...support, ...test.support] };
}

/** Names that neither the test nor its support declares. */
function findUndeclared(test: TestCode): ts.Identifier[] {
  const source = parseWhole(test);
  const { binds } = readNodeNames(source);
  return findVariables(source).filter(
    (name) => isOuter(name) && !isDeclaration(name) && !binds.includes(name.text),
  );
}

/** Those of them that no import brings either. */
export function findUnbound(test: TestCode, undeclared = findUndeclared(test)): ts.Identifier[] {
  return undeclared.filter(({ text }) => !test.imports.some(({ local }) => local === text));
}

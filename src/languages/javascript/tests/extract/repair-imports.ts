import { isBuiltin } from 'node:module';
import { posix } from 'node:path';
import { ts } from 'ts-morph';
import type { Import } from '../../../../contracts/cases.js';
import type { Subject, TestCode } from '../../../../contracts/test-syntax.js';
import type { Dialect } from '../../../../contracts/toolchain.js';
import { isPlaceholder, mapCode } from '../../../common/tests/extract/repairs.js';
import { cutLines } from '../../../common/tests/lines.js';
import { importsFor } from '../../../common/tests/suite-syntax.js';
import { aliasFor, frameworkNames, isAssertModule, isFrameworkModule, usesRequire } from '../framework.js';
import { instanceMember, isSubjectModule } from '../guardrails/subject.js';
import { readImport } from '../imports.js';
import { parse } from '../parse.js';
import { importPath } from '../paths.js';
import { importOf, reach } from '../reach.js';
import { isDeclaration, isOuter, namesIn, rename, variablesIn } from '../scope.js';
import { isStdAssert, stdAssertions } from '../std-assert.js';
import { parseWhole } from '../test-call.js';
import { rangeOf } from '../tree.js';
import { quote } from '../write-code.js';
import { withBody } from './body.js';

/** Moves a `require` out of the test's body, unless the test loads modules afresh on purpose. */
export function hoistRequires(test: TestCode): TestCode {
  if (/resetModules|doMock|isolateModules/.test(test.code)) return test;
  const imports: Import[] = [];
  const result = withBody(test, (body) => {
    const statements = parse(body).statements.filter((statement) => readImport(statement));
    imports.push(...statements.flatMap((statement) => readImport(statement)?.imports ?? []));
    return statements.reduceRight((text, statement) => cutLines(text, rangeOf(statement)), body).trimEnd();
  });
  return {
    ...result,
    imports: [...imports, ...test.imports.filter((one) => !imports.some(({ local }) => local === one.local))],
  };
}

/** `edit` brings the right ones, under their usual names. */
export function dropFrameworkImports(test: TestCode): TestCode {
  const framework = test.imports.filter(
    ({ module, name = '' }) =>
      isFrameworkModule(module) ||
      isAssertModule(module) ||
      (isStdAssert(module) && Object.hasOwn(stdAssertions, name)),
  );
  const usual = (code: string, one: Import) =>
    rename(code, one.local, importPath(one).members.join('.') || one.local);
  return {
    ...mapCode(test, (code) => framework.reduce(usual, code)),
    imports: test.imports.filter((one) => !framework.includes(one)),
  };
}

export function importSubject(test: TestCode, subject: Subject): TestCode {
  const wanted = importOf(subject);
  const { reference } = reach(subject);
  const parts = subject.symbol.name.split('.');
  const mentions = outerMentions(test);
  const meanings = new Map([wanted.local, wanted.name, parts[0]].map((name) => [name, wanted.local]));
  if (!instanceMember(subject) && reference !== wanted.local) meanings.set(parts.at(-1), reference);
  meanings.delete('default');
  meanings.delete(undefined);
  const isNamespace = ({ name = 'default', local }: Import) =>
    name === 'default' &&
    (wanted.name ?? 'default') !== 'default' &&
    mentions.some(
      ({ text, parent }) =>
        text === local && ts.isPropertyAccessExpression(parent) && parent.name.text === wanted.name,
    );
  const stem = (path: string) => posix.parse(path).name;
  const looksLike = (module: string) =>
    isSubjectModule(module, subject) ||
    isPlaceholder(module) ||
    (module.startsWith('.') && stem(module) === stem(subject.symbol.file));
  const meaningOf = (one: Import) => {
    const whole = (one.name ?? 'default') === 'default';
    if (isNamespace(one)) return undefined;
    return (
      meanings.get(whole ? one.local : one.name) ??
      (whole && looksLike(one.module) && (wanted.name ?? 'default') === 'default' ? wanted.local : undefined)
    );
  };
  // `import { join } from 'node:path'` is what it says, even if the symbol is a `join` too.
  const isOther = (one: Import) => isBuiltin(one.module) && one.local !== wanted.local;
  const named = test.imports.filter((one) => !isOther(one) && (meaningOf(one) || isNamespace(one)));
  const wrong = (module: string) =>
    !isBuiltin(module) && (looksLike(module) || named.some((one) => one.module === module));

  const renames = new Map<string, string>();
  const imports = test.imports.map((one): Import => {
    const meaning = named.includes(one) ? meaningOf(one) : undefined;
    if (meaning === wanted.local && aliasFor(one.local) === one.local) return { ...wanted, local: one.local };
    if (meaning) renames.set(one.local, meaning);
    if (meaning) return wanted;
    if (!wrong(one.module)) return one;
    return isNamespace(one) ? { module: wanted.module, local: one.local } : { ...one, module: wanted.module };
  });
  for (const { text } of mentions) {
    const free = !test.imports.some((one) => one.local === text) && !frameworkNames.includes(text);
    const meaning = free ? meanings.get(text) : undefined;
    if (meaning) renames.set(text, meaning);
  }
  const renamed = mapCode(test, (code) =>
    [...renames].reduce((text, [from, to]) => rename(text, from, to), code),
  );
  return {
    ...renamed,
    imports:
      renames.size > 0 && !imports.some((one) => one.local === wanted.local) ? [...imports, wanted] : imports,
  };
}

/** What `require` gives is an ES module's default, for Node's own modules and for CommonJS packages. */
export function matchModuleSystem(test: TestCode, dialect: Dialect, required: boolean): TestCode {
  const imports = test.imports.map(({ module, name, local }): Import => {
    const whole = (name ?? 'default') === 'default' && !module.startsWith('.');
    if (!whole) return { module, ...(name && { name }), local };
    if (usesRequire(dialect)) return { module, local };
    return isBuiltin(module) || required || name ? { module, name: 'default', local } : { module, local };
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
  const free = new Set(
    outerMentions(test)
      .map(({ text }) => text)
      .filter((name) => !test.imports.some((one) => one.local === name)),
  );
  const added = [...free].flatMap((local): Import[] => {
    const module = `node:${local}`;
    if (Object.hasOwn(standardNames, module))
      return [{ module, ...(!usesRequire(dialect) && { name: 'default' }), local }];
    return Object.entries(standardNames).flatMap(([from, names]) =>
      names.includes(local) ? [{ module: from, name: local, local }] : [],
    );
  });
  return { ...test, imports: [...test.imports, ...added] };
}

/** Keeps the imports that are used. One that is only a type must say so, or Node looks for it at run time. */
export function pruneImports(test: TestCode): TestCode {
  const mentions = outerMentions(test);
  const used = importsFor(
    mentions.map(({ text }) => text),
    test.imports,
  );
  const isValue = (name: ts.Identifier) => !ts.isTypeReferenceNode(name.parent);
  const types = used.filter(
    ({ name = 'default', local }) =>
      name !== 'default' && !mentions.some((one) => one.text === local && isValue(one)),
  );
  const support = types.map(
    ({ module, name, local }) =>
      `import type { ${name === local ? name : `${name} as ${local}`} } from ${quote(module)};`,
  );
  return {
    ...test,
    imports: used.filter((one) => !types.includes(one)),
    support: [...support, ...test.support],
  };
}

/** Names that neither the test nor its support declares. */
export function outerMentions(test: TestCode): ts.Identifier[] {
  const source = parseWhole(test);
  const { binds } = namesIn(source);
  return variablesIn(source).filter(
    (name) => isOuter(name) && !isDeclaration(name) && !binds.includes(name.text),
  );
}

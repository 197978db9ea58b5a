// Reads a model's reply in JavaScript or TypeScript.

import { ts } from 'ts-morph';
import type { Import } from '../../../../contracts/cases.js';
import type { Extracted, Subject, TestCode } from '../../../../contracts/test-syntax.js';
import { extractTests, type SplitReply } from '../../../common/tests/extract/extract.js';
import { importRealModule, mapCode, type Repair } from '../../../common/tests/extract/repairs.js';
import type { SalvageSyntax } from '../../../common/tests/extract/salvage.js';
import { parse, syntaxErrors } from '../../syntax.js';
import { descendants } from '../../tree.js';
import { frameworkNames, isTypeScript, usesAssert } from '../framework.js';
import { definesCode } from '../guardrails/subject.js';
import { readAllImports, readImport } from '../imports.js';
import { mocksModule, moduleSyntax } from '../module-syntax.js';
import { globalName } from '../paths.js';
import { findVariables, isDeclaration, isOuter } from '../scope.js';
import { inDialect, parseWhole, withoutIdleContext } from '../test-call.js';
import { assemble } from './assemble.js';
import { Collector, type NestedTest } from './collect.js';
import { awaitSettling, convertAssertions, convertMocks } from './convert.js';
import { hoistSupport, restoreAfterwards } from './isolate.js';
import {
  dropFrameworkImports,
  dropUnusedImports,
  findUnbound,
  hoistRequires,
  importStandard,
  importSubject,
  matchModuleSystem,
  pruneImports,
} from './repair-imports.js';
import { normaliseSpellings } from './spellings.js';
import { stripTypes } from './strip-types.js';

const syntax: SalvageSyntax = {
  error: (code) =>
    syntaxErrors(parse(code)).map((error) => ts.flattenDiagnosticMessageText(error.messageText, ' '))[0],
  isTest: (line) => /^(await )?(Deno\.test|x?test|[xf]?it)[.(]/.test(line),
  isGroup: (line) => /^([xf]?describe|suite|context)[.(]/.test(line),
  continues: (line) => /^\s*[)\]}`.]/.test(line),
  closing: '});',
};

export function extract(reply: string, subject: Subject): Extracted {
  return extractTests({ syntax, suite: moduleSyntax, split, objection }, reply, subject);
}

function split(code: string, subject: Subject): SplitReply<NestedTest> {
  const source = parse(normaliseSpellings(code, subject.placement.dialect.framework));
  const imports = readAllImports(source);
  const [top] = subject.symbol.name.split('.');
  const copies = source.statements.filter((statement) =>
    findVariables(statement).some((name) => name.text === top && isOuter(name) && definesCode(name)),
  );
  const collector = new Collector(imports);
  collector.collect(source.statements.filter((one) => !copies.includes(one) && !isImport(one, imports)));
  return {
    drafts: collector.drafts,
    assemble: (draft) => assemble(draft, imports),
    repairs: listRepairs(subject, /\brequire\(/.test(source.text)),
    hadCopy: copies.length > 0,
    broken: collector.broken,
  };
}

/** Also an alias of the framework, as in `const { expect } = chai;` */
function isImport(statement: ts.Statement, imports: Import[]): boolean {
  if (ts.isImportDeclaration(statement) || readImport(statement)) return true;
  const names = ts.isVariableStatement(statement) ? findVariables(statement).filter(isDeclaration) : [];
  const isAlias = (name: ts.Identifier) =>
    frameworkNames.includes(name.text) && globalName(name, imports) === name.text;
  return names.length > 0 && names.every(isAlias);
}

function listRepairs(subject: Subject, usedRequire: boolean): Repair[] {
  const { dialect } = subject.placement;
  const convert = (change: typeof convertMocks) => (test: TestCode) =>
    mapCode(test, (code) => change(code, test.imports, dialect));
  return [
    {
      says: 'removed TypeScript annotations',
      apply: convert((code) => (isTypeScript(dialect) ? code : stripTypes(code))),
    },
    { apply: (test) => dropFrameworkImports(hoistRequires(test)) },
    importRealModule(subject, importSubject),
    { apply: dropUnusedImports },
    { says: 'awaited an assertion on a promise', apply: awaitSettling },
    { says: `rewrote assertions for ${dialect.framework}`, apply: convert(convertAssertions) },
    { says: `rewrote mocks and timers for ${dialect.framework}`, apply: convert(convertMocks) },
    { apply: (test) => withoutIdleContext(hoistSupport(test, dialect)) },
    { says: 'restored timers, spies and stubs afterwards', apply: restoreAfterwards },
    {
      says: "matched the file's module system",
      apply: (test) => matchModuleSystem(test, dialect, usedRequire),
    },
    { says: 'added a missing import', apply: (test) => importStandard(test, dialect) },
    { apply: (test) => inDialect(pruneImports(test), dialect) },
  ];
}

/** The globals that each framework lacks. One that is not listed lacks `vi`, `jest` and `expect`. */
const foreignNames: Record<string, string[]> = {
  vitest: ['jest', 'mock'],
  jest: ['vi', 'mock'],
  bun: ['vi', 'mock'],
};

function objection(test: TestCode, { placement: { dialect } }: Subject): string | undefined {
  const { framework } = dialect;
  const source = parseWhole(test);
  if (framework === 'bun' && descendants(source).some((node) => mocksModule(node, test.imports)))
    return 'Under bun a module mock lasts into every later test file. Pass a fake in, or use spyOn.';
  const error = syntax.error(source.text);
  if (error) return error;
  const queued = usesAssert(dialect) && /\.mock(Return|Resolved|Rejected)Value\w*/.exec(test.code)?.[0];
  if (queued) return `${framework} has no ${queued}`;
  const foreign = foreignNames[framework] ?? ['vi', 'jest', 'expect'];
  const use = findUnbound(test).find(({ text }) => foreign.includes(text))?.parent;
  return use && `${framework} has no ${(ts.isCallExpression(use) ? use.parent : use).getText()}`;
}

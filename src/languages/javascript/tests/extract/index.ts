import { ts } from 'ts-morph';
import type { Import } from '../../../../contracts/cases.js';
import type { Extracted, Subject, TestCode } from '../../../../contracts/test-syntax.js';
import type { Dialect } from '../../../../contracts/toolchain.js';
import { mapCode, type Repair, repairAll } from '../../../common/tests/extract/repairs.js';
import { mostTests, type SalvageSyntax, salvage } from '../../../common/tests/extract/salvage.js';
import { applySplices, type Splice } from '../../../common/tests/splice.js';
import { syntaxErrors } from '../../syntax.js';
import { frameworkNames, isTypeScript, usesAssert } from '../framework.js';
import { definesCode } from '../guardrails/subject.js';
import { readImport } from '../imports.js';
import { parse } from '../parse.js';
import { globalName } from '../paths.js';
import { isDeclaration, isOuter, variablesIn } from '../scope.js';
import { mocksModule, suite } from '../suite.js';
import { inDialect, parseWhole } from '../test-call.js';
import { descendants } from '../tree.js';
import { replacing } from '../write-code.js';
import { assemble } from './assemble.js';
import { withBody, withoutIdleContext } from './body.js';
import { Collector } from './collect.js';
import { awaitSettling, convertAssertions } from './convert-assertions.js';
import { convertMocks } from './convert-mocks.js';
import { hoistSupport, restoreAfterwards } from './isolate.js';
import {
  dropFrameworkImports,
  hoistRequires,
  importStandard,
  importSubject,
  matchModuleSystem,
  outerMentions,
  pruneImports,
} from './repair-imports.js';
import { withoutRuntimeSpellings } from './runtime-spellings.js';
import { stripTypes } from './strip-types.js';

const replySyntax: SalvageSyntax = {
  error: (code) =>
    syntaxErrors(parse(code)).map((error) => ts.flattenDiagnosticMessageText(error.messageText, ' '))[0],
  isTest: (line) => /^(await )?(Deno\.test|x?test|[xf]?it)[.(]/.test(line),
  isGroup: (line) => /^([xf]?describe|suite|context)[.(]/.test(line),
  continues: (line) => /^\s*[)\]}`.]/.test(line),
  closing: '});',
};

export function extract(reply: string, subject: Subject): Extracted {
  const salvaged = salvage(reply, replySyntax);
  const { dialect } = subject.placement;
  const code = withoutRuntimeSpellings(salvaged.code, dialect.framework);
  const source = parse(applySplices(code, usualSpellings(parse(code))));
  const imports = source.statements.flatMap((statement) => readImport(statement)?.imports ?? []);
  const pasted = source.statements.filter((statement) => isPastedSubject(statement, subject));
  const isNoise = (statement: ts.Statement) =>
    pasted.includes(statement) ||
    ts.isImportDeclaration(statement) ||
    readImport(statement) ||
    aliasesFramework(statement, imports);
  const collector = new Collector(imports);
  collector.collect(
    source.statements.filter((statement) => !isNoise(statement)),
    [],
  );
  const repairs = pasted.length > 0 ? [`removed a pasted copy of ${subject.symbol.name}`] : [];
  const drafts = collector.drafts
    .slice(0, mostTests)
    .map((draft) => ({ test: assemble(draft, imports), repairs }));
  const { tests, broken } = repairAll(
    suite,
    drafts,
    repairsFor(subject, /\brequire\(/.test(source.text)),
    (test) => objection(test, dialect),
  );
  return { tests, broken: [...salvaged.broken, ...collector.broken, ...broken] };
}

/** Those that say nothing only tidy up. */
function repairsFor(subject: Subject, required: boolean): Repair[] {
  const { dialect } = subject.placement;
  const inCode = (change: (code: string, imports: Import[]) => string) => (test: TestCode) =>
    mapCode(test, (code) => change(code, test.imports));
  const used = (test: TestCode) => ({
    ...test,
    imports: test.imports.filter((one) => outerMentions(test).some(({ text }) => text === one.local)),
  });
  return [
    {
      says: 'removed TypeScript annotations',
      apply: inCode((code) => (isTypeScript(dialect) ? code : stripTypes(code))),
    },
    { says: '', apply: (test) => dropFrameworkImports(hoistRequires(test)) },
    {
      says: `imported ${subject.symbol.name} from its real module`,
      apply: (test) => (subject.indirect ? test : importSubject(test, subject)),
    },
    { says: '', apply: used },
    {
      says: 'awaited an assertion on a promise',
      apply: (test) => withBody(test, (body) => awaitSettling(body, test.imports)),
    },
    {
      says: `rewrote assertions for ${dialect.framework}`,
      apply: inCode((code, imports) => convertAssertions(code, imports, dialect)),
    },
    {
      says: `rewrote mocks and timers for ${dialect.framework}`,
      apply: inCode((code, imports) => convertMocks(code, imports, dialect)),
    },
    { says: '', apply: (test) => withoutIdleContext(hoistSupport(test, dialect)) },
    { says: 'restored timers, spies and stubs afterwards', apply: restoreAfterwards },
    { says: "matched the file's module system", apply: (test) => matchModuleSystem(test, dialect, required) },
    { says: 'added a missing import', apply: (test) => importStandard(test, dialect) },
    { says: '', apply: pruneImports },
    { says: '', apply: (test) => inDialect(test, dialect) },
  ];
}

/** Spellings that mean the same as ones that the later steps know. */
function usualSpellings(source: ts.SourceFile): Splice[] {
  return descendants(source).flatMap((node): Splice[] => {
    if (
      ts.isPropertyAccessExpression(node) &&
      node.name.text === 'assert' &&
      /^(console|t)$/.test(node.expression.getText())
    ) {
      return [replacing(node, 'assert')];
    }
    // mocha's settings for one test, which an arrow function cannot reach.
    if (ts.isExpressionStatement(node) && /^this\.(?:timeout|slow)\(/.test(node.getText()))
      return [replacing(node, '')];
    if (ts.isImportClause(node) && node.isTypeOnly)
      return [replacing(node, node.getText().replace(/^type\s*/, ''))];
    const loads =
      ts.isAwaitExpression(node) &&
      node.parent.parent?.parent?.parent === source &&
      /^await import\(/.test(node.getText());
    return loads && !/doMock|unstable_mockModule/.test(source.text)
      ? [replacing(node, node.getText().replace('await import', 'require'))]
      : [];
  });
}

function isPastedSubject(statement: ts.Statement, { symbol }: Subject): boolean {
  const [top] = symbol.name.split('.');
  return variablesIn(statement).some((name) => name.text === top && isOuter(name) && definesCode(name));
}

/** As in `const { expect } = chai;` */
function aliasesFramework(statement: ts.Statement, imports: Import[]): boolean {
  const names = ts.isVariableStatement(statement) ? variablesIn(statement).filter(isDeclaration) : [];
  return (
    names.length > 0 &&
    names.every((name) => frameworkNames.includes(name.text) && globalName(name, imports) === name.text)
  );
}

function objection(test: TestCode, dialect: Dialect): string | undefined {
  const { framework } = dialect;
  if (framework === 'bun' && descendants(parseWhole(test)).some((node) => mocksModule(node, test.imports)))
    return 'Under bun a module mock lasts into every later test file. Pass a fake in, or use spyOn.';
  const foreign = { vitest: ['jest', 'mock'], jest: ['vi', 'mock'], bun: ['vi', 'mock'] }[framework] ?? [
    'vi',
    'jest',
    'expect',
  ];
  const left = outerMentions(test).find(
    ({ text }) => foreign.includes(text) && !test.imports.some((one) => one.local === text),
  );
  const queued = usesAssert(dialect)
    ? /\.mock(Return|Resolved|Rejected)Value\w*/.exec(test.code)?.[0]
    : undefined;
  const api =
    queued ?? (left && (ts.isCallExpression(left.parent) ? left.parent.parent : left.parent).getText());
  return replySyntax.error(parseWhole(test).text) ?? (api && `${framework} has no ${api}`);
}

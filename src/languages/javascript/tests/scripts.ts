// Reads a person's JavaScript tests as plain statements, with their tables, loops and hooks written out.
import { ts } from 'ts-morph';
import type { Import } from '../../../contracts/cases.js';
import type { FileText, ScriptLine, TestScript, WrittenTest } from '../../../contracts/test-scripts.js';
import { parseSource } from '../syntax.js';
import { descendants, findLine, isFunctionValue, listStatements, readString } from '../tree.js';
import { frameworkNames, isAssertModule, isFrameworkModule } from './framework.js';
import { readAllImports, readImport } from './imports.js';
import { bindRows, readCall, readLoop, readScriptLines, toStatement } from './script-lines.js';

/** `vi.mock(…)`, `jest.spyOn(…)`, `sinon.stub(…)`, or a fake server. */
const replacesCode = /\b(vi|jest)\.(mock|doMock|stubGlobal)\(|\b(nock|msw|proxyquire|esmock)\b/;
const stubsCode = /\b(spyOn|sinon\.\w+|mock\.method)\(/;
const testFunctions = ['it', 'test'];
const groupFunctions = ['describe', 'suite', 'context'];

/** What stands around a test: its statements are read only if the test is. */
interface Surroundings {
  imports: Import[];
  hasMocks: boolean;
  readLines(): ScriptLine[];
}

export function listTests({ path, text }: FileText): WrittenTest[] {
  const source = parseSource(path, text);
  const statements = source.statements.filter((one) => !ts.isImportDeclaration(one) && !readImport(one));
  const around = { imports: readAllImports(source), hasMocks: replacesCode.test(text), readLines: () => [] };
  return listInBlock(statements, around);
}

function listInBlock(statements: readonly ts.Node[], outer: Surroundings): WrittenTest[] {
  const nested = statements.filter(holdsTests);
  const setUp = statements.filter((statement) => !nested.includes(statement)).flatMap(openHook);
  let lines: ScriptLine[] | undefined;
  const around: Surroundings = {
    imports: outer.imports,
    hasMocks: outer.hasMocks || setUp.some((statement) => stubsCode.test(statement.getText())),
    readLines() {
      lines ??= [...outer.readLines(), ...setUp.map(toStatement)];
      return lines;
    },
  };
  return nested.flatMap((statement) => listInStatement(statement, around));
}

function listInStatement(statement: ts.Node, outer: Surroundings): WrittenTest[] {
  const withRows = (readRows: () => ScriptLine[]) => ({
    ...outer,
    readLines: () => [...outer.readLines(), ...readRows()],
  });
  const loop = readLoop(statement);
  if (loop) return listInBlock(loop.body, withRows(loop.readRows));
  const call = readCall(statement);
  const callback = call?.arguments.find(isFunctionValue);
  if (!call || !callback || isGivenUp(call)) return [];
  // `it.each(table)(title, callback)`
  const [table] = ts.isCallExpression(call.expression) ? call.expression.arguments : [];
  const hasTable = table !== undefined && /\.(each|for)\b/.test(call.expression.getText());
  const around = withRows(() => (hasTable ? bindRows(callback.parameters, table) : []));
  const body = listStatements(callback.body);
  if (!testFunctions.includes(findRootName(call))) return listInBlock(body, around);
  const context = hasTable ? [] : callback.parameters.map(({ name }) => name.getText());
  const code = statement.getText();
  const readScript = () =>
    around.hasMocks || stubsCode.test(code) ? undefined : toScript(body, around, context);
  return [
    { name: hasTable ? undefined : readString(call.arguments[0]), line: findLine(call), code, readScript },
  ];
}

/** `context` names what the runner passes to the test, such as `t` or `done`. */
function toScript(
  body: readonly ts.Node[],
  { imports, readLines }: Surroundings,
  context: string[],
): TestScript {
  const isFramework = ({ module }: Import) => isFrameworkModule(module) || isAssertModule(module);
  const own = imports.filter((one) => !isFramework(one));
  const lines = [...readLines(), ...readScriptLines(body, imports)];
  const names = [...frameworkNames, ...context, ...imports.filter(isFramework).map(({ local }) => local)];
  return {
    imports: own,
    unavailable: names.filter((name) => !own.some(({ local }) => local === name)),
    lines,
  };
}

/** `it.skip(…)` or `test.failing.each(table)(…)` */
function isGivenUp({ expression }: ts.CallExpression): boolean {
  return /^[\w.]*\.(skip|todo|fails|failing)\b/.test(expression.getText());
}

function holdsTests(statement: ts.Node): boolean {
  const names = [...testFunctions, ...groupFunctions];
  return descendants(statement).some(
    (node) =>
      ts.isCallExpression(node) && node.arguments.some(isFunctionValue) && names.includes(findRootName(node)),
  );
}

/** `it` for `it.skip.each(table)(title, callback)`. */
function findRootName(call: ts.CallExpression): string {
  return call.getFirstToken()?.getText() ?? '';
}

/** The statements of a hook that runs before the tests, none of one that runs after, and any other as it is. */
function openHook(statement: ts.Node): readonly ts.Node[] {
  const call = readCall(statement);
  const name = call?.expression.getText() ?? '';
  if (!call || !/^(before|after)(All|Each)?$/.test(name)) return [statement];
  const callback = call.arguments.find(isFunctionValue);
  return callback && name.startsWith('before') ? listStatements(callback.body) : [];
}

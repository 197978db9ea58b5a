// Reads a person's Python tests as plain statements, with their parameters, fixtures and `setUp` written out.
import { posix } from 'node:path';
import type { Import } from '../../../contracts/cases.js';
import type { FileText, ScriptLine, TestScript, WrittenTest } from '../../../contracts/test-scripts.js';
import { boundName } from '../../common/tests/names.js';
import { readImport } from './imports.js';
import { readString } from './literals.js';
import { readScriptLines, toStatement, writeWithoutSelf } from './script-lines.js';
import {
  asExpression,
  bare,
  findCallee,
  isDocstring,
  listBodyStatements,
  listDecorators,
  listParameters,
  type Node,
  parse,
  readDefinedName,
  skipDecorators,
  splitArguments,
} from './tree.js';

const frameworkModule = /^(pytest|unittest|mock|hypothesis)(\.|$)/;
/** `monkeypatch`, `mocker`, `@patch(…)`, `mock.patch.object(…)` and the like. */
const replacesCode = /\b(monkeypatch|mocker|respx|requests_mock|responses\.\w+)\b|(?:\bmock\.|[@ ])patch[.(]/;

/** The top of a file, or the body of a test class. */
interface Scope {
  imports: Import[];
  statements: Node[];
}

export function listTests(file: FileText, readFile: (path: string) => string | undefined): WrittenTest[] {
  const top = readScope(parse(file.text).children);
  let conftests: Scope[] | undefined;
  const describe = (test: Node, owner?: Node): WrittenTest => ({
    name: readDefinedName(test),
    line: test.line,
    code: test.text,
    readScript() {
      conftests ??= listConftests(file.path).map((path) => readScope(parse(readFile(path) ?? '').children));
      return new ScriptReader(top, conftests, owner).read(test);
    },
  });
  return top.statements.flatMap((statement) => {
    if (isTest(statement)) return describe(statement);
    const members = skipDecorators(statement).is('class_definition') ? listBodyStatements(statement) : [];
    return members.filter(isTest).map((test) => describe(test, statement));
  });
}

/** The nearest first. */
function listConftests(path: string): string[] {
  const folder = posix.dirname(path);
  return [posix.join(folder, 'conftest.py'), ...(folder === '.' ? [] : listConftests(folder))];
}

function readScope(statements: Node[]): Scope {
  // What is imported under `if TYPE_CHECKING` may stand in an annotation, which a worker evaluates.
  const flat = statements.flatMap((one) =>
    one.is('if_statement') && one.field('condition')?.text.endsWith('TYPE_CHECKING')
      ? listBodyStatements(one)
      : one,
  );
  return {
    imports: flat.flatMap((statement) => readImport(statement) ?? []).filter(({ local }) => local !== '*'),
    statements: flat.filter((statement) => !readImport(statement) && !isDocstring(statement)),
  };
}

function isFunction(statement: Node): boolean {
  return skipDecorators(statement).is('function_definition');
}

function isTest(statement: Node): boolean {
  return isFunction(statement) && readDefinedName(statement).startsWith('test');
}

function isGivenUp(decorator: Node): boolean {
  return /\b(skip|xfail|expectedFailure)$/.test(findCallee(decorator).text);
}

function isFixture(statement: Node): boolean {
  return listDecorators(statement).some((decorator) => /\bfixture$/.test(findCallee(decorator).text));
}

function isSupport(statement: Node): boolean {
  const holdsTests =
    skipDecorators(statement).is('class_definition') && listBodyStatements(statement).some(isTest);
  return !holdsTests && !isTest(statement) && !isFixture(statement);
}

/** Reads one test. */
class ScriptReader {
  private readonly members: Node[];
  /** The files whose statements and imports it needs, the test's own last. */
  private readonly files: Scope[];
  private readonly supplied = new Set(['self', 'cls']);
  private readonly unavailable = ['self', 'cls'];
  private readonly lines: ScriptLine[] = [];
  private hasMocks = false;

  constructor(
    private readonly top: Scope,
    private readonly conftests: Scope[],
    private readonly owner?: Node,
  ) {
    this.members = owner ? listBodyStatements(owner) : [];
    this.files = [top];
  }

  read(test: Node): TestScript | undefined {
    const decorators = [...(this.owner ? listDecorators(this.owner) : []), ...listDecorators(test)];
    if (decorators.some(isGivenUp)) return undefined;
    for (const decorator of decorators) this.addParameters(decorator);
    this.lines.push(
      ...this.members.filter((member) => asExpression(member)?.is('assignment')).map(toStatement),
    );
    for (const member of this.members.filter(isFunction)) {
      if (/^(setUp(Class)?|setup_(method|class))$/.test(readDefinedName(member))) this.addSetUp(member);
      else if (!isFixture(member)) this.unavailable.push(readDefinedName(member));
    }
    for (const { text } of listParameters(test)) this.addFixture(text);
    if (this.hasMocks || [test, ...decorators].some(({ text }) => replacesCode.test(text))) return undefined;

    const imports = this.files.toReversed().flatMap((file) => file.imports);
    const isFramework = ({ module }: Import) => frameworkModule.test(module);
    const body = readScriptLines(listBodyStatements(test));
    const support = this.files.flatMap(({ statements }) => statements.filter(isSupport).map(toStatement));
    return {
      imports: imports.filter((one) => !isFramework(one)),
      unavailable: [...this.unavailable, ...imports.filter(isFramework).map(boundName)],
      lines: [...support, ...this.lines, ...body],
    };
  }

  private addSetUp(method: Node): void {
    this.hasMocks ||= replacesCode.test(method.text);
    const lines = readScriptLines(
      listBodyStatements(method).filter(({ text }) => !text.startsWith('super(')),
    );
    this.lines.push(...lines.filter(({ kind }) => kind === 'statement'));
  }

  /** `@pytest.mark.parametrize("a, b", [(1, 2), (3, 4)])` gives `a` the rows `a = 1` and `a = 3`. */
  private addParameters(decorator: Node): void {
    if (!findCallee(decorator).text.endsWith('parametrize')) return;
    const [written, table] = splitArguments(decorator).positional;
    if (!written || !table) return;
    const names =
      readString(written)?.match(/\w+/g) ?? written.children.map((name) => readString(name) ?? '');
    const rows = this.readTable(table).map((row) => splitRow(row, names.length));
    const complete = rows.filter((row) => row.length === names.length);
    for (const [at, name] of names.entries()) {
      this.supplied.add(name);
      const values = complete.map((row) => writeWithoutSelf(row[at] as Node));
      // A table that is computed has no literals to vary, but its first row serves the others.
      const computed = `list(${writeWithoutSelf(table)})[0]${names.length > 1 ? `[${at}]` : ''}`;
      const all = values.length > 0 ? values : [computed];
      this.lines.push({ kind: 'statement', rows: all.map((value) => `${name} = ${value}`) });
    }
  }

  private readTable(table: Node): Node[] {
    if (table.is('list', 'tuple')) return table.children;
    if (table.is('binary_operator')) return table.children.flatMap((side) => this.readTable(bare(side)));
    const assignments = this.top.statements.map(asExpression);
    const value = assignments.find((one) => one?.is('assignment') && one.field('left')?.text === table.text);
    const right = value?.field('right');
    return right?.is('list', 'tuple') ? right.children : [];
  }

  /** Its statements up to the one that gives its value. */
  private addFixture(name: string): void {
    if (this.supplied.has(name)) return;
    this.supplied.add(name);
    const isNamed = (statement: Node) => isFixture(statement) && readDefinedName(statement) === name;
    const file = [this.top, ...this.conftests].find(({ statements }) => statements.some(isNamed));
    const fixture = this.members.find(isNamed) ?? file?.statements.find(isNamed);
    const body = fixture ? listBodyStatements(fixture) : [];
    const last = body.findIndex((one) => one.is('return_statement') || asExpression(one)?.is('yield'));
    const value = (asExpression(body[last]) ?? body[last])?.children[0];
    this.hasMocks ||= replacesCode.test(fixture?.text ?? name);
    if (!fixture || !value) {
      this.unavailable.push(name);
      return;
    }
    if (file && !this.files.includes(file)) this.files.unshift(file);
    for (const { text } of listParameters(fixture)) this.addFixture(text);
    this.lines.push(
      ...body
        .slice(0, last)
        .filter((one) => !isDocstring(one))
        .map(toStatement),
    );
    if (value.text !== name)
      this.lines.push({ kind: 'statement', rows: [`${name} = ${writeWithoutSelf(value)}`] });
  }
}

function splitRow(row: Node, width: number): Node[] {
  if (row.is('call') && /\bparam$/.test(findCallee(row).text)) return splitArguments(row).positional;
  if (width === 1) return [row];
  return bare(row).is('tuple', 'list') ? bare(row).children : [];
}

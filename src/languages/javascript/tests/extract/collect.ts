import { ts } from 'ts-morph';
import type { Import } from '../../../../contracts/cases.js';
import type { Extracted } from '../../../../contracts/test-syntax.js';
import { readCheck } from '../checks.js';
import { hooks } from '../framework.js';
import { oneLine } from '../layout.js';
import { globalName } from '../paths.js';
import { readTestCall, type TestCall } from '../test-call.js';
import { bare, type Callback, descendants, isCallback } from '../tree.js';
import { codeOf } from '../write-code.js';
import { type Binding, bindingsOf, formatTitle, type Row, rowsOf, titleOf } from './tables.js';

/** The top level, a `describe` block, or one turn of a loop that makes tests. */
export interface Level {
  title: string;
  modifiers: string[];
  bindings: Binding[];
  statements: ts.Statement[];
  before: Callback[];
  after: Callback[];
}

/** A test with all that surrounds it. Its own title, modifiers and row are the last level. */
export interface Draft {
  levels: Level[];
  body: ts.Node;
  /** `done`, or the test's context. */
  parameter?: ts.BindingName;
  /** Options and the time limit, before and after the body. */
  options: [string[], string[]];
}

export class Collector {
  readonly drafts: Draft[] = [];
  readonly broken: Extracted['broken'] = [];

  constructor(private readonly imports: Import[]) {}

  collect(statements: readonly ts.Node[], outer: Level[], own: Partial<Level> = {}): void {
    const level = levelOf(own);
    const levels = [...outer, level];
    for (const statement of statements) {
      const call = this.testCall(statement);
      if (call) this.addCall(call, levels);
      else if (this.addHook(statement, level) || this.addLoop(statement, levels)) continue;
      else if (!this.addBare(statement, levels) && ts.isStatement(statement))
        level.statements.push(statement);
    }
  }

  /** node:test's subtests and Deno's steps are called on the context. */
  private testCall(statement: ts.Node): TestCall | undefined {
    const found = readTestCall(statement, this.imports);
    const call = found ? undefined : callIn(statement);
    const callback = call?.arguments.find(isCallback);
    return call && callback && /^\w+\.(test|step)$/.test(call.expression.getText())
      ? { kind: 'test', call, modifiers: [], title: '', callback }
      : found;
  }

  private addCall(found: TestCall, levels: Level[]): void {
    const { call, callback, table } = found;
    const [title, ...rest] = call.arguments;
    if (!callback || !title) return;
    const rows: (Row | undefined)[] | undefined = table
      ? rowsOf(table, found.modifiers.includes('each'))
      : [undefined];
    if (!rows) {
      this.broken.push({
        code: codeOf(call),
        message: 'Its table is not a literal. Write one test for each case.',
      });
      return;
    }
    const names = callback.parameters.map(({ name }) => name);
    const statements = statementsOf(callback.body);
    const groups = found.kind === 'describe' || statements.some((one) => this.testCall(one));
    const written = titleOf(
      title,
      levels.flatMap((level) => level.bindings),
    );
    const at = rest.findIndex((argument) => bare(argument) === callback);
    for (const [index, row] of rows.entries()) {
      const own = {
        title: row ? formatTitle(written, row, index) : written,
        // A condition does not survive flattening; the gate refuses the test either way.
        modifiers: found.modifiers
          .filter((word) => !/^(each|for|concurrent|sequential)$/.test(word))
          .map((word) => word.replace(/^(\w+If|ignore)$/, 'skip')),
        bindings: row ? bindingsOf(names, row) : [],
      };
      if (groups) this.collect(statements, levels, own);
      else {
        const options: Draft['options'] = [
          rest.slice(0, Math.max(at, 0)).map(oneLine),
          rest
            .slice(at + 1)
            .filter((one) => one !== callback)
            .map(oneLine),
        ];
        this.drafts.push({
          levels: [...levels, levelOf(own)],
          body: callback.body,
          parameter: row ? undefined : names[0],
          options,
        });
      }
    }
  }

  private addHook(statement: ts.Node, level: Level): boolean {
    const call = callIn(statement);
    const name =
      call && (globalName(call.expression, this.imports) ?? call.expression.getText()).split('.').at(-1);
    if (!name || !hooks.includes(name)) return false;
    level[name.startsWith('before') ? 'before' : 'after'].push(...call.arguments.filter(isCallback));
    return true;
  }

  /** `for (const row of rows) test(...)`, or the same with `forEach`. */
  private addLoop(statement: ts.Node, levels: Level[]): boolean {
    const loop = loopOf(statement);
    if (!loop || !descendants(loop.body).some((node) => readTestCall(node, this.imports))) return false;
    const rows = rowsOf(loop.table, false);
    if (!rows)
      this.broken.push({
        code: codeOf(statement),
        message: 'It loops over no literal. Write one test for each case.',
      });
    for (const [index, row] of (rows ?? []).entries()) {
      const counter = loop.names
        .slice(1, 2)
        .map((name) => ({ name: name.getText(), value: `${index}`, shown: `${index}` }));
      this.collect(statementsOf(loop.body), levels, {
        bindings: [...bindingsOf(loop.names, row), ...counter],
      });
    }
    return true;
  }

  /** An assertion outside any test, or a `function testTotal()` that holds some. */
  private addBare(statement: ts.Node, levels: Level[]): boolean {
    const named =
      ts.isFunctionDeclaration(statement) && statement.parameters.length === 0 ? statement : undefined;
    const name = named?.name?.text.match(/^test_?(.+)/)?.[1];
    if (!name && (ts.isDeclarationStatement(statement) || ts.isVariableStatement(statement))) return false;
    const check = descendants(statement)
      .filter(ts.isCallExpression)
      .map((call) => readCheck(call, this.imports))
      .find(Boolean);
    if (!check) return false;
    const title =
      name?.replace(/_|(?<=[a-z])(?=[A-Z])/g, ' ').toLowerCase() ?? oneLine(check.actual).slice(0, 70);
    // What comes later must not run before it.
    const sofar = name ? levels : levels.map((level) => ({ ...level, statements: [...level.statements] }));
    this.drafts.push({
      levels: [...sofar, levelOf({ title })],
      body: named?.body ?? statement,
      options: [[], []],
    });
    return true;
  }
}

function levelOf(own: Partial<Level>): Level {
  return { title: '', modifiers: [], bindings: [], statements: [], before: [], after: [], ...own };
}

function statementsOf(body: ts.Node): readonly ts.Node[] {
  return ts.isBlock(body) ? body.statements : [body];
}

function callIn(statement: ts.Node): ts.CallExpression | undefined {
  const whole = ts.isExpressionStatement(statement) ? statement.expression : statement;
  const call = ts.isAwaitExpression(whole) ? whole.expression : whole;
  return ts.isCallExpression(call) ? call : undefined;
}

function loopOf(
  statement: ts.Node,
): { table: ts.Expression; names: ts.BindingName[]; body: ts.Node } | undefined {
  if (ts.isForOfStatement(statement) && ts.isVariableDeclarationList(statement.initializer)) {
    return {
      table: statement.expression,
      names: statement.initializer.declarations.map(({ name }) => name),
      body: statement.statement,
    };
  }
  const call = callIn(statement);
  const callback = call?.arguments.find(isCallback);
  if (
    !call ||
    !callback ||
    !ts.isPropertyAccessExpression(call.expression) ||
    call.expression.name.text !== 'forEach'
  )
    return undefined;
  return {
    table: call.expression.expression,
    names: callback.parameters.map(({ name }) => name),
    body: callback.body,
  };
}

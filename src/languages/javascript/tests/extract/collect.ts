// Finds the tests in a reply, each with the `describe` blocks, hooks and loops around it.

import { ts } from 'ts-morph';
import type { Import } from '../../../../contracts/cases.js';
import type { Extracted } from '../../../../contracts/test-syntax.js';
import { readCheck } from '../checks.js';
import { hooks } from '../framework.js';
import { globalName } from '../paths.js';
import { readTestCall, type TestCall } from '../test-call.js';
import { bare, descendants, type FunctionLiteral, isCallback } from '../tree.js';
import { dedentNode, oneLine } from '../write-code.js';
import { bindRow, formatTitle, type RowValue, readRows, readTitle } from './tables.js';

/** The top level, a `describe` block, or one turn of a loop that makes tests. */
export interface NestingLevel {
  title: string;
  modifiers: string[];
  bindings: RowValue[];
  statements: ts.Statement[];
  before: FunctionLiteral[];
  after: FunctionLiteral[];
}

/** A test with all that surrounds it. Its own title, modifiers and row are the last level. */
export interface NestedTest {
  levels: NestingLevel[];
  body: ts.Node;
  /** `done`, or the test's context. */
  parameter?: ts.BindingName;
  /** Options and the time limit, before and after the body. */
  options: { before: string[]; after: string[] };
}

export class Collector {
  readonly drafts: NestedTest[] = [];
  readonly broken: Extracted['broken'] = [];

  constructor(private readonly imports: Import[]) {}

  collect(statements: readonly ts.Node[], outer: NestingLevel[] = [], own: Partial<NestingLevel> = {}): void {
    const level = createLevel(own);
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
    if (found) return found;
    const call = findCall(statement);
    const callback = call?.arguments.find(isCallback);
    if (!call || !callback || !/^\w+\.(test|step)$/.test(call.expression.getText())) return undefined;
    return { kind: 'test', call, modifiers: [], title: '', callback };
  }

  private addCall(found: TestCall, levels: NestingLevel[]): void {
    const { call, callback, table } = found;
    const [title, ...rest] = call.arguments;
    if (!callback || !title) return;
    const rows = table ? readRows(table, found.modifiers.includes('each')) : [undefined];
    if (!rows) this.reject(call, 'Its table is not a literal.');
    const names = callback.parameters.map(({ name }) => name);
    const statements = listStatements(callback.body);
    const isGroup = found.kind === 'describe' || statements.some((one) => this.testCall(one));
    const bindings = levels.flatMap((level) => level.bindings);
    const written = readTitle(title, bindings);
    // A condition does not survive flattening; the gate refuses the test either way.
    const modifiers = found.modifiers
      .filter((word) => !/^(each|for|concurrent|sequential)$/.test(word))
      .map((word) => word.replace(/^(\w+If|ignore)$/, 'skip'));
    const at = rest.findIndex((argument) => bare(argument) === callback);
    const after = rest.slice(at + 1).filter((one) => one !== callback);
    const options = { before: rest.slice(0, Math.max(at, 0)).map(oneLine), after: after.map(oneLine) };
    for (const [index, row] of (rows ?? []).entries()) {
      const own = createLevel({ title: written, modifiers });
      if (row) {
        own.title = formatTitle(written, row, index);
        own.bindings = bindRow(names, row);
      }
      const parameter = row ? undefined : names[0];
      if (isGroup) this.collect(statements, levels, own);
      else this.drafts.push({ levels: [...levels, own], body: callback.body, parameter, options });
    }
  }

  private reject(node: ts.Node, reason: string): void {
    this.broken.push({ code: dedentNode(node), message: `${reason} Write one test for each case.` });
  }

  private addHook(statement: ts.Node, level: NestingLevel): boolean {
    const call = findCall(statement);
    const name =
      call && (globalName(call.expression, this.imports) ?? call.expression.getText()).split('.').at(-1);
    if (!name || !hooks.includes(name)) return false;
    level[name.startsWith('before') ? 'before' : 'after'].push(...call.arguments.filter(isCallback));
    return true;
  }

  /** `for (const row of rows) test(...)`, or the same with `forEach`. */
  private addLoop(statement: ts.Node, levels: NestingLevel[]): boolean {
    const loop = readLoop(statement);
    if (!loop || !descendants(loop.body).some((node) => readTestCall(node, this.imports))) return false;
    const rows = readRows(loop.table, false);
    if (!rows) this.reject(statement, 'It loops over no literal.');
    const counter = loop.names[1]?.getText();
    for (const [index, row] of (rows ?? []).entries()) {
      const bindings = bindRow(loop.names, row);
      if (counter) bindings.push({ name: counter, value: `${index}`, shown: `${index}` });
      this.collect(listStatements(loop.body), levels, { bindings });
    }
    return true;
  }

  /** An assertion outside any test, or a `function testTotal()` that holds some. */
  private addBare(statement: ts.Node, levels: NestingLevel[]): boolean {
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
    const options = { before: [], after: [] };
    this.drafts.push({ levels: [...sofar, createLevel({ title })], body: named?.body ?? statement, options });
    return true;
  }
}

function createLevel(own: Partial<NestingLevel>): NestingLevel {
  return { title: '', modifiers: [], bindings: [], statements: [], before: [], after: [], ...own };
}

function listStatements(body: ts.Node): readonly ts.Node[] {
  return ts.isBlock(body) ? body.statements : [body];
}

function findCall(statement: ts.Node): ts.CallExpression | undefined {
  const whole = ts.isExpressionStatement(statement) ? statement.expression : statement;
  const call = ts.isAwaitExpression(whole) ? whole.expression : whole;
  return ts.isCallExpression(call) ? call : undefined;
}

function readLoop(
  node: ts.Node,
): { table: ts.Expression; names: ts.BindingName[]; body: ts.Node } | undefined {
  if (ts.isForOfStatement(node) && ts.isVariableDeclarationList(node.initializer)) {
    const names = node.initializer.declarations.map(({ name }) => name);
    return { table: node.expression, names, body: node.statement };
  }
  const call = findCall(node);
  const callback = call?.arguments.find(isCallback);
  if (!call || !callback || !ts.isPropertyAccessExpression(call.expression)) return undefined;
  if (call.expression.name.text !== 'forEach') return undefined;
  const names = callback.parameters.map(({ name }) => name);
  return { table: call.expression.expression, names, body: callback.body };
}

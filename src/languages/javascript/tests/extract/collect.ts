// Finds the tests in a reply, each with the blocks and hooks around it. Each row of a table or a loop is a test.

import { ts } from 'ts-morph';
import type { Import } from '../../../../contracts/cases.js';
import type { Extracted } from '../../../../contracts/test-syntax.js';
import { mostRows } from '../../../common/tests/extract/extract.js';
import type { FunctionValue } from '../../tree.js';
import { bare, descendants, isFunctionValue, listStatements } from '../../tree.js';
import { readCheck } from '../checks.js';
import { hooks } from '../framework.js';
import { globalName } from '../paths.js';
import { findDeclaration } from '../scope.js';
import { readTestCall, type TestCall } from '../test-call.js';
import { dedentNode, oneLine } from '../write-code.js';

/** The top level, a `describe` block, or one turn of a loop that makes tests. */
export interface NestingLevel {
  title: string;
  modifiers: string[];
  bindings: RowValue[];
  statements: ts.Statement[];
  before: FunctionValue[];
  after: FunctionValue[];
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

/** A parameter or loop variable, with its value in one row. */
export interface RowValue {
  /** A name, or a pattern that could not be taken apart. */
  name: string;
  value: string;
  /** The value as a title shows it. */
  shown: string;
}

interface EachRow {
  values: ts.Expression[];
  /** For an object, or a row of a template table. */
  fields?: Map<string, ts.Expression>;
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
    const callback = call?.arguments.find(isFunctionValue);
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
    level[name.startsWith('before') ? 'before' : 'after'].push(...call.arguments.filter(isFunctionValue));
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
  const callback = call?.arguments.find(isFunctionValue);
  if (!call || !callback || !ts.isPropertyAccessExpression(call.expression)) return undefined;
  if (call.expression.name.text !== 'forEach') return undefined;
  const names = callback.parameters.map(({ name }) => name);
  return { table: call.expression.expression, names, body: callback.body };
}

/** `spreads` says that an array is a list of arguments, as for `test.each`. Nothing if the table is no literal. */
function readRows(table: ts.Expression, spreads: boolean): EachRow[] | undefined {
  const node = resolveTable(table);
  if (ts.isTemplateExpression(node)) return readTemplateRows(node);
  if (!ts.isArrayLiteralExpression(node) || node.elements.some(ts.isSpreadElement)) return undefined;
  const items = node.elements.slice(0, mostRows).map(bare);
  if (spreads && items.every(ts.isArrayLiteralExpression))
    return items.map((item) => ({ values: [...item.elements] }));
  return items.map((item) => ({ values: [item], fields: readFields(item) }));
}

function resolveTable(expression: ts.Expression): ts.Expression {
  const node = bare(expression);
  const declaration = ts.isIdentifier(node) ? findDeclaration(node)?.parent : undefined;
  const value = declaration && ts.isVariableDeclaration(declaration) && declaration.initializer;
  return value ? bare(value) : node;
}

function readTemplateRows({ head, templateSpans }: ts.TemplateExpression): EachRow[] {
  const names = head.text.split('|').map((name) => name.trim());
  const cells = templateSpans.map((span) => span.expression);
  return Array.from({ length: Math.floor(cells.length / names.length) }, (_, row) => ({
    values: [],
    fields: new Map(
      cells.slice(row * names.length, (row + 1) * names.length).map((cell, at) => [names[at] ?? '', cell]),
    ),
  }));
}

function readFields(node: ts.Expression): EachRow['fields'] {
  if (!ts.isObjectLiteralExpression(node)) return undefined;
  const plain = node.properties.filter(ts.isPropertyAssignment);
  if (plain.length < node.properties.length) return undefined;
  return new Map(plain.map((one) => [one.name.getText().replace(/['"]/g, ''), one.initializer]));
}

function bindRow(names: ts.BindingName[], { values, fields }: EachRow): RowValue[] {
  const given = names.slice(0, Math.max(values.length, 1));
  return given.flatMap((name, index) => bind(name, values[index], index === 0 ? fields : undefined));
}

function bind(
  name: ts.BindingName,
  value: ts.Expression | undefined,
  fields = value && readFields(bare(value)),
): RowValue[] {
  const elements = ts.isIdentifier(name) ? [] : [...name.elements];
  const simple = elements.every(
    (one) => ts.isOmittedExpression(one) || (!one.initializer && !one.dotDotDotToken),
  );
  const list = value && bare(value);
  if (simple && ts.isObjectBindingPattern(name) && fields) {
    return name.elements.flatMap((one) =>
      bind(one.name, fields.get((one.propertyName ?? one.name).getText())),
    );
  }
  if (simple && ts.isArrayBindingPattern(name) && list && ts.isArrayLiteralExpression(list)) {
    return elements.flatMap((one, index) =>
      ts.isOmittedExpression(one) ? [] : bind(one.name, list.elements[index]),
    );
  }
  const entries = [...(fields ?? [])].map(([key, field]) => `${key}: ${oneLine(field)}`);
  const record = fields ? `{ ${entries.join(', ')} }` : 'undefined';
  return [{ name: name.getText(), value: value ? oneLine(value) : record, shown: show(value) }];
}

function show(value: ts.Expression | undefined): string {
  if (!value) return 'undefined';
  return ts.isStringLiteralLike(value) && value.text.trim() !== '' ? value.text : oneLine(value);
}

/** Fills in `%s` and `$name`, as `test.each` does. */
function formatTitle(title: string, { values, fields }: EachRow, index: number): string {
  const left = [...values];
  return title.replace(/%[sdifjop#%]|\$(\w+)/g, (found, key: string | undefined) => {
    if (key !== undefined) return fields?.has(key) ? show(fields.get(key)) : found;
    if (found === '%%') return '%';
    return found === '%#' ? String(index) : show(left.shift());
  });
}

/** Fills in a template literal from the variables of the loops around it. */
function readTitle(node: ts.Expression, bindings: RowValue[]): string {
  if (ts.isStringLiteralLike(node)) return node.text;
  if (ts.isTemplateExpression(node)) {
    const spans = node.templateSpans.map((span) => readTitle(span.expression, bindings) + span.literal.text);
    return node.head.text + spans.join('');
  }
  if (ts.isBinaryExpression(node)) return readTitle(node.left, bindings) + readTitle(node.right, bindings);
  if (ts.isCallExpression(node) && node.arguments[0]) return readTitle(node.arguments[0], bindings);
  if (ts.isFunctionLike(node)) return '';
  return bindings.findLast(({ name }) => name === node.getText())?.shown ?? node.getText();
}

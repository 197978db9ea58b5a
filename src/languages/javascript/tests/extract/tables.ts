// Reads the rows of a `test.each` or of a loop, so that each can become a test of its own.

import { ts } from 'ts-morph';
import { mostRows } from '../../../common/tests/extract/extract.js';
import { findDeclaration } from '../scope.js';
import { bare } from '../tree.js';
import { oneLine } from '../write-code.js';

/** A parameter or loop variable, with its value in one row. */
export interface RowValue {
  /** A name, or a pattern that could not be taken apart. */
  name: string;
  value: string;
  /** The value as a title shows it. */
  shown: string;
}

export interface EachRow {
  values: ts.Expression[];
  /** For an object, or a row of a template table. */
  fields?: Map<string, ts.Expression>;
}

/** `spreads` says that an array is a list of arguments, as for `test.each`. Nothing if the table is no literal. */
export function readRows(table: ts.Expression, spreads: boolean): EachRow[] | undefined {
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

export function bindRow(names: ts.BindingName[], { values, fields }: EachRow): RowValue[] {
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
export function formatTitle(title: string, { values, fields }: EachRow, index: number): string {
  const left = [...values];
  return title.replace(/%[sdifjop#%]|\$(\w+)/g, (found, key: string | undefined) => {
    if (key !== undefined) return fields?.has(key) ? show(fields.get(key)) : found;
    if (found === '%%') return '%';
    return found === '%#' ? String(index) : show(left.shift());
  });
}

/** Fills in a template literal from the variables of the loops around it. */
export function readTitle(node: ts.Expression, bindings: RowValue[]): string {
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

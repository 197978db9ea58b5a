import { ts } from 'ts-morph';
import { mostRows } from '../../../common/tests/extract/repairs.js';
import { oneLine } from '../layout.js';
import { declarationOf } from '../scope.js';
import { bare } from '../tree.js';

/** A parameter or loop variable, with its value in one row. */
export interface Binding {
  /** A name, or a pattern that could not be taken apart. */
  name: string;
  value: string;
  /** The value as a title shows it. */
  shown: string;
}

export interface Row {
  values: ts.Expression[];
  /** For an object, or a row of a template table. */
  fields?: Map<string, ts.Expression>;
}

/** `spreads` says that an array is a list of arguments, as for `test.each`. Nothing if the table is no literal. */
export function rowsOf(table: ts.Expression, spreads: boolean): Row[] | undefined {
  const node = resolved(table);
  if (ts.isTemplateExpression(node)) return templateRows(node);
  if (!ts.isArrayLiteralExpression(node) || node.elements.some(ts.isSpreadElement)) return undefined;
  const items = node.elements.slice(0, mostRows).map(bare);
  if (spreads && items.every(ts.isArrayLiteralExpression))
    return items.map((item) => ({ values: [...item.elements] }));
  return items.map((item) => ({ values: [item], fields: fieldsOf(item) }));
}

function resolved(expression: ts.Expression): ts.Expression {
  const node = bare(expression);
  const declaration = ts.isIdentifier(node) ? declarationOf(node)?.parent : undefined;
  return declaration && ts.isVariableDeclaration(declaration) && declaration.initializer
    ? bare(declaration.initializer)
    : node;
}

function templateRows({ head, templateSpans }: ts.TemplateExpression): Row[] {
  const names = head.text.split('|').map((name) => name.trim());
  const cells = templateSpans.map((span) => span.expression);
  return Array.from({ length: Math.floor(cells.length / names.length) }, (_, row) => ({
    values: [],
    fields: new Map(
      cells.slice(row * names.length, (row + 1) * names.length).map((cell, at) => [names[at] ?? '', cell]),
    ),
  }));
}

function fieldsOf(node: ts.Expression): Row['fields'] {
  if (!ts.isObjectLiteralExpression(node) || !node.properties.every(ts.isPropertyAssignment))
    return undefined;
  return new Map(
    node.properties
      .filter(ts.isPropertyAssignment)
      .map((one) => [one.name.getText().replace(/['"]/g, ''), one.initializer]),
  );
}

export function bindingsOf(names: ts.BindingName[], { values, fields }: Row): Binding[] {
  const count = Math.max(values.length, 1);
  return names
    .slice(0, count)
    .flatMap((name, index) => bind(name, values[index], index === 0 ? fields : undefined));
}

function bind(
  name: ts.BindingName,
  value: ts.Expression | undefined,
  fields = value && fieldsOf(bare(value)),
): Binding[] {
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
  return [
    {
      name: name.getText(),
      value: value ? oneLine(value) : fields ? `{ ${entries.join(', ')} }` : 'undefined',
      shown: show(value),
    },
  ];
}

function show(value: ts.Expression | undefined): string {
  return !value
    ? 'undefined'
    : ts.isStringLiteralLike(value) && value.text.trim() !== ''
      ? value.text
      : oneLine(value);
}

/** Fills in `%s` and `$name`, as `test.each` does. */
export function formatTitle(title: string, { values, fields }: Row, index: number): string {
  const left = [...values];
  return title.replace(/%[sdifjop#%]|\$(\w+)/g, (found, key: string | undefined) => {
    if (key !== undefined) return fields?.has(key) ? show(fields.get(key)) : found;
    return found === '%%' ? '%' : found === '%#' ? String(index) : show(left.shift());
  });
}

/** Fills in a template literal from the variables of the loops around it. */
export function titleOf(node: ts.Expression, bindings: Binding[]): string {
  if (ts.isStringLiteralLike(node)) return node.text;
  if (ts.isTemplateExpression(node)) {
    return (
      node.head.text +
      node.templateSpans.map((span) => titleOf(span.expression, bindings) + span.literal.text).join('')
    );
  }
  if (ts.isBinaryExpression(node)) return titleOf(node.left, bindings) + titleOf(node.right, bindings);
  if (ts.isCallExpression(node) && node.arguments[0]) return titleOf(node.arguments[0], bindings);
  return ts.isFunctionLike(node)
    ? ''
    : (bindings.findLast(({ name }) => name === node.getText())?.shown ?? node.getText());
}

// Gathers JavaScript's `ScriptSyntax`, and finds the literals in a piece of a test.
import { posix } from 'node:path';
import { ts } from 'ts-morph';
import type { Import } from '../../../contracts/cases.js';
import type { Literal, Option, ScriptSyntax } from '../../../contracts/test-scripts.js';
import { parse } from '../syntax.js';
import { findOnlyVariable, isIdentifier, isKey, listChildren, readNumber, toRange } from '../tree.js';
import { readNames, substitute } from './scope.js';
import { listTests } from './scripts.js';
import { operand, quote } from './write-code.js';

export const scripts: ScriptSyntax = {
  listTests,
  listLiterals: (code) => listLiterals(parse(code)),
  readNames,
  readVariable,
  substitute,
  namesArguments: false,
  writeOption: (name, value) => `${isIdentifier(name) ? name : quote(name)}: ${value}`,
  writeSlice: (expression, from, to) => `${operand(expression)}.slice(${from}, ${to})`,
  moveImport,
};

function listLiterals(node: ts.Node): Literal[] {
  const { parent } = node;
  const isIndex = parent && ts.isElementAccessExpression(parent) && parent.argumentExpression === node;
  if (isIndex || (parent && isKey(node)) || ts.isTypeNode(node) || ts.isTaggedTemplateExpression(node))
    return [];
  const range = toRange(node);
  if (ts.isStringLiteralLike(node)) return [{ ...range, kind: 'text', value: node.text }];
  if (node.kind === ts.SyntaxKind.TrueKeyword) return [{ ...range, kind: 'boolean', value: true }];
  if (node.kind === ts.SyntaxKind.FalseKeyword) return [{ ...range, kind: 'boolean', value: false }];
  if (ts.isNumericLiteral(node) || (ts.isPrefixUnaryExpression(node) && readNumber(node) !== undefined))
    return [{ ...range, kind: 'number' }];
  return [...readGroup(node), ...listChildren(node).flatMap(listLiterals)];
}

function readGroup(node: ts.Node): Literal[] {
  if (ts.isCallOrNewExpression(node) && node.arguments) {
    const items = node.arguments.map((argument, position) => {
      const range = toRange(argument);
      return { ...range, key: ts.isSpreadElement(argument) ? undefined : position, value: range };
    });
    return [
      {
        start: node.arguments.pos,
        end: node.end - 1,
        kind: 'options',
        of: 'call',
        owner: nameCallee(node),
        items,
      },
    ];
  }
  const inside = { start: node.getStart() + 1, end: node.end - 1 };
  if (ts.isArrayLiteralExpression(node))
    return [{ ...inside, kind: 'list', items: node.elements.map(toRange) }];
  if (!ts.isObjectLiteralExpression(node)) return [];
  return [
    {
      ...inside,
      kind: 'options',
      of: 'object',
      owner: nameOwner(node),
      items: node.properties.map(readOption),
    },
  ];
}

/** `format 0` for the first argument of `path.format`. Else the name of the variable or field that holds the object. */
function nameOwner(node: ts.Node): string {
  const { parent } = node;
  if (ts.isArrayLiteralExpression(parent)) return `${nameOwner(parent)} item`;
  if (!ts.isCallOrNewExpression(parent)) return (parent as ts.NamedDeclaration).name?.getText() ?? '';
  return `${nameCallee(parent)} ${parent.arguments?.indexOf(node as ts.Expression)}`;
}

function nameCallee({ expression }: ts.CallExpression | ts.NewExpression): string {
  return (ts.isPropertyAccessExpression(expression) ? expression.name : expression).getText();
}

function readOption(field: ts.ObjectLiteralElementLike): Option {
  const range = toRange(field);
  if (!ts.isPropertyAssignment(field) || ts.isComputedPropertyName(field.name))
    return { ...range, value: range };
  return { ...range, key: field.name.text, value: toRange(field.initializer) };
}

function readVariable(statement: string): { name: string; value: string } | undefined {
  const [only] = parse(statement).statements;
  const variable = only && findOnlyVariable(only);
  if (!variable?.initializer || !ts.isIdentifier(variable.name)) return undefined;
  return { name: variable.name.text, value: variable.initializer.getText() };
}

function moveImport(imported: Import, from: string, to: string): Import {
  if (!/^\.\.?(\/|$)/.test(imported.module)) return imported;
  const path = posix.relative(`/${posix.dirname(to)}`, posix.join('/', posix.dirname(from), imported.module));
  return { ...imported, module: /^\.\.(\/|$)/.test(path) ? path : `./${path}` };
}

// Gathers Python's `ScriptSyntax`, and finds the literals in a piece of a test.
import { posix } from 'node:path';
import type { Import } from '../../../contracts/cases.js';
import type { TextRange } from '../../../contracts/code-model.js';
import type { Literal, Option, ScriptSyntax } from '../../../contracts/test-scripts.js';
import { readNumber, readString, readStringPrefix } from './literals.js';
import { readNames, substitute } from './scope.js';
import { listTests } from './scripts.js';
import { asExpression, findCallee, isDocstring, type Node, parse } from './tree.js';
import { operand } from './write-code.js';

export const scripts: ScriptSyntax = {
  listTests,
  listLiterals: (code) => listLiterals(parse(code)),
  readNames,
  readVariable,
  substitute,
  namesArguments: true,
  writeOption: (name, value) => `${name}=${value}`,
  writeSlice: (expression, from, to) => `${operand(expression, true)}[${from}:${to}]`,
  moveImport,
};

function listLiterals(node: Node): Literal[] {
  const isKey = node.role === 'subscript' || node.role === 'key';
  if (isKey || node.is('type') || isDocstring(node)) return [];
  const range = toRange(node);
  if (node.is('string', 'concatenated_string')) {
    const value = readString(node);
    const bytes = readStringPrefix(node.descendants('string')[0] ?? node).includes('b');
    return value === undefined ? [] : [{ ...range, kind: 'text', value, ...(bytes && { bytes }) }];
  }
  if (node.is('true', 'false')) return [{ ...range, kind: 'boolean', value: node.is('true') }];
  if (node.is('integer', 'float', 'unary_operator') && readNumber(node) !== undefined)
    return [{ ...range, kind: 'number' }];
  return [...readGroup(node), ...node.children.flatMap(listLiterals)];
}

function readGroup(node: Node): Literal[] {
  const inside = { start: node.start + 1, end: node.end - 1 };
  if (node.is('list', 'dictionary')) return [{ ...inside, kind: 'list', items: node.children.map(toRange) }];
  if (!node.is('argument_list') || !node.parent?.is('call')) return [];
  const callee = findCallee(node.parent);
  const owner = (callee.field('attribute') ?? callee).text;
  return [{ ...inside, kind: 'options', of: 'call', owner, items: node.children.map(readOption) }];
}

function readOption(node: Node, position: number): Option {
  const [name, value] = node.is('keyword_argument') ? node.children : [];
  const key = node.is('list_splat', 'dictionary_splat') ? undefined : (name?.text ?? position);
  return { ...toRange(node), key, value: toRange(value ?? node) };
}

function toRange({ start, end }: Node): TextRange {
  return { start, end };
}

function readVariable(statement: string): { name: string; value: string } | undefined {
  const assignment = asExpression(parse(statement).children[0]);
  const name = assignment?.is('assignment') ? assignment.field('left') : undefined;
  const value = assignment?.field('right');
  if (!name?.is('identifier') || !value || value.is('assignment', 'expression_list')) return undefined;
  return { name: name.text, value: value.text };
}

/** A relative import becomes an absolute one, from the outermost package around the file. */
function moveImport(imported: Import, from: string, _to: string, exists: (path: string) => boolean): Import {
  const rest = imported.module.replace(/^\.+/, '');
  const dots = imported.module.length - rest.length;
  if (dots === 0) return imported;
  const packages: string[] = [];
  let folder = posix.join(posix.dirname(from), '../'.repeat(dots - 1), '.');
  for (; folder !== '.' && exists(posix.join(folder, '__init__.py')); folder = posix.dirname(folder))
    packages.unshift(posix.basename(folder));
  return { ...imported, module: [...packages, rest].filter(Boolean).join('.') };
}

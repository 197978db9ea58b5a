// Takes a function apart and puts it together, so that a repair can change one part.

import type { TestCode } from '../../../../contracts/test-syntax.js';
import { joinLines } from '../../../common/tests/extract/repairs.js';
import { cutLines, lineStart } from '../../../common/tests/lines.js';
import { isFunction } from '../test-function.js';
import type { Node } from '../tree.js';
import { isAsync, isDocstring, listDecorators, parse, readDefinedName, skipDecorators } from '../tree.js';
import { compound, dedentNode } from '../write-code.js';

export interface FunctionParts {
  decorators: string[];
  async: boolean;
  name: string;
  parameters: string[];
  docstring?: string;
  body: string;
}

/** A test as a plain function, with the top-level statements that it may need. */
export interface LooseTest extends FunctionParts {
  around: string[];
}

export function splitFunction(statement: Node): FunctionParts {
  const parameters = skipDecorators(statement).field('parameters')?.children ?? [];
  const code = innerCode(skipDecorators(statement));
  const docstring = parse(code).children.find(isDocstring);
  return {
    decorators: listDecorators(statement).map((decorator) => dedentNode(decorator)),
    async: isAsync(statement),
    name: readDefinedName(statement),
    // Without annotations, whose imports a model tends to forget.
    parameters: parameters.map((one) => (one.is('typed_parameter') ? (one.children[0] ?? one) : one).text),
    docstring: docstring?.text,
    body: docstring ? cutLines(code, docstring) : code,
  };
}

/** The block of a compound statement with no indent, the comments at its top included. */
export function innerCode(statement: Node): string {
  const block = statement.children.find((child) => child.is('block'));
  if (!block) return '';
  const { source } = statement;
  const first = statement.all.find(
    (child) => child.is('comment') && source.slice(lineStart(source, child.start), child.start).trim() === '',
  );
  const start = Math.min(first?.start ?? block.start, block.start);
  return dedentNode(statement, { start, end: block.end }).trimEnd();
}

export function writeFunction(parts: FunctionParts): string {
  const { decorators, async, name, parameters, docstring = '', body } = parts;
  const head = `${async ? 'async ' : ''}def ${name}(${parameters.join(', ')})`;
  const above = decorators.map((decorator) => `@${decorator}`);
  return joinLines(...above, compound(head, [docstring, body].filter(Boolean)));
}

export function withParts(
  test: TestCode,
  change: (parts: FunctionParts) => Partial<FunctionParts>,
): TestCode {
  const definition = parse(test.code).children.findLast(isFunction);
  if (!definition) return test;
  const parts = splitFunction(definition);
  return { ...test, code: writeFunction({ ...parts, ...change(parts) }) };
}

export function tryFinally(body: string, last: string): string {
  return last === '' ? body : `${compound('try', [body])}\n${compound('finally', [last])}`;
}

/** The parts of a method or function, as those of a plain function. */
export function splitMethod(statement: Node): FunctionParts {
  const parts = splitFunction(statement);
  return {
    ...parts,
    decorators: parts.decorators.filter((decorator) => !/^(static|class)method$/.test(decorator)),
    parameters: parts.parameters.filter((name) => name !== 'self' && name !== 'cls'),
  };
}

export function isDefinition(statement: Node): boolean {
  return skipDecorators(statement).is('function_definition', 'class_definition');
}

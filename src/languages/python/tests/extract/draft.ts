import type { TestCode } from '../../../../contracts/test-syntax.js';
import { cutLines, lineStart } from '../../../common/tests/lines.js';
import type { Node } from '../node.js';
import { parse } from '../parse.js';
import { isFunction } from '../test-function.js';
import { decoratorsOf, definitionOf, isAsync, isDocstring, nameOf } from '../tree.js';
import { codeOf, compound } from '../write-code.js';

/** A function taken apart, so that each part can be changed alone. */
export interface Parts {
  decorators: string[];
  async: boolean;
  name: string;
  parameters: string[];
  docstring?: string;
  body: string;
}

/** A test as a plain function, with the top-level statements that it may need. */
export interface Draft extends Parts {
  around: string[];
}

export function partsOf(statement: Node): Parts {
  const parameters = definitionOf(statement).field('parameters')?.children ?? [];
  const code = innerCode(definitionOf(statement));
  const docstring = parse(code).children.find(isDocstring);
  return {
    decorators: decoratorsOf(statement).map((decorator) => codeOf(decorator)),
    async: isAsync(statement),
    name: nameOf(statement),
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
  return codeOf(statement, {
    start: Math.min(first?.start ?? block.start, block.start),
    end: block.end,
  }).trimEnd();
}

export function writeFunction({ decorators, async, name, parameters, docstring = '', body }: Parts): string {
  const head = `${async ? 'async ' : ''}def ${name}(${parameters.join(', ')})`;
  return [
    ...decorators.map((decorator) => `@${decorator}`),
    compound(head, [docstring, body].filter(Boolean)),
  ].join('\n');
}

export function withParts(test: TestCode, change: (parts: Parts) => Partial<Parts>): TestCode {
  const definition = parse(test.code).children.findLast(isFunction);
  if (!definition) return test;
  const parts = partsOf(definition);
  return { ...test, code: writeFunction({ ...parts, ...change(parts) }) };
}

export function lines(...pieces: string[]): string {
  return pieces.filter((piece) => piece !== '').join('\n');
}

export function tryFinally(body: string, last: string): string {
  return last === '' ? body : `${compound('try', [body])}\n${compound('finally', [last])}`;
}

export function withoutSelf(parts: Parts): Parts {
  return {
    ...parts,
    decorators: parts.decorators.filter((decorator) => !/^(static|class)method$/.test(decorator)),
    parameters: parts.parameters.filter((name) => name !== 'self' && name !== 'cls'),
  };
}

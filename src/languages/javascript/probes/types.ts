// Keeps instrumented TypeScript acceptable to a runner that checks types.
import { basename } from 'node:path';
import MagicString from 'magic-string';
import { ts } from 'ts-morph';
import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { Splicer } from '../../common/probes/prober.js';
import { toRange } from '../tree.js';
import { firstFreePlace } from './branches.js';

// Probes are untyped and hide conditions from narrowing, yet ts-jest checks each test against the types
// that it infers from this file. So an untouched copy of the code, which never runs, supplies them.

const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

const joinsAfter = new Set([';', '{', ',', '(', '[', '=>']);

/** Says whether the function's return type now comes from a copy. */
export function keepReturnType(node: ts.FunctionLikeDeclaration, splicer: Splicer): boolean {
  const { body } = node;
  if (!body || node.type || ts.isConstructorDeclaration(node) || ts.isSetAccessor(node)) return false;
  if (ts.isBlock(body)) splicer.insert(firstFreePlace(body), `;if (0) ${printCopy(body)}`);
  else keepType(body, splicer);
  return true;
}

export function keepInitializerType(
  node: ts.ParameterDeclaration | ts.PropertyDeclaration | ts.BindingElement,
  splicer: Splicer,
): void {
  if ('type' in node && node.type) return;
  const { name, initializer } = node;
  if (ts.isObjectBindingPattern(name) || ts.isArrayBindingPattern(name)) {
    for (const element of name.elements)
      if (ts.isBindingElement(element)) keepInitializerType(element, splicer);
  } else if (initializer && !ts.isFunctionLike(initializer) && !ts.isClassExpression(initializer)) {
    keepType(initializer, splicer);
  }
}

/** For a node in a function whose type comes from a copy: its own values must add none. */
export function keepInferredType(node: ts.Node, splicer: Splicer): void {
  if (!(ts.isReturnStatement(node) || ts.isYieldExpression(node)) || !node.expression) return;
  const delegates = ts.isYieldExpression(node) && node.asteriskToken;
  splicer.wrap(toRange(node.expression), '((', delegates ? ') as never[])' : ') as never)');
}

function keepType(value: ts.Node, splicer: Splicer): void {
  splicer.wrap(toRange(value), `(0 ? (${printCopy(value)}) : (`, ') as never)');
}

function printCopy(node: ts.Node): string {
  return printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()).replaceAll('\n', ' ');
}

/**
 * TypeScript takes `@ts-nocheck` only as a line comment at the top. The line that this costs is won back
 * at the first line break that means nothing; a source map corrects any code above that one.
 */
export function withoutTypeCheck(
  path: string,
  probed: string,
  source: ts.SourceFile,
  symbols: CodeSymbol[],
): string {
  const lines = source.text.split('\n');
  const probedLines = probed.split('\n');
  const output = new MagicString(probed);
  const first = source.text.startsWith('#!') ? 1 : 0;
  let start = 0;
  let probedStart = 0;
  for (const [index, line] of lines.entries()) {
    const probedEnd = probedStart + (probedLines[index]?.length ?? 0);
    if (index === first) output.appendLeft(probedStart, '// @ts-nocheck\n');
    const joint = index >= first ? findJoint(source, line, start) : undefined;
    start += line.length + 1;
    if (joint !== undefined) {
      const isComment = joint === '' && line.trimStart().startsWith('//');
      output.update(isComment ? probedStart : probedEnd, probedEnd + 1, `${joint} `);
      break;
    }
    probedStart = probedEnd + 1;
  }
  const codeMoved = symbols.some(({ kind, body }) => kind !== 'class' && body.start + 2 < start);
  if (!codeMoved) return output.toString();
  const map = output.generateMap({ source: basename(path), hires: 'boundary', includeContent: true });
  return `${output}//# sourceMappingURL=${map.toUrl()}\n`;
}

/** What can stand in place of the line's break; nothing if the break is needed. */
function findJoint(source: ts.SourceFile, line: string, start: number): string | undefined {
  const end = start + line.trimEnd().length;
  const token = findNextToken(source, start);
  if (token.getStart() >= end) {
    const isPragmaOrTail = line.includes('//') && !/^\s*\/\/(?![/]|\s*@)/.test(line);
    const inText = ts.isJsxText(token) || (line.includes('*/') && line.includes('//'));
    return isPragmaOrTail || inText ? undefined : '';
  }
  const last = findNextToken(source, end - 1);
  if (last.end !== end || ts.isJsxText(last)) return undefined;
  if (joinsAfter.has(last.getText())) return '';
  return source.statements.some((statement) => statement.end === end) ? ';' : undefined;
}

function findNextToken(source: ts.SourceFile, offset: number): ts.Node {
  let node: ts.Node = source;
  for (;;) {
    const child: ts.Node | undefined = node
      .getChildren()
      .find((part) => part.end > offset && !ts.isJSDoc(part));
    if (!child) return node === source ? source.endOfFileToken : node;
    node = child;
  }
}

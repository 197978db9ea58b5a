import { ts } from 'ts-morph';
import type { Splicer } from '../../common/probes/prober.js';
import { firstFreePlace } from './branches.js';
import { rangeOf } from './nodes.js';

// Probes are untyped and hide conditions from narrowing, yet ts-jest checks each test against the types
// that it infers from this file. So an untouched copy of the code, which never runs, supplies them.

const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

/** Says whether the function's return type now comes from a copy. */
export function keepReturnType(node: ts.FunctionLikeDeclaration, splicer: Splicer): boolean {
  const { body } = node;
  if (!body || node.type || ts.isConstructorDeclaration(node) || ts.isSetAccessor(node)) return false;
  if (ts.isBlock(body)) splicer.insert(firstFreePlace(body), `;if (0) ${copyOf(body)}`);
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
  splicer.wrap(rangeOf(node.expression), '((', delegates ? ') as never[])' : ') as never)');
}

function keepType(value: ts.Node, splicer: Splicer): void {
  splicer.wrap(rangeOf(value), `(0 ? (${copyOf(value)}) : (`, ') as never)');
}

function copyOf(node: ts.Node): string {
  return printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()).replaceAll('\n', ' ');
}

// What a name in the code stands for, as seen from the top of its file.
import { ts } from 'ts-morph';
import type { Use } from '../../../contracts/code-model.js';
import { createUse } from '../../common/model/transcript.js';
import { isKey } from '../tree.js';
import { EXPORTS, joinPlace, type OutlineBuilder, type QualifiedName } from './declarations/file-outline.js';
import { readMember, unwrap, unwrapOnce } from './expressions.js';
import { findRequire } from './imports.js';

/** The use that starts at this name, `this`, `super` or `new` expression, if it is one. */
export function readUse(outline: OutlineBuilder, root: ts.Node): Use | undefined {
  if (ts.isIdentifier(root) && !isReference(root)) return undefined;
  const members: string[] = [];
  let top = root;
  for (;;) {
    const member = readMember(top.parent);
    if (member?.object === top) members.push(member.name);
    else if (unwrapOnce(top.parent) !== top) break;
    top = top.parent;
  }
  const start = resolveRoot(outline, root, members.length > 0);
  const call = isCalled(top);
  if (!start) {
    if (!call || members.length === 0 || !ts.isIdentifier(root)) return undefined;
    return { path: [root.text, ...members], local: true, call, line: outline.lines.at(root.getStart()) };
  }
  const path = [...start.path, ...members];
  const called =
    call && members.length > 0 && /^(call|apply)$/.test(path.at(-1) ?? '') && start.path[0] !== 'this';
  const means = nameInFile(outline, [
    ...(start.means ?? start.path),
    ...members.slice(0, called ? -1 : undefined),
  ]);
  return createUse(path, means, call, outline.lines.at(root.getStart()));
}

function resolveRoot(
  outline: OutlineBuilder,
  root: ts.Node,
  hasMembers: boolean,
): { path: string[]; means?: QualifiedName } | undefined {
  if (ts.isNewExpression(root)) {
    const made = hasMembers ? outline.findPlace(root.expression)?.place : undefined;
    return made && made[0] !== EXPORTS ? { path: made } : undefined;
  }
  if (root.kind === ts.SyntaxKind.SuperKeyword) {
    const base = ts.findAncestor(root, ts.isClassLike)?.heritageClauses?.[0]?.types[0];
    return { path: ['super'], means: base && outline.findPlace(base.expression)?.place };
  }
  if (!ts.isIdentifier(root))
    return hasMembers ? { path: ['this'], means: findReceiver(outline, root) } : undefined;
  const path = [root.text];
  const binding = outline.scopes.find(root.text, root);
  if (root.text === 'exports' && !binding?.means) return { path, means: [EXPORTS] };
  if (!binding || binding.means) return { path, means: binding?.means?.split('.') };
  const { initializer, type } = binding.declaration as Partial<ts.VariableDeclaration>;
  if (initializer && findRequire(initializer)) return { path };
  const means =
    hasMembers &&
    ts.isIdentifier((binding.declaration as ts.VariableDeclaration).name) &&
    findEvidentClass(outline, type, initializer);
  return means ? { path, means } : undefined;
}

function findEvidentClass(
  outline: OutlineBuilder,
  type: ts.Node | undefined,
  initializer: ts.Node | undefined,
): QualifiedName | undefined {
  const value = initializer && unwrap(initializer);
  if (value?.kind === ts.SyntaxKind.ThisKeyword) return findReceiver(outline, value);
  const annotated = type && ts.isTypeReferenceNode(type) ? type.typeName : undefined;
  const name = value && ts.isNewExpression(value) ? value.expression : annotated;
  const target = name && outline.findPlace(name);
  return target?.declared ? target.place : undefined;
}

function findReceiver(outline: OutlineBuilder, node: ts.Node): QualifiedName | undefined {
  const owner = ts.findAncestor(
    node,
    (each) => ts.isClassLike(each) || (ts.isFunctionLike(each) && !ts.isArrowFunction(each)),
  );
  return owner && outline.receivers.get(owner)?.split('.');
}

/** A CommonJS module can call its own functions through `exports`. */
function nameInFile(outline: OutlineBuilder, place: QualifiedName): string {
  const path = place[0] === 'module' && place[1] === 'exports' ? [EXPORTS, ...place.slice(2)] : place;
  const exported = path[0] === EXPORTS && outline.exports.findLast(({ name }) => name === path[1]);
  if (exported) return joinPlace([exported.means, ...path.slice(2)]);
  return joinPlace(place).replace(EXPORTS, 'exports');
}

function isReference(node: ts.Identifier): boolean {
  const parent = node.parent as ts.Node & Record<string, unknown>;
  if (ts.isShorthandPropertyAssignment(parent)) return true;
  if (ts.isQualifiedName(parent)) return parent.left === node;
  if (ts.isJsxClosingElement(parent) || (parent.tagName === node && /^[a-z]/.test(node.text))) return false;
  return !isKey(node) && parent.label !== node && parent.qualifier !== node;
}

function isCalled(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isCallOrNewExpression(parent) || ts.isDecorator(parent)) return parent.expression === node;
  if (ts.isTaggedTemplateExpression(parent)) return parent.tag === node;
  return ts.isJsxOpeningLikeElement(parent) && parent.tagName === node;
}

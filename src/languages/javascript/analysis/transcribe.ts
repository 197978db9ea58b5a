// Writes down a file's tokens, uses and constants. What a formatter may add, drop or respell is left out.

import { ts } from 'ts-morph';
import type { FileImport, Use } from '../../../contracts/code-model.js';
import type { Transcript } from '../../common/model/transcript.js';
import { createUse } from '../../common/model/transcript.js';
import { isBinary, isKey, sortFlags } from '../tree.js';
import type { OutlineBuilder } from './declarations/file-outline.js';
import { EXPORTS, joinPlace, type QualifiedName } from './declarations/file-outline.js';
import { readMember, unwrap, unwrapOnce } from './expressions.js';
import { findRequire, readImport } from './imports.js';

const Kind = ts.SyntaxKind;
const { Identifier, ThisKeyword, SuperKeyword, NewExpression } = Kind;
const associative = [
  Kind.AmpersandAmpersandToken,
  Kind.BarBarToken,
  Kind.QuestionQuestionToken,
  Kind.CommaToken,
];

/** Writes down the file's code, and gives the imports met on the way. */
export function transcribe(
  source: ts.SourceFile,
  outline: OutlineBuilder,
  code: Transcript<ts.Node>,
): FileImport[] {
  const imports: FileImport[] = [];
  const visit = (node: ts.Node | string): void => {
    if (typeof node === 'string') {
      code.token(JSON.stringify(node));
      return;
    }
    if (isLayout(node)) return;
    const part = code.enter(node);
    const inner = findTransparentChild(node);
    if (inner) visit(inner);
    else {
      note(node);
      code.token(spellToken(node));
      const children = flattenOperands(node) ?? listJsxChildren(node);
      if (children) children.forEach(visit);
      else ts.forEachChild(node, visit);
      if (!ts.isToken(node)) code.token(')');
    }
    code.leave(part);
  };
  const note = (node: ts.Node): void => {
    const { kind } = node;
    const mayUse =
      kind === Identifier || kind === ThisKeyword || kind === SuperKeyword || kind === NewExpression;
    const use = mayUse && readUse(outline, node);
    if (use) code.use(use);
    const constant = readConstant(node);
    if (constant !== undefined) code.constant(constant);
    const imported = readImport(outline, node);
    if (imported) imports.push(imported);
  };
  source.statements.forEach(visit);
  return imports;
}

function readConstant(node: ts.Node): number | string | undefined {
  if (ts.isNumericLiteral(node)) {
    const negated =
      ts.isPrefixUnaryExpression(node.parent) && node.parent.operator === ts.SyntaxKind.MinusToken;
    const value = Number(node.text);
    if (!Number.isFinite(value)) return undefined;
    return negated ? 0 - value : value;
  }
  if (ts.isStringLiteralLike(node)) {
    const isDirective = ts.isExpressionStatement(node.parent);
    return isDirective || (node.parent as ts.NamedDeclaration).name === node ? undefined : node.text;
  }
  return ts.isTemplateLiteralToken(node) && node.text ? node.text : undefined;
}

function isLayout(node: ts.Node): boolean {
  if (ts.isEmptyStatement(node)) return 'statements' in node.parent;
  return node.kind === Kind.SemicolonClassElement || node.kind === Kind.JsxClosingElement;
}

function findTransparentChild(node: ts.Node): ts.Node | undefined {
  if (ts.isParenthesizedExpression(node)) return node.expression;
  if (ts.isParenthesizedTypeNode(node)) return node.type;
  const isList = ts.isUnionTypeNode(node) || ts.isIntersectionTypeNode(node);
  return isList && node.types.length === 1 ? node.types[0] : undefined;
}

function spellToken(node: ts.Node): string {
  if (ts.isMemberName(node)) return node.text;
  if (ts.isStringLiteral(node) || ts.isNumericLiteral(node)) {
    if (isKey(node)) return /^[\w$.]+$/.test(node.text) ? node.text : JSON.stringify(node.text);
    if (ts.isNumericLiteral(node)) return `=${Number(node.text)}`;
    return JSON.stringify(ts.isJsxAttribute(node.parent) ? withQuotes(node.text) : node.text);
  }
  if (ts.isTemplateLiteralToken(node)) {
    let template: ts.Node = node;
    if (ts.isTemplateSpan(node.parent)) template = node.parent.parent;
    else if (ts.isTemplateHead(node)) template = node.parent;
    return JSON.stringify(ts.isTaggedTemplateExpression(template.parent) ? node.rawText : node.text);
  }
  if (ts.isBigIntLiteral(node)) return `=${BigInt(node.text.slice(0, -1))}n`;
  if (ts.isRegularExpressionLiteral(node)) return sortFlags(node);
  return `(${node.kind} ${readDetail(node)}`;
}

function withQuotes(attribute: string): string {
  return attribute.replaceAll('&quot;', '"').replaceAll('&apos;', "'");
}

/** What tells apart nodes that have the same kind and the same children. */
function readDetail(node: ts.Node): unknown {
  switch (node.kind) {
    case Kind.PrefixUnaryExpression:
    case Kind.PostfixUnaryExpression:
    case Kind.TypeOperator:
      return (node as ts.PrefixUnaryExpression).operator;
    case Kind.VariableDeclarationList:
      return node.flags & ts.NodeFlags.BlockScoped;
    case Kind.PropertyAccessExpression:
    case Kind.ElementAccessExpression:
    case Kind.CallExpression:
      return node.flags & ts.NodeFlags.OptionalChain;
    case Kind.HeritageClause:
      return (node as ts.HeritageClause).token;
    case Kind.MetaProperty:
      return (node as ts.MetaProperty).keywordToken;
    case Kind.ImportClause:
      return (node as ts.ImportClause).phaseModifier;
    case Kind.ForStatement:
      return present(node, 'initializer', 'condition');
    case Kind.BindingElement:
    case Kind.TypeParameter:
    case Kind.MappedType:
      return present(node, 'propertyName', 'constraint', 'nameType');
    case Kind.ImportSpecifier:
    case Kind.ImportEqualsDeclaration:
    case Kind.ImportType:
    case Kind.ExportSpecifier:
    case Kind.ExportDeclaration:
    case Kind.ExportAssignment:
      return present(node, 'isTypeOnly', 'isTypeOf', 'isExportEquals');
    default:
      return '';
  }
}

function present(node: ts.Node, ...fields: string[]): string {
  return fields.filter((field) => Reflect.get(node, field)).join();
}

/** `a && (b && c)` and `a && b && c` run alike, and formatters turn one into the other. */
function flattenOperands(node: ts.Node): ts.Node[] | undefined {
  if (!isBinary(node, ...associative)) return undefined;
  const flatten = (side: ts.Node): ts.Node[] => {
    if (ts.isParenthesizedExpression(side)) return flatten(side.expression);
    return isBinary(side, node.operatorToken.kind) ? [...flatten(side.left), ...flatten(side.right)] : [side];
  };
  return [node.operatorToken, ...flatten(node)];
}

/** Text as it is rendered: wrapped lines are joined, `{' '}` is a space, and a comment is nothing. */
function listJsxChildren(node: ts.Node): (ts.Node | string)[] | undefined {
  if (!ts.isJsxElement(node) && !ts.isJsxFragment(node)) return undefined;
  const children: (ts.Node | string)[] = ts.isJsxElement(node) ? [node.openingElement] : [];
  for (const child of node.children) {
    const text = renderedText(child);
    const last = children.at(-1);
    if (text === undefined) children.push(child);
    else if (typeof last === 'string') children[children.length - 1] = last + text;
    else if (text) children.push(text);
  }
  return children.map((child) => (typeof child === 'string' ? child.replace(/ +/g, ' ') : child));
}

function renderedText(child: ts.JsxChild): string | undefined {
  if (ts.isJsxExpression(child)) {
    if (!child.expression) return '';
    return ts.isStringLiteral(child.expression) && child.expression.text === ' ' ? ' ' : undefined;
  }
  if (!ts.isJsxText(child)) return undefined;
  const lines = child.text.split('\n').map((line, index, all) => {
    const started = index > 0 ? line.trimStart() : line;
    return index < all.length - 1 ? started.trimEnd() : started;
  });
  return lines.filter(Boolean).join(' ');
}

/** The use that starts at this name, `this`, `super` or `new` expression, if it is one. */
function readUse(outline: OutlineBuilder, root: ts.Node): Use | undefined {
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
  // `total.call(…)` is a call of `total`.
  if (call && /^(call|apply)$/.test(members.at(-1) ?? '') && start.path[0] !== 'this') members.pop();
  const means = nameInFile(outline, [...(start.means ?? start.path), ...members]);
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

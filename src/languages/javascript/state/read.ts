// Reads what a JavaScript file does with its variables, and what they start as.
import { ts } from 'ts-morph';
import { type InitialValue, marks, type StateReading } from '../../../contracts/module-state.js';
import {
  AccessReader,
  type AccessSyntax,
  type Binding,
  type Role,
  type Step,
} from '../../common/state/accesses.js';
import { Scopes } from '../analysis/scopes.js';
import { parseSource } from '../syntax.js';
import { bare, hasModifier, isAssignment, isBinary, isFunctionValue, isKey } from '../tree.js';

const { SyntaxKind: Kind } = ts;
const mutators = new Set(
  'add clear copyWithin delete fill pop push reverse set shift sort splice unshift'.split(' '),
);
const changesArgument = /^(Object\.(assign|definePropert(y|ies))|Reflect\.(set|deleteProperty))$/;
const containerMaker = /^((Weak)?(Map|Set)|Array|Array\.from|Object\.create)$/;

export function read(path: string, text: string): StateReading {
  const source = parseSource(path, text);
  const scopes = new Scopes();
  const syntax: AccessSyntax<ts.Node> = {
    mutators,
    changesArgument,
    isNothing: (value) => /^(null|undefined|\{\}|\[\]|new Map\(\))$/.test(value.getText()),
    listMentions,
    bind: (node) => (ts.isIdentifier(node) ? bindName(node, scopes) : bindThis(node)),
    climb,
    findRole,
    listFunctions,
    start: (node) => node.getStart(),
  };
  const reader = new AccessReader(syntax, source);
  const values = new Map<string, InitialValue>();
  for (const [name, written] of listVariables(source)) {
    const value = bare(written);
    const maker = reader.findMaker(written);
    const isContainer =
      ts.isArrayLiteralExpression(value) ||
      ts.isObjectLiteralExpression(value) ||
      containerMaker.test(maker?.join('.') ?? '');
    // A test loads the module again, and never repeats the value's code.
    values.set(name, {
      code: '',
      names: [],
      isRepeatable: false,
      isContainer,
      maker: isContainer ? undefined : maker,
    });
  }
  return { accesses: reader.list(), values };
}

function listVariables(source: ts.SourceFile): [string, ts.Expression][] {
  return source.statements.flatMap((statement): [string, ts.Expression][] => {
    if (ts.isClassDeclaration(statement)) return listFields(statement);
    if (ts.isExportAssignment(statement)) return [['default', statement.expression]];
    if (!ts.isVariableStatement(statement)) return [];
    return statement.declarationList.declarations.flatMap(({ name, initializer }) =>
      initializer ? [[name.getText(), initializer] as [string, ts.Expression]] : [],
    );
  });
}

function listFields({ name: owner, members }: ts.ClassDeclaration): [string, ts.Expression][] {
  const fields: [string, ts.Expression][] = [];
  const add = (name: ts.Node, value: ts.Expression, isShared: boolean) =>
    fields.push([[owner?.text, ...(isShared ? [] : [marks.instance]), name.getText()].join('.'), value]);
  for (const member of members) {
    if (ts.isPropertyDeclaration(member) && member.initializer)
      add(member.name, member.initializer, hasModifier(member, Kind.StaticKeyword));
    if (!ts.isConstructorDeclaration(member)) continue;
    for (const { expression } of member.body?.statements.filter(ts.isExpressionStatement) ?? []) {
      if (!isAssignment(expression) || !ts.isPropertyAccessExpression(expression.left)) continue;
      if (expression.left.expression.kind === Kind.ThisKeyword)
        add(expression.left.name, expression.right, false);
    }
  }
  return fields;
}

function listMentions(root: ts.Node): ts.Node[] {
  const found: ts.Node[] = [];
  const visit = (node: ts.Node): void => {
    const isType = ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node);
    if (isType || ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return;
    const isName = ts.isIdentifier(node) && (!isKey(node) || ts.isShorthandPropertyAssignment(node.parent));
    if (isName || node.kind === Kind.ThisKeyword) found.push(node);
    ts.forEachChild(node, visit);
  };
  visit(root);
  return found;
}

/** In a static method, or in one of an object that a top-level variable holds, `this` is known. */
function bindThis(node: ts.Node): Binding<ts.Node> {
  const member = ts.findAncestor(
    node,
    (one) => ts.isClassElement(one) || (ts.isFunctionLike(one) && !ts.isArrowFunction(one)),
  );
  const holder = member?.parent;
  if (holder && ts.isClassDeclaration(holder) && holder.name && hasModifier(member, Kind.StaticKeyword))
    return { kind: 'outer', path: [holder.name.text] };
  const variable = holder && ts.isObjectLiteralExpression(holder) ? holder.parent : undefined;
  if (variable && ts.isVariableDeclaration(variable) && listFunctions(variable).length === 0)
    return { kind: 'outer', path: [variable.name.getText()] };
  return { kind: 'outer', path: [marks.instance] };
}

function bindName(name: ts.Identifier, scopes: Scopes): Binding<ts.Node> {
  const declaration = scopes.find(name.text, name)?.declaration;
  if (!declaration) return { kind: 'outer', path: [name.text] };
  const [holder, ...outer] = listFunctions(declaration);
  const isTopLevel =
    !holder && !ts.findAncestor(declaration, (one) => ts.isBlock(one) || ts.isIterationStatement(one, false));
  if (isTopLevel) return { kind: 'outer', path: [name.text] };
  // What a function that runs at once keeps for itself belongs to the variable that it makes.
  const made = !holder && ts.findAncestor(declaration.parent, ts.isVariableDeclaration);
  if (made) return { kind: 'outer', path: [made.name.getText(), marks.item] };
  const isInner = listFunctions(name)[0] !== holder;
  if (ts.isParameter(declaration) && !declaration.dotDotDotToken && outer.length === 0)
    return { kind: 'parameter', position: declaration.parent.parameters.indexOf(declaration) };
  if (!ts.isVariableDeclaration(declaration)) return { kind: 'local', name: name.text };
  const loop = declaration.parent.parent;
  const value = ts.isForOfStatement(loop) ? loop.expression : declaration.initializer;
  const isItem = ts.isForOfStatement(loop) || !ts.isIdentifier(declaration.name);
  return { kind: 'local', name: name.text, value, isItem, isCaptured: isInner && outer.length === 0 };
}

function climb(node: ts.Node): Step<ts.Node> | undefined {
  const { parent } = node;
  if ((parent as { expression?: ts.Node }).expression !== node) return undefined;
  const step = (name: string, operands: readonly ts.Node[] = []) => ({
    node: parent,
    name,
    operands: [...operands],
  });
  if (ts.isPropertyAccessExpression(parent)) return step(parent.name.text);
  if (ts.isElementAccessExpression(parent)) return step(marks.item, [parent.argumentExpression]);
  if (ts.isCallExpression(parent) || ts.isNewExpression(parent)) return step(marks.call, parent.arguments);
  const wraps = ts.isAwaitExpression(parent) || (ts.isExpression(parent) && bare(parent) !== parent);
  return wraps ? step('') : undefined;
}

function findRole(node: ts.Node): Role<ts.Node> | undefined {
  const { parent } = node;
  if (ts.isDeleteExpression(parent)) return { kind: 'deleted' };
  if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent)) {
    const counts = parent.operator === Kind.PlusPlusToken || parent.operator === Kind.MinusMinusToken;
    return counts ? { kind: 'assigned' } : undefined;
  }
  if (isAssignment(parent) && parent.left === node) {
    const { right } = parent;
    if (isBinary(parent, Kind.QuestionQuestionEqualsToken, Kind.BarBarEqualsToken))
      return { kind: 'assigned', value: right, isIfMissing: true };
    return { kind: 'assigned', value: isBinary(parent, Kind.EqualsToken) ? right : undefined };
  }
  if (!ts.isCallExpression(parent)) return undefined;
  const position = parent.arguments.indexOf(node as ts.Expression);
  return position < 0 ? undefined : { kind: 'passed', callee: parent.expression, position };
}

function listFunctions(node: ts.Node): ts.Node[] {
  const functions: ts.Node[] = [];
  for (let outer = node.parent; outer; outer = outer.parent)
    if (ts.isFunctionLike(outer) && !runsAtOnce(outer)) functions.push(outer);
  return functions;
}

/** `(() => …)()`, and the callback in `items.forEach(…)`. */
function runsAtOnce(node: ts.Node): boolean {
  const call =
    isFunctionValue(node) && ts.findAncestor(node.parent, (one) => !ts.isParenthesizedExpression(one));
  if (!call || !ts.isCallExpression(call)) return false;
  const callee = bare(call.expression);
  if (callee === node) return true;
  return (
    ts.isPropertyAccessExpression(callee) &&
    /^(forEach|map|flatMap|filter|reduce|some|every|find)$/.test(callee.name.text)
  );
}

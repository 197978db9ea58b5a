import { ts } from 'ts-morph';
import {
  literal,
  maybe,
  operation,
  type Step,
  type Term,
  trySteps,
} from '../../../common/tests/assertions/steps.js';
import { readCheck } from '../checks.js';
import { globalName, keyOf } from '../paths.js';
import { declarationOf } from '../scope.js';
import { bare, childrenOf, isAssignment, numberOf } from '../tree.js';
import { checkStep } from './check-step.js';
import { type Reader, shapeOf, targetsOf, termOf } from './terms.js';

export function blockSteps(statements: readonly ts.Statement[], reader: Reader): Step[] {
  const hoisted = statements.filter(ts.isFunctionDeclaration);
  return [...hoisted, ...statements.filter((one) => !ts.isFunctionDeclaration(one))].flatMap((one) =>
    stepsOf(one, reader),
  );
}

function stepsOf(node: ts.Node | undefined, reader: Reader): Step[] {
  const steps = (inner: ts.Node | undefined) => stepsOf(inner, reader);
  if (!node) return [];
  if (ts.isBlock(node) || ts.isCaseOrDefaultClause(node)) return blockSteps(node.statements, reader);
  if (ts.isExpressionStatement(node)) return expressionSteps(node.expression, false, reader);
  if (ts.isVariableStatement(node)) return steps(node.declarationList);
  if (ts.isVariableDeclarationList(node)) {
    return node.declarations.map(({ name, initializer }) => ({
      kind: 'assign',
      targets: targetsOf(name),
      value: initializer ? termOf(initializer, reader) : literal(null, 'undefined'),
    }));
  }
  if ((ts.isFunctionDeclaration(node) || ts.isClassDeclaration(node)) && node.name) {
    const value = ts.isClassDeclaration(node) ? shapeOf(node, reader) : reader.action(node);
    return [{ kind: 'assign', targets: targetsOf(node.name), value }];
  }
  if (ts.isReturnStatement(node))
    return node.expression
      ? expressionSteps(node.expression, true, reader)
      : [{ kind: 'exit', leaves: 'function' }];
  if (ts.isBreakOrContinueStatement(node))
    return [{ kind: 'exit', leaves: node.label ? 'function' : 'loop' }];
  if (ts.isThrowStatement(node)) return [{ kind: 'throw' }];
  if (ts.isIfStatement(node))
    return [
      evaluated(termOf(node.expression, reader)),
      ...maybe(steps(node.thenStatement), steps(node.elseStatement)),
    ];
  if (ts.isTryStatement(node))
    return trySteps(
      steps(node.tryBlock),
      (node.catchClause ? [node.catchClause] : []).map(({ block, variableDeclaration }) => ({
        body: steps(block),
        caught: variableDeclaration ? targetsOf(variableDeclaration.name) : [],
      })),
      steps(node.finallyBlock),
    );
  if (ts.isForOfStatement(node) || ts.isForInStatement(node)) {
    const [variable] = ts.isVariableDeclarationList(node.initializer) ? node.initializer.declarations : [];
    const source = termOf(node.expression, reader);
    const over = ts.isForOfStatement(node) ? source : call('Object.keys', source);
    return [
      { kind: 'loop', targets: variable ? targetsOf(variable.name) : [], over, body: steps(node.statement) },
    ];
  }
  if (ts.isForStatement(node)) return [countingLoop(node, steps(node.statement), reader)];
  if (ts.isIterationStatement(node, false) || ts.isSwitchStatement(node)) {
    const body = ts.isSwitchStatement(node) ? node.caseBlock.clauses.flatMap(steps) : steps(node.statement);
    return [{ kind: 'loop', targets: [], over: shapeOf(node, reader), body }];
  }
  return ts.isLabeledStatement(node) ? steps(node.statement) : maybe(childrenOf(node).flatMap(steps));
}

export function expressionSteps(written: ts.Expression, returned: boolean, reader: Reader): Step[] {
  const whole = bare(written);
  const node = ts.isAwaitExpression(whole) || ts.isVoidExpression(whole) ? bare(whole.expression) : whole;
  const exit: Step[] = returned ? [{ kind: 'exit', leaves: 'function' }] : [];
  const fate = ts.isAwaitExpression(whole) ? 'awaited' : returned && node === whole ? 'returned' : 'dropped';
  const check = readCheck(node, reader.imports, reader.trustsClose);
  if (check) return [checkStep(check, fate, reader), ...exit];
  const assigned = assignmentOf(node, reader);
  if (assigned) return [assigned, ...exit];
  if (!returned && ts.isBinaryExpression(node) && /^(&&|\|\||\?\?)$/.test(node.operatorToken.getText())) {
    return [
      ...expressionSteps(node.left, false, reader),
      ...maybe(expressionSteps(node.right, false, reader)),
    ];
  }
  if (!returned && ts.isConditionalExpression(node)) {
    return maybe(...[node.whenTrue, node.whenFalse].map((arm) => expressionSteps(arm, false, reader)));
  }
  const value = termOf(whole, reader);
  const callee = ts.isCallExpression(node) ? node.expression : undefined;
  const name = callee && globalName(callee, reader.imports);
  if (/^(fail|(assert|expect)\.fail|expect\.unreachable)$/.test(name ?? '')) return [{ kind: 'throw' }];
  const stops =
    name === 'process.exit' ||
    (callee &&
      ts.isPropertyAccessExpression(callee) &&
      keyOf(callee) === 'skip' &&
      isContext(callee.expression));
  return returned || stops ? [{ kind: 'exit', leaves: 'function', value }] : [{ kind: 'do', term: value }];
}

function isContext(node: ts.Expression): boolean {
  const declared = ts.isIdentifier(node) ? declarationOf(node) : undefined;
  return !!declared && ts.isParameter(declared.parent);
}

function assignmentOf(node: ts.Expression, reader: Reader): Step | undefined {
  const counts =
    ts.isPostfixUnaryExpression(node) ||
    (ts.isPrefixUnaryExpression(node) && /^(\+\+|--)/.test(node.getText()));
  const target = isAssignment(node)
    ? bare(node.left)
    : counts
      ? (node as ts.PostfixUnaryExpression).operand
      : undefined;
  if (!target || !ts.isIdentifier(target)) return undefined;
  const plain = isAssignment(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken;
  return { kind: 'assign', targets: targetsOf(target), value: termOf(plain ? node.right : node, reader) };
}

/** `for (let i = 0; i < 3; i++)` runs for certain; with any other head it may not. */
function countingLoop({ initializer, condition }: ts.ForStatement, body: Step[], reader: Reader): Step {
  const [variable] = initializer && ts.isVariableDeclarationList(initializer) ? initializer.declarations : [];
  const from = numberOf(variable?.initializer);
  const limit =
    condition && ts.isBinaryExpression(condition) && /^<=?$/.test(condition.operatorToken.getText())
      ? condition.right
      : undefined;
  const targets = variable ? targetsOf(variable.name) : [];
  if (from === undefined || !limit)
    return {
      kind: 'loop',
      targets,
      over: operation('while', ...(condition ? [termOf(condition, reader)] : [])),
      body,
    };
  const all = from === 0 && ts.isPropertyAccessExpression(limit) && limit.name.text === 'length';
  const over = all
    ? call('Object.keys', termOf(limit.expression, reader))
    : call('range', literal(from), termOf(limit, reader));
  return { kind: 'loop', targets, over, body };
}

function call(name: string, ...args: Term[]): Term {
  return { kind: 'call', callee: { kind: 'outer', text: name, origin: 'pure' }, args };
}

function evaluated(value: Term): Step {
  return { kind: 'assign', targets: [], value };
}

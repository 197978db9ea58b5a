// Keeps a test from changing the tests beside it: hoists its module mocks, and undoes its stubs.

import { ts } from 'ts-morph';
import type { Import } from '../../../../contracts/cases.js';
import type { Dialect, TestCode } from '../../../../contracts/test-syntax.js';
import { cutAll, joinLines } from '../../../common/tests/extract/repairs.js';
import { capitalise, collectIdentifiers, followUses, freshName } from '../../../common/tests/names.js';
import { applySplices } from '../../../common/tests/splice.js';
import { parse } from '../../syntax.js';
import { bare, descendants, toRange } from '../../tree.js';
import { isCloseSupport } from '../close.js';
import { findWriteTarget } from '../guardrails/mentions.js';
import { moduleSyntax } from '../module-syntax.js';
import { globalName, resolvePath } from '../paths.js';
import { readNodeNames } from '../scope.js';
import { tryFinally, withBody } from '../test-call.js';
import { dedentNode, leading, replacing } from '../write-code.js';

/** Module mocks are hoisted by the runner, and so must be whatever their factories use. `assertClose` is known only there. */
export function hoistSupport(test: TestCode, dialect: Dialect): TestCode {
  const support: string[] = [];
  const result = withBody(test, (body) => {
    const pieces = parse(body).statements.map((node) => ({ node, ...readNodeNames(node) }));
    const mocks = pieces.filter(({ node }) => /^(vi|jest)\.(un)?mock$/.test(calledName(node, test.imports)));
    const uses = mocks.flatMap((mock) => mock.uses);
    const needed = [...mocks, ...followUses(uses, pieces).pieces];
    const moving = pieces.filter(
      (one) => needed.includes(one) || isCloseSupport(dedentNode(one.node), dialect),
    );
    const byVitest = mocks.some(({ node }) => calledName(node, test.imports).startsWith('vi.'));
    support.push(...moving.map(({ node }) => (byVitest ? hoisted(node) : dedentNode(node))));
    const ranges = moving.map(({ node }) => toRange(node));
    return cutAll(body, ranges);
  });
  return { ...result, support: [...test.support, ...support] };
}

/** Vitest runs a factory before the file's own constants exist. */
function hoisted(statement: ts.Statement): string {
  if (!ts.isVariableStatement(statement)) return statement.getText();
  const splices = statement.declarationList.declarations
    .flatMap((one) => one.initializer ?? [])
    .filter((value) => !value.getText().includes('vi.hoisted'))
    .map((value) => replacing(value, `vi.hoisted(() => ${leading(value.getText())})`));
  return applySplices(statement.getSourceFile().text, splices, toRange(statement));
}

/** Each kind of call, with the call that undoes it. */
const undoing: [RegExp, string][] = [
  [/^(vi|jest)\.(useFakeTimers|setSystemTime)$/, '$1.useRealTimers'],
  [/^(vi|jest)\.(spyOn|replaceProperty)$/, '$1.restoreAllMocks'],
  [/^vi\.stubGlobal$/, 'vi.unstubAllGlobals'],
  [/^vi\.stubEnv$/, 'vi.unstubAllEnvs'],
  [/^mock\.(method|getter|setter)$/, 'mock.restoreAll'],
  [/^mock\.timers\.enable$/, 'mock.timers.reset'],
  [/^sinon\.(stub|spy|mock|replace\w*|useFakeTimers)$/, 'sinon.restore'],
];

/** Undoes fake timers, spies and stubs in a `finally`, so that a failure cannot leave them to the next test. */
export function restoreAfterwards(test: TestCode): TestCode {
  const name = (node: ts.Node) => calledName(node, test.imports);
  const findTargets = (nodes: ts.Node[]) =>
    nodes.flatMap((node) => findOuterTarget(node, test.imports) ?? []);
  return withBody(test, (body) => {
    const source = parse(body);
    const nodes = descendants(source);
    const finalBlocks = nodes.filter(ts.isTryStatement).flatMap((one) => one.finallyBlock ?? []);
    const final = finalBlocks.flatMap(descendants);
    const called = nodes.map(name);
    const calls = undoing.flatMap(([pattern, undo]) =>
      called.filter((one) => pattern.test(one)).map((one) => one.replace(pattern, undo)),
    );
    const undo = subtract(calls, final.map(name));
    const lastOwn = source.statements.findLastIndex((statement) => !undo.includes(name(statement)));
    const rest = body.slice(0, source.statements[lastOwn + 1]?.getStart()).trimEnd();
    const before: string[] = [];
    const after = undo.map((one) => `${one}();`);
    const taken = collectIdentifiers(body);
    for (const target of subtract(findTargets(nodes), findTargets(final))) {
      const word = /(\w+)\W*$/.exec(target.slice(-40))?.[1] ?? 'value';
      const saved = freshName(`original${capitalise(word)}`, taken, moduleSyntax.numbered);
      taken.add(saved);
      before.push(`const ${saved} = ${target === 'process.env' ? '{ ...process.env }' : target};`);
      after.push(`${target} = ${saved};`);
    }
    return joinLines(...before, tryFinally(rest, after.join('\n')));
  });
}

const subtract = (all: string[], done: string[]) => [...new Set(all)].filter((one) => !done.includes(one));

function calledName(node: ts.Node, imports: Import[]): string {
  const call = ts.isExpressionStatement(node) ? node.expression : node;
  if (!ts.isCallExpression(call)) return '';
  const written = call.expression.getText();
  return written.startsWith('sinon.') ? written : (globalName(call.expression, imports) ?? '');
}

/** What an assignment changes beyond the test: a global, or a member of an import. */
function findOuterTarget(node: ts.Node, imports: Import[]): string | undefined {
  const target = findWriteTarget(node);
  const path = target && !ts.isIdentifier(bare(target)) && resolvePath(target, imports);
  if (!path) return undefined;
  if (path.module === '' && path.members.slice(0, 2).join('.') === 'process.env') return 'process.env';
  const declared = readNodeNames(node.getSourceFile()).binds;
  return readNodeNames(target).uses.some((name) => declared.includes(name)) ? undefined : target.getText();
}

import { ts } from 'ts-morph';
import type { Import } from '../../../../contracts/cases.js';
import type { TestCode } from '../../../../contracts/test-syntax.js';
import type { Dialect } from '../../../../contracts/toolchain.js';
import { cutLines } from '../../../common/tests/lines.js';
import { freshName, wordsOf } from '../../../common/tests/rename.js';
import { applySplices } from '../../../common/tests/splice.js';
import { neededBy } from '../../../common/tests/suite-syntax.js';
import { isCloseSupport } from '../close.js';
import { parse } from '../parse.js';
import { globalName, pathOf } from '../paths.js';
import { namesIn } from '../scope.js';
import { suite } from '../suite.js';
import { bare, descendants, isAssignment, rangeOf } from '../tree.js';
import { codeOf, leading, replacing } from '../write-code.js';
import { lines, tryFinally, withBody } from './body.js';

/** Module mocks are hoisted by the runner, and so must be whatever their factories use. `assertClose` is known only there. */
export function hoistSupport(test: TestCode, dialect: Dialect): TestCode {
  const support: string[] = [];
  const result = withBody(test, (body) => {
    const pieces = parse(body).statements.map((node) => ({ node, ...namesIn(node) }));
    const mocks = pieces.filter(({ node }) => /^(vi|jest)\.(un)?mock$/.test(calledName(node, test.imports)));
    const needed = neededBy(
      mocks.flatMap((mock) => mock.uses),
      pieces,
    ).pieces;
    const moving = pieces.filter(
      (piece) =>
        mocks.includes(piece) || needed.includes(piece) || isCloseSupport(codeOf(piece.node), dialect),
    );
    const byVitest = mocks.some(({ node }) => calledName(node, test.imports).startsWith('vi.'));
    support.push(...moving.map(({ node }) => (byVitest ? hoisted(node) : codeOf(node))));
    return moving.reduceRight((text, { node }) => cutLines(text, rangeOf(node)), body).trimEnd();
  });
  return { ...result, support: [...test.support, ...support] };
}

/** Vitest runs a factory before the file's own constants exist. */
function hoisted(statement: ts.Statement): string {
  const values = ts.isVariableStatement(statement)
    ? statement.declarationList.declarations.flatMap((one) => one.initializer ?? [])
    : [];
  const splices = values
    .filter((value) => !value.getText().includes('vi.hoisted'))
    .map((value) => replacing(value, `vi.hoisted(() => ${leading(value.getText())})`));
  return applySplices(statement.getSourceFile().text, splices, rangeOf(statement));
}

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
  const { imports } = test;
  return withBody(test, (body) => {
    const source = parse(body);
    const nodes = descendants(source);
    const finalNodes = new Set(
      nodes
        .filter(ts.isTryStatement)
        .flatMap(({ finallyBlock }) => (finallyBlock ? descendants(finallyBlock) : [])),
    );
    const called = nodes.map((node) => calledName(node, imports));
    const done = [...finalNodes].map((node) => calledName(node, imports));
    const calls = undoing.flatMap(([pattern, undo]) =>
      called.filter((name) => pattern.test(name)).map((name) => name.replace(pattern, undo)),
    );
    const undo = [...new Set(calls)].filter((name) => !done.includes(name));
    const restored = [...finalNodes].flatMap((node) => outerTarget(node, imports));
    const targets = [...new Set(nodes.flatMap((node) => outerTarget(node, imports)))].filter(
      (one) => !restored.includes(one),
    );
    const taken = wordsOf(body);
    const saved = targets.map((target) => {
      const word = /(\w+)\W*$/.exec(target.slice(-40))?.[1] ?? 'value';
      const name = freshName(
        `original${word.charAt(0).toUpperCase()}${word.slice(1)}`,
        taken,
        suite.numbered,
      );
      taken.add(name);
      return {
        save: `const ${name} = ${target === 'process.env' ? '{ ...process.env }' : target};`,
        restore: `${target} = ${name};`,
      };
    });
    const lastOwn = source.statements.findLastIndex(
      (statement) => !undo.includes(calledName(statement, imports)),
    );
    const rest = body.slice(0, source.statements[lastOwn + 1]?.getStart()).trimEnd();
    const last = lines(...undo.map((name) => `${name}();`), ...saved.map(({ restore }) => restore));
    return lines(...saved.map(({ save }) => save), tryFinally(rest, last));
  });
}

function calledName(node: ts.Node, imports: Import[]): string {
  const call = ts.isExpressionStatement(node) ? node.expression : node;
  if (!ts.isCallExpression(call)) return '';
  const written = call.expression.getText();
  return written.startsWith('sinon.') ? written : (globalName(call.expression, imports) ?? '');
}

/** What an assignment changes beyond the test: a global, or a member of an import. */
function outerTarget(node: ts.Node, imports: Import[]): string[] {
  const target = isAssignment(node) ? node.left : ts.isDeleteExpression(node) ? node.expression : undefined;
  const path = target && !ts.isIdentifier(bare(target)) ? pathOf(target, imports) : undefined;
  if (!target || !path) return [];
  if (path.module === '' && path.members.slice(0, 2).join('.') === 'process.env') return ['process.env'];
  const declared = namesIn(node.getSourceFile()).binds;
  return namesIn(target).uses.some((name) => declared.includes(name)) ? [] : [target.getText()];
}

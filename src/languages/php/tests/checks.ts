// Finds the checks in a PHPUnit test.

import { listArguments, makeCheck, splitTokens } from '../../common/tests/assertions/make-check.js';
import type { FormCheck } from '../../common/tests/form/form.js';
import { listTokens } from '../../common/tree.js';
import type { Syntax } from '../../syntax.js';

const matchers: Record<string, string> = {
  ...{ Same: 'equals', Equals: 'equals', NotSame: 'not equals', NotEquals: 'not equals' },
  EqualsWithDelta: 'close',
};
/** Their second argument is a message. */
const unary = /^(Not)?(True|False|Null|Empty|Nan|Finite|Infinite|Json|Is\w+)$/;

/** `fail` throws an `AssertionFailedError`, which is all of these. */
const catchesFailure =
  /(^|\|)\s*\\?(PHPUnit\\Framework\\)?(Throwable|(Runtime)?Exception|AssertionFailedError)\s*($|\|)/;

export function readCheck(node: Syntax): FormCheck | undefined {
  const check = node.type === 'try_statement' ? readTry(node) : readAssertion(node);
  return check && { ...check, actual: [...check.actual, ...splitTokens(findLoopTables(node))] };
}

/** What the loops around a check go through. Its inputs and expected values may stand there. */
function findLoopTables(node: Syntax): Syntax[] {
  const loop = node.inside('foreach_statement');
  return loop ? [...loop.named.slice(0, 1), ...findLoopTables(loop)] : [];
}

/** A `try` that fails the test if it comes to its end, itself or in the next statement. What the `catch` checks is part of it. */
function readTry(node: Syntax): FormCheck | undefined {
  const statements = node.get('body')?.named ?? [];
  const catches = node.named.filter(({ type }) => type === 'catch_clause');
  const fails = (statement?: Syntax) => statement?.named[0] && readCallee(statement.named[0]) === 'fail';
  const returns = (clause: Syntax) => clause.get('body')?.named.at(-1)?.type === 'return_statement';
  if (catches.length === 0) return undefined;
  const raises = (tried: Syntax[]) => makeCheck(splitTokens(tried).slice(0, -1), 'raises', catches);
  if (fails(statements.at(-1))) {
    const swallows = catches.some((clause) => catchesFailure.test(clause.get('type')?.text ?? ''));
    return swallows ? undefined : raises(statements.slice(0, -1));
  }
  const next = node.parent?.named.find(({ start }) => start >= node.end);
  return fails(next) && catches.every(returns) ? raises(statements) : undefined;
}

function readAssertion(node: Syntax): FormCheck | undefined {
  const name = readCallee(node);
  const given = listArguments(node);
  if (/^expect(Exception|Output)/.test(name)) {
    const last = node.parent?.parent?.named.at(-1);
    const isFollowed = last && last !== node.parent;
    const matcher = name === 'expectException' ? 'raises' : name;
    return makeCheck(isFollowed ? listTokens(last).slice(0, -1) : [], matcher, given);
  }
  if (!name.startsWith('assert') || name === 'assert') return undefined;
  const receiver = node.get('object') ?? node.get('scope');
  if (receiver && !/^(\$this|self|static|(\S*\\)?Assert)$/.test(receiver.text)) return readChain(node);
  const word = name.slice('assert'.length);
  const matcher = matchers[word] ?? word;
  // Laravel's own, such as `assertDatabaseHas`, look at something that they do not name.
  if (/^(Database|Model|SoftDeleted|Authenticated|Guest)/.test(word))
    return makeCheck(node.get('name') ?? node, matcher, given);
  if (unary.test(word)) return makeCheck(given[0], matcher);
  const tolerance = matcher === 'close' ? given.slice(2, 3) : [];
  return makeCheck(given[1], matcher, [...given.slice(0, 1), ...tolerance]);
}

/** `$response->assertOk()->assertJson(…)` is one check, of which no link may go. */
function readChain(node: Syntax): FormCheck {
  let receiver = node;
  while (readCallee(receiver).startsWith('assert'))
    receiver = receiver.get('object') ?? receiver.get('scope') ?? receiver.children[0] ?? node;
  const [, first, ...expected] = listTokens(node).filter(({ start }) => start >= receiver.end);
  return makeCheck(receiver, first?.text ?? '', expected);
}

const readCallee = (node: Syntax): string =>
  (node.type.endsWith('call_expression') && (node.get('name') ?? node.get('function'))?.text) || '';

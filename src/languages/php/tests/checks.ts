import type { Check } from '../../common/tests/form.js';
import { tokensOf } from '../../common/tree.js';
import type { Syntax } from '../../syntax.js';

const matchers: Record<string, string> = {
  ...{ Same: 'equals', Equals: 'equals', NotSame: 'not equals', NotEquals: 'not equals' },
  EqualsWithDelta: 'close',
};
/** Their second argument is a message. */
const unary = /^(Not)?(True|False|Null|Empty|Nan|Finite|Infinite|Json|Is\w+)$/;

export function checkIn(node: Syntax): Check | undefined {
  const check = ownCheck(node);
  return check && { ...check, actual: [...check.actual, ...spelled(tablesAround(node))] };
}

/** What the loops around a check go through. Its inputs and expected values may stand there. */
function tablesAround(node: Syntax): Syntax[] {
  const loop = node.inside('foreach_statement');
  return loop ? [...loop.named.slice(0, 1), ...tablesAround(loop)] : [];
}

function ownCheck(node: Syntax): Check | undefined {
  const name = calleeOf(node);
  const given = argumentsOf(node);
  if (/^expect(Exception|Output)/.test(name)) {
    const last = node.parent?.parent?.named.at(-1);
    const isFollowed = last && last !== node.parent;
    const matcher = name === 'expectException' ? 'raises' : name;
    return { actual: isFollowed ? tokensOf(last).slice(0, -1) : [], matcher, expected: spelled(given) };
  }
  if (!name.startsWith('assert') || name === 'assert') return undefined;
  const receiver = node.get('object') ?? node.get('scope');
  if (receiver && !/^(\$this|self|static|(\S*\\)?Assert)$/.test(receiver.text)) return chained(node);
  const word = name.slice('assert'.length);
  const matcher = matchers[word] ?? word;
  // Laravel's own, such as `assertDatabaseHas`, look at something that they do not name.
  if (/^(Database|Model|SoftDeleted|Authenticated|Guest)/.test(word))
    return { actual: spelled([node.get('name') ?? node]), matcher, expected: spelled(given) };
  if (unary.test(word)) return { actual: spelled(given.slice(0, 1)), matcher, expected: [] };
  const tolerance = matcher === 'close' ? given.slice(2, 3) : [];
  return {
    actual: spelled(given.slice(1, 2)),
    matcher,
    expected: spelled([...given.slice(0, 1), ...tolerance]),
  };
}

/** `$response->assertOk()->assertJson(…)` is one check, of which no link may go. */
function chained(node: Syntax): Check {
  let receiver = node;
  while (calleeOf(receiver).startsWith('assert'))
    receiver = receiver.get('object') ?? receiver.get('scope') ?? receiver.children[0] ?? node;
  const [, first, ...expected] = tokensOf(node).filter(({ start }) => start >= receiver.end);
  return { actual: tokensOf(receiver), matcher: first?.text ?? '', expected };
}

const calleeOf = (node: Syntax): string =>
  (node.type.endsWith('call_expression') && (node.get('name') ?? node.get('function'))?.text) || '';
const argumentsOf = (node: Syntax): Syntax[] => node.get('arguments')?.named ?? [];
const spelled = (nodes: Syntax[]): Syntax[] => nodes.flatMap((node) => tokensOf(node));

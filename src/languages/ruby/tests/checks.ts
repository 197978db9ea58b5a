// Finds the checks of RSpec and minitest.

import { makeCheck, splitTokens } from '../../common/tests/assertions/make-check.js';
import type { FormCheck } from '../../common/tests/form/form.js';
import { listTokens } from '../../common/tree.js';
import type { Syntax } from '../../syntax.js';
import { listArguments, listStatements, readCallee } from './nodes.js';

const matchers: Record<string, string> = {
  ...{ eq: 'equals', eql: 'equals', equal: 'equals' },
  ...{ raise_error: 'raises', raise_exception: 'raises', raises: 'raises', raise: 'raises' },
  ...{ be_within: 'close', in_delta: 'close', in_epsilon: 'close' },
};
const expectedFirst = /^(equal|same|in_delta|in_epsilon|match|no_match|instance_of|kind_of)$/;
const loops = /^(each\w*|(flat_)?map|times|with_index)$/;
const aboutResponse = /^(response|redirected_to|select|dom|template)$/;

export function readCheck(node: Syntax): FormCheck | undefined {
  const check = node.type === 'call' ? (readExpectation(node) ?? readAssertion(node)) : readComparison(node);
  return check && { ...check, actual: [...check.actual, ...spell(findLoopTables(node))] };
}

/** What the loops around a check go through. Its inputs and expected values may stand there. */
function findLoopTables(node: Syntax): Syntax[] {
  const loop = node.inside('block', 'do_block', 'for');
  if (!loop) return [];
  const isIterator = loops.test(loop.parent?.get('method')?.text ?? '');
  const table = isIterator ? loop.parent?.get('receiver') : loop.get('value');
  return table ? [table, ...findLoopTables(loop)] : findLoopTables(loop);
}

function readExpectation(node: Syntax): FormCheck | undefined {
  const [given] = listArguments(node);
  const { actual, negation } = readExpectTarget(node) ?? {};
  if (!given || !actual) return undefined;
  const [word, ...rest] = spell([given]);
  const name = word?.text ?? '';
  const isPlain = readCallee(given) !== '' && !given.get('block');
  // A `do` block binds to `to`, which hands it to the matcher.
  const expected = [...(isPlain ? spellList(listArguments(given)) : rest), ...spell(listStatements(node))];
  return { actual, matcher: `${negation}${matchers[name] ?? name}`, expected };
}

/** `total.should == 90`, read as `expect` would have it. */
function readComparison(node: Syntax): FormCheck | undefined {
  const [left, sign, right] = ['left', 'operator', 'right'].map((field) => node.get(field));
  const subject = node.type === 'binary' && left && !left.get('arguments') && readExpectTarget(left);
  if (!subject || !right || !sign || !/^(===?|=~|[<>]=?)$/.test(sign.text)) return undefined;
  const matcher = { '==': 'equals', '=~': 'match' }[sign.text];
  const expected = spell(matcher ? [right] : [sign, right]);
  return { actual: subject.actual, matcher: `${subject.negation}${matcher ?? 'be'}`, expected };
}

/** What `expect(…).to` or `….should` is said of. */
function readExpectTarget(call: Syntax): { actual: Syntax[]; negation: string } | undefined {
  const verb = call.get('method')?.text ?? '';
  const target = call.get('receiver');
  const negation = verb.includes('not') ? 'not ' : '';
  if (!target) return undefined;
  if (/^(to|not_to|to_not)$/.test(verb) && readCallee(target) === 'expect')
    return { actual: spell([...listArguments(target), ...listStatements(target)]), negation };
  if (!/^should(_not)?$/.test(verb)) return undefined;
  if (/^(lambda|proc)$/.test(readCallee(target))) return { actual: spell(listStatements(target)), negation };
  const body = target.type === 'lambda' ? target.get('body') : undefined;
  return { actual: spell(body ? listStatements(body) : [target]), negation };
}

function readAssertion(node: Syntax): FormCheck | undefined {
  const [, verb, word = ''] = /^(assert_not|assert|refute)(?:_(\w+))?$/.exec(readCallee(node)) ?? [];
  if (!verb) return undefined;
  const matcher = `${verb === 'assert' ? '' : 'not '}${matchers[word] ?? (word || 'truthy')}`;
  const all = listArguments(node);
  if (aboutResponse.test(word))
    return { actual: listTokens(node).slice(0, 1), matcher, expected: spellList(all) };
  if (node.get('block')) return { actual: spell(listStatements(node)), matcher, expected: spellList(all) };
  if (expectedFirst.test(word)) {
    const tolerance = word.startsWith('in_') ? all.slice(2, 3) : [];
    return makeCheck(spell(all.slice(1, 2)), matcher, spellList([...all.slice(0, 1), ...tolerance]));
  }
  // The second argument of these is a message.
  const expected = /^(|nil|empty)$/.test(word) ? [] : all.slice(1);
  return { actual: spell(all.slice(0, 1)), matcher, expected: spellList(expected) };
}

/** With the commas between them. */
function spellList(nodes: Syntax[]): Syntax[] {
  const comma = nodes[0]?.parent?.children.find(({ type }) => type === ',');
  return spell(comma ? nodes.flatMap((node) => [comma, node]).slice(1) : nodes);
}

/** A heredoc's text stands below the statement that names it. */
function spell(nodes: Syntax[]): Syntax[] {
  return splitTokens(nodes).map((token) => {
    if (token.type !== 'heredoc_beginning') return token;
    const below = listTokens(token.inside('file') ?? token).filter(({ start }) => start > token.start);
    return below.find(({ type }) => type === 'heredoc_body') ?? token;
  });
}

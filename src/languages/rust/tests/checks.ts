import { annotationsOf } from '../../common/declarations.js';
import type { Check } from '../../common/tests/form.js';
import { findAll, tokensOf } from '../../common/tree.js';
import type { Syntax } from '../../syntax.js';

const matchers: Record<string, string> = { assert_eq: 'equals', assert_ne: 'not equals' };

export function checkIn(node: Syntax): Check | undefined {
  if (node.type === 'macro_invocation') return macroCheck(node);
  if (node.type === 'function_item') return expectedPanic(node);
  const [call, method] = [node.get('function')?.get('value'), node.get('function')?.get('field')?.text ?? ''];
  if (call && node.parent?.type === 'expression_statement' && /^(unwrap|expect)_err$/.test(method))
    return { actual: tokensOf(call), matcher: 'raises', expected: [] };
  const isChoice = /^(match|if)_expression$/.test(node.type);
  const branches = isChoice ? node : node.type === 'let_declaration' ? node.get('alternative') : undefined;
  const subject = node.get('value') ?? node.get('condition');
  const fails = (call: Syntax) => /^(panic|unreachable)$/.test(nameOf(call));
  if (!branches || !subject || !findAll(branches, /^macro_invocation$/).some(fails)) return undefined;
  return {
    actual: tokensOf(subject),
    matcher: 'matches',
    expected: tokensOf(node, (child) => child === subject),
  };
}

function macroCheck(call: Syntax): Check | undefined {
  const name = nameOf(call).replace(/^debug_/, '');
  const [first, second = []] = split(call.named.at(-1)?.children.slice(1, -1) ?? [], ',');
  if (!/^assert(_|$)/.test(name) || !first) return undefined;
  const check = (matcher: string, actual: Syntax[], expected: Syntax[]): Check => ({
    actual: actual.flatMap((part) => tokensOf(part)),
    matcher,
    expected: expected.flatMap((part) => tokensOf(part)),
  });
  if (name !== 'assert') return check(matchers[name] ?? name, first, second);
  const [left = [], right, more] = split(first, '==');
  const isPlain = right && !more && !first.some(({ text }) => text === '&&' || text === '||');
  return isPlain ? check('equals', left, right) : check('is true', first, []);
}

function expectedPanic(test: Syntax): Check | undefined {
  const mark = annotationsOf(test).find(({ text }) => /^#\[\s*should_panic/.test(text));
  const body = test.get('body');
  if (!mark || !body) return undefined;
  return {
    actual: tokensOf(body).slice(1, -1),
    matcher: 'raises',
    expected: findAll(mark, /string_literal$/),
  };
}

/** A macro's arguments are only tokens, in which `::<A, B>` is no bracket. */
function split(tokens: Syntax[], separator: string): Syntax[][] {
  const parts: Syntax[][] = [[]];
  let depth = 0;
  for (const [at, token] of tokens.entries()) {
    if (token.text === '<' && (depth > 0 || tokens[at - 1]?.text === '::')) depth++;
    else if (/^>+$/.test(token.text)) depth = Math.max(0, depth - token.text.length);
    if (depth === 0 && token.text === separator) parts.push([]);
    else parts.at(-1)?.push(token);
  }
  return parts;
}

const nameOf = (call: Syntax): string => call.get('macro')?.text.replace(/.*::/, '') ?? '';

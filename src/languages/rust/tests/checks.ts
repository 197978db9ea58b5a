// Finds the checks in a Rust test: the `assert` macros, `should_panic`, and a branch that panics.

import { findAnnotations } from '../../common/declarations.js';
import { makeCheck } from '../../common/tests/assertions/make-check.js';
import type { FormCheck } from '../../common/tests/form/form.js';
import { findAll, listTokens } from '../../common/tree.js';
import type { Syntax } from '../../syntax.js';

const matchers: Record<string, string> = { assert_eq: 'equals', assert_ne: 'not equals' };

export function readCheck(node: Syntax): FormCheck | undefined {
  if (node.type === 'macro_invocation') return readMacro(node);
  if (node.type === 'function_item') return readShouldPanic(node);
  const callee = node.get('function');
  const receiver = callee?.get('value');
  const expectsError = /^(unwrap|expect)_err$/.test(callee?.get('field')?.text ?? '');
  if (receiver && expectsError && node.parent?.type === 'expression_statement')
    return makeCheck(receiver, 'raises');
  if (/^(match|if)_expression$/.test(node.type)) return readBranches(node, node);
  return node.type === 'let_declaration' ? readBranches(node, node.get('alternative')) : undefined;
}

function readBranches(node: Syntax, branches: Syntax | undefined): FormCheck | undefined {
  const subject = node.get('value') ?? node.get('condition');
  const fails = (call: Syntax) => /^(panic|unreachable)$/.test(readMacroName(call));
  if (!branches || !subject || !findAll(branches, /^macro_invocation$/).some(fails)) return undefined;
  const rest = listTokens(node, (child) => child === subject);
  return makeCheck(subject, 'matches', rest);
}

function readMacro(call: Syntax): FormCheck | undefined {
  const name = readMacroName(call).replace(/^debug_/, '');
  const [first, second = []] = split(call.named.at(-1)?.children.slice(1, -1) ?? [], ',');
  if (!/^assert(_|$)/.test(name) || !first) return undefined;
  if (name !== 'assert') return makeCheck(first, matchers[name] ?? name, second);
  const [left = [], right, more] = split(first, '==');
  const isPlain = right && !more && !first.some(({ text }) => text === '&&' || text === '||');
  return isPlain ? makeCheck(left, 'equals', right) : makeCheck(first, 'is true');
}

function readShouldPanic(test: Syntax): FormCheck | undefined {
  const mark = findAnnotations(test).find(({ text }) => /^#\[\s*should_panic/.test(text));
  const body = test.get('body');
  if (!mark || !body) return undefined;
  return makeCheck(listTokens(body).slice(1, -1), 'raises', findAll(mark, /string_literal$/));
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

const readMacroName = (call: Syntax): string => call.get('macro')?.text.replace(/.*::/, '') ?? '';

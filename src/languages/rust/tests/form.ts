// Rust's tests: `#[test] fn name()`.

import type { Subject } from '../../../contracts/test-syntax.js';
import { isTrial } from '../../../project/ghost-files.js';
import { findAnnotations, hasAnnotation } from '../../common/declarations.js';
import type { FormCheck } from '../../common/tests/form/form.js';
import { makeCheck, readFunctionHead, type TestForm } from '../../common/tests/form/form.js';
import { createTestSyntax } from '../../common/tests/form/test-syntax.js';
import { indentStatements } from '../../common/tests/lines.js';
import { findAll, listTokens } from '../../common/tree.js';
import type { Syntax } from '../../syntax.js';
import { testAttribute, testCondition } from '../crate/items.js';
import { shape } from '../shape.js';
import { guessImports, isOwnTrait, listSubjectImports, readImport, renderImports } from './imports.js';
import { listRepairs, markTraits } from './repairs.js';

const isTest = (node: Syntax): boolean => node.type === 'function_item' && hasAnnotation(node, testAttribute);

const form: TestForm = {
  shape,
  commentMark: '//',
  indent: '    ',
  isHead: ({ type, parent }) =>
    /^(inner_attribute_item|extern_crate_declaration)$/.test(type) && !parent?.parent,
  readImport,
  readTest: (node) => (isTest(node) ? readFunctionHead(node) : undefined),
  readMembers: (node) => (holdsTests(node) ? node.get('body')?.named : undefined),
  readCheck,
  mocking: /\.expect_\w+\(/,

  testLine: new RegExp(`^${testAttribute.source}`),
  groupLine: /^(pub )?mod \w+ ?\{/,
  asFile: (code) => `${markTraits(code)}\n`,
  repairs: (subject) => listRepairs(form, subject),
  objection: ({ code }) =>
    /^(pub )?(async )?fn \w+\(\s*[^\s)]/m.test(code)
      ? 'A test cannot have parameters. Write a plain #[test] function for each case.'
      : undefined,
  guessImports,

  reach,
  scaffold: ({ file = '' }) => ({
    // The trial that only loads the code uses nothing, and the package may deny warnings.
    opening: isTrial(file) ? '#![allow(unused_imports)]' : undefined,
  }),
  renderImports,
  writeName: (words) =>
    words
      .join('_')
      .replace(/(?<=[a-z\d])(?=[A-Z])/g, '_')
      .toLowerCase(),
  writeTest(name, statements) {
    const terminated = statements.map((one) => (/[;}]$/.test(one) ? one : `${one};`));
    const body = indentStatements(terminated, '    ');
    const head = body.includes('.await') ? '#[tokio::test]\nasync fn' : '#[test]\nfn';
    return `${head} ${name}() {\n${body}\n}`;
  },
  writeEquals: (expression, value) =>
    `assert_eq!(${expression.replace(/^await (.*)/, '$1.await')}, ${value});`,

  misnames: /cannot find|no (method|function|field)\b/,
  forbidden: {
    shell: /\b(Command::(new|cargo_bin)|cargo_bin_cmd|libc::(kill|fork|system|exec\w*))\b/,
    network: /\b(TcpStream::connect\w*|UdpSocket::bind|to_socket_addrs|(reqwest|ureq)::\w+)\b/,
    writes:
      /\b(fs::(write|copy|rename|remove_\w+|create_dir\w*|hard_link|symlink|set_permissions)|File::(create\w*|options)|OpenOptions::new)\b/,
    skips: /#\[\s*(ignore|cfg(_attr)?)\b/,
    exits: /\bprocess::(exit|abort)\b/,
    snapshot: /\b(assert_\w*snapshot|expect_file|expect)!/,
  },
  temporary: /\b(temp_dir|tempdir|tempfile|TempDir|NamedTempFile)\b/,
};

export const testSyntax = createTestSyntax(form);

function holdsTests(node: Syntax): boolean {
  const members = node.type === 'mod_item' ? node.get('body')?.named : undefined;
  if (!members) return false;
  return hasAnnotation(node, testCondition) || members.some((one) => isTest(one) || holdsTests(one));
}

function reach(subject: Subject): ReturnType<TestForm['reach']> {
  const { symbol, placement } = subject;
  const name = symbol.kind === 'method' ? (symbol.name.split('.').at(-2) ?? '') : symbol.ownName;
  // A trait is imported inside each test that needs it.
  const imports = listSubjectImports(subject).filter((one) => !isOwnTrait(one, placement.dialect));
  const owner = imports[0]?.local ?? name;
  return { imports, reference: symbol.role === 'static' ? `${owner}::${symbol.ownName}` : owner };
}

const matchers: Record<string, string> = { assert_eq: 'equals', assert_ne: 'not equals' };

/** An `assert` macro, `should_panic`, or a branch that panics. */
function readCheck(node: Syntax): FormCheck | undefined {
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

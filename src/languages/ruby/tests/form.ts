// Ruby's tests, for RSpec, minitest and Rails.

import { posix } from 'node:path';
import type { Dialect, Subject, TestCode } from '../../../contracts/test-syntax.js';
import type { FormCheck, Scaffold, TestForm } from '../../common/tests/form/form.js';
import { makeCheck, splitTokens } from '../../common/tests/form/form.js';
import { createTestSyntax } from '../../common/tests/form/test-syntax.js';
import { indentStatements } from '../../common/tests/lines.js';
import { listTokens } from '../../common/tree.js';
import type { Syntax } from '../../syntax.js';
import { camelised } from '../paths.js';
import type { RubyPlacement } from '../placement.js';
import { shape } from '../shape.js';
import {
  helperNames,
  listArguments,
  listStatements,
  quoted,
  readCallee,
  readMembers,
  readTest,
  readTitle,
} from './nodes.js';
import { listRepairs, nameSubjectConstant, nameSubjectMethod } from './repairs.js';
import { withWholeTitles } from './spec-style.js';

const standard: [RegExp, string][] = [
  [/\bBigDecimal\b/, 'bigdecimal'],
  [/(?<![:\w])Date(Time)?\./, 'date'],
  [/(?<![:\w])JSON\b/, 'json'],
  [/\bOpenStruct\b/, 'ostruct'],
  [/(?<![:\w])Set[.[]/, 'set'],
  [/\bStringIO\b/, 'stringio'],
  [/\bTempfile\b/, 'tempfile'],
  [/\bDir\.mktmpdir\b/, 'tmpdir'],
  [/\bMinitest::Mock\b/, 'minitest/mock'],
];

/** The folders that are no part of a class's name: `test/models` of `test/models/shop`. */
const testFolder = /^(.*\/)?(spec|tests?)\b(\/(models|controllers|jobs|mailers|helpers))?/;

const isRspec = ({ framework }: Dialect): boolean => framework === 'rspec';

const form: TestForm = {
  shape,
  commentMark: '#',
  indent: '  ',
  readImport(node) {
    const callee = readCallee(node);
    const [path] = listArguments(node);
    if (!/^require(_relative)?$/.test(callee) || path?.type !== 'string') return undefined;
    return [{ module: readTitle(path), ...(callee !== 'require' && { name: 'relative' }), local: '*' }];
  },
  readTest,
  readMembers,
  isAmbient: (code) =>
    /^((before|after|around|setup|teardown|include|fixtures)\b|(let|subject)!|def (setup|teardown)\b)/.test(
      code,
    ),
  readNames: helperNames,
  readCheck,
  mocking: /^allow\(|\.(expect|expects|stubs)\b/,

  testLine: /^(def test_|([xf]?it|specify|test)[ ({])/,
  groupLine: /^((RSpec\.)?(describe|context)\b|class .*Test|module )/,
  asFile: withWholeTitles,
  repairs: (subject) => listRepairs(form, subject),
  objection: ({ code }) =>
    /^\w+[ (]"[^"\n]*(?<!\\)#\{/.test(code) ? 'Its title is computed. Give it a plain one.' : undefined,
  guessImports: (code, { testCase }) =>
    standard
      .filter(([sign, module]) => sign.test(code) && !(testCase && /^(json|date|set)$/.test(module)))
      .map(([, module]) => ({ module, local: '*' })),

  reach(subject) {
    const { symbol, placement } = subject;
    const constant = nameSubjectConstant(subject);
    const reference =
      symbol.role === 'instance' ? constant : constant && `${constant}.${nameSubjectMethod(subject)}`;
    return { imports: placement.dialect.imports ?? [], reference: reference ?? symbol.ownName };
  },
  example: requestExample,
  scaffold,
  renderImports: (imports) =>
    imports.map(({ module, name }) => `require${name ? '_relative' : ''} ${quoted(module)}`).join('\n'),
  writeName: (words, dialect) =>
    isRspec(dialect) ? words.join(' ') : `test_${words.join('_').toLowerCase()}`,
  addSuffix({ nameNode }, suffix) {
    if (nameNode.type !== 'string') return undefined;
    const isRails = readCallee(nameNode.parent?.parent) === 'test';
    const title = `${readTitle(nameNode).trim()} ${suffix}`;
    return { name: isRails ? `test_${title.replace(/\s+/g, '_')}` : title, written: quoted(title) };
  },
  writeTest(name, statements, dialect) {
    // An empty test is to show that the source loads, and Rails loads it only when it is named.
    const body = statements.length > 0 ? statements : [dialect.scope ?? ''];
    return `${writeHead(name, dialect)}\n${indentStatements(body, '  ')}\nend`;
  },
  writeEquals: (expression, value, dialect) =>
    isRspec(dialect) ? `expect(${expression}).to eq(${value})` : `assert_equal ${value}, ${expression}`,

  misnames: /undefined (method|local variable)|uninitialized constant/,
  forbidden: {
    shell:
      /`|%x[({[]|(?<![.\w:@])(system|exec|spawn)(\(| ["\w*])|\b(Open3\.\w+|IO\.popen|Kernel\.(system|exec|spawn)|Process\.(spawn|fork|kill|daemon))\b/,
    network:
      /\b(Net::(HTTP|FTP|SMTP)\.(get\w*|post\w*|start|open|new)|(TCP|UDP)Socket\.\w+|URI\.open|(HTTParty|RestClient|Faraday)\.(get|post|put|delete))\b/,
    writes:
      /\b((File|IO)\.(write|binwrite|delete|unlink|rename|symlink|chmod|truncate)|FileUtils\.\w+|Dir\.(mkdir|rmdir|delete|unlink))\b|\.(rmtree|mkpath|unlink|rmdir)\b|\bFile\.open(?=\([^)\n]*, *"")/,
    skips:
      /^\s*(skip|pending|[xf](it|specify|example))\b(?! *[=.])|\bdo\b.*\bfocus\b|, *:?(skip|pending|focus)\b(?=.* do$)/m,
    exits: /(?<![.\w:@])(exit!?|abort)(?![\w:?])/,
    evaluates: /(?<![.\w])eval\b|\.(instance|class|module)_eval\b/,
    snapshot: /\b(match_snapshot|assert_matches_snapshot)\b/,
  },
  temporary: /\b(Dir\.(mktmpdir|tmpdir)|Tempfile)\b/,
  mocks: (code, name) =>
    new RegExp(
      `\\b(allow|expect)(_any_instance_of)?\\((\\w+::)*${escaped(name)}\\)\\s*\\.to receive|\\b${escaped(name)}\\.(stubs?|expects|any_instance)\\b`,
    ).test(code),
  isRequested: (subject) => requestExample(subject) !== undefined,
};

export const testSyntax = createTestSyntax(form);

const escaped = (name: string): string => name.replace(/\W/g, '\\$&');

function writeHead(name: string, dialect: Dialect): string {
  if (isRspec(dialect)) return `it ${quoted(name)} do`;
  if (!dialect.testCase) return `def ${name}`;
  return `test ${quoted(name.replace(/^test_/, '').replaceAll('_', ' '))} do`;
}

/** The group's title is text, so that the file still loads after the class is renamed. */
function scaffold(dialect: Dialect): Scaffold {
  const { file = '', scope, testCase, imports = [] } = dialect;
  const stem = posix.basename(file, '.rb').replace(/^(test|spec)_|_(test|spec)$/g, '');
  if (isRspec(dialect)) {
    const title = quoted(scope ?? stem.replace(/_ghost$/, ''));
    const type = testCase ? `, type: :${testCase.local}` : '';
    return { imports, group: [`RSpec.describe ${title}${type} do`, 'end'] };
  }
  const folders = posix.dirname(file).replace(testFolder, '');
  const name = `${camelised(`${folders} ${stem}`)}Test`.replace(/^(?![A-Z])/, 'The');
  return { imports, group: [`class ${name} < ${testCase?.local ?? 'Minitest::Test'}`, 'end'] };
}

function requestExample({ symbol, placement }: Subject): TestCode | undefined {
  const { requests, dialect }: RubyPlacement = placement;
  if (!requests || symbol.role !== 'instance') return undefined;
  const { method, path } = requests.get(symbol.name) ?? { method: 'VERB', path: 'PATH' };
  const name = form.writeName([symbol.ownName, 'gives', 'what', 'it', 'promises'], dialect);
  const address = `/${path}`.replace(/^\/+/, '/').replace(/:(\w+)/g, (_, key) => key.toUpperCase());
  const statements = [
    `${method.toLowerCase()} ${quoted(address)}${/^(get|delete)$/i.test(method) ? '' : ', params: PARAMETERS'}`,
    isRspec(dialect) ? 'expect(response).to have_http_status(STATUS)' : 'assert_response STATUS',
    form.writeEquals('response.parsed_body', 'EXPECTED', dialect),
  ];
  return { name, code: form.writeTest(name, statements, dialect), imports: [], support: [] };
}

const matchers: Record<string, string> = {
  ...{ eq: 'equals', eql: 'equals', equal: 'equals' },
  ...{ raise_error: 'raises', raise_exception: 'raises', raises: 'raises', raise: 'raises' },
  ...{ be_within: 'close', in_delta: 'close', in_epsilon: 'close' },
};
const expectedFirst = /^(equal|same|in_delta|in_epsilon|match|no_match|instance_of|kind_of)$/;
const loops = /^(each\w*|(flat_)?map|times|with_index)$/;
const aboutResponse = /^(response|redirected_to|select|dom|template)$/;

function readCheck(node: Syntax): FormCheck | undefined {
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

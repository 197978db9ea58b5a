// PHP's tests, for PHPUnit.

import { posix } from 'node:path';
import type { Import } from '../../../contracts/cases.js';
import type { Subject, TestCode, TestSyntax } from '../../../contracts/test-syntax.js';
import { expandPaths } from '../../common/shape.js';
import type { FormCheck } from '../../common/tests/form/form.js';
import {
  listArguments,
  makeCheck,
  readFunctionHead,
  type Scaffold,
  splitTokens,
  type TestForm,
} from '../../common/tests/form/form.js';
import { createTestSyntax } from '../../common/tests/form/test-syntax.js';
import { indentStatements } from '../../common/tests/lines.js';
import { keepFirstByName } from '../../common/tests/names.js';
import { isText, listTokens } from '../../common/tree.js';
import type { Syntax } from '../../syntax.js';
import { classImport, className, type PhpDialect, type PhpPlacement, quoted } from '../placement.js';
import { isHead, shape } from '../shape.js';
import { listRepairs } from './repairs.js';

const builtIn =
  `ArgumentCountError ArithmeticError ArrayIterator ArrayObject BadMethodCallException Closure Countable DateInterval
  DateTime DateTimeImmutable DateTimeZone DivisionByZeroError DomainException Error Exception InvalidArgumentException
  JsonException LengthException LogicException Mockery OutOfBoundsException OutOfRangeException OverflowException
  RangeException RuntimeException Throwable TypeError UnderflowException UnexpectedValueException ValueError stdClass`
    .split(/\s+/)
    .map(classImport);

const enclosure: [string, string] = ['<?php class GhostTest extends TestCase {\n', '\n}\n'];

/** It empties a database, so the scaffold decides on it, and never a model. */
const emptiesDatabase = /^use [\w\\]*(RefreshDatabase|Database(Migrations|Truncation));$/;

const form: TestForm = {
  shape,
  commentMark: '//',
  indent: '    ',
  enclosure,
  isHead: (node) => isHead(node) && !node.get('body'),
  readImport,
  readTest(node) {
    const head = node.type === 'method_declaration' ? readFunctionHead(node) : undefined;
    const isMarked = /\bTest\]/.test(node.get('attributes')?.text ?? '');
    return isMarked || head?.name.startsWith('test') ? head : undefined;
  },
  readMembers(node) {
    const head = node.text.slice(0, (node.get('body')?.start ?? node.start) - node.start);
    const holds =
      node.type === 'namespace_definition' ||
      (node.type === 'class_declaration' && /Test(Case)?\s*$/.test(head));
    return holds ? node.get('body')?.named.filter(({ text }) => !emptiesDatabase.test(text)) : undefined;
  },
  isAmbient: (code) => /^use |^[\w ]*function (tearDown\w*|setUp\w*)\(/.test(code),
  readCheck,
  mocking: /->(expects|method|shouldReceive)\(/,

  testLine: /^(public )?function test|^#\[Test\]/,
  groupLine: /^(final )?class \w+\s+extends/,
  asFile,
  readHook(node) {
    const body = node.get('name')?.text === 'setUp' ? node.get('body') : undefined;
    const own = body?.named.filter(({ text }) => text !== 'parent::setUp();');
    return own?.map(withoutMargin).join('\n');
  },
  repairs: (subject) => listRepairs(form, subject),
  objection: ({ code, name }) =>
    new RegExp(`function ${name}\\s*\\(\\s*\\)`).test(code)
      ? undefined
      : 'It takes arguments, as from a data provider. Write one case, with its values inside the test.',
  guessImports: (code, { offered = [] }) =>
    keepFirstByName([...offered, ...builtIn]).filter(({ local }) =>
      new RegExp(`(?<![\\\\$>:\\w]|class )${local}(?![\\\\\\w])`).test(code),
    ),

  reach({ symbol, placement: { module } }) {
    const local = symbol.parent ?? symbol.ownName;
    const qualified = module ? `${module}\\${local}` : local;
    if (symbol.kind === 'function')
      return { imports: module ? [{ module: qualified, name: 'function', local }] : [], reference: local };
    const member = symbol.role === 'static' ? `${local}::${symbol.ownName}` : `new ${local}`;
    return { imports: [classImport(qualified)], reference: symbol.role === 'instance' ? local : member };
  },
  example: writeExample,
  scaffold,
  staysOutside: (code) => /^(\w+ )*(class|interface|trait|enum) \w/.test(code),
  renderImports,
  writeName: (words) => `test${className(words.join(' '))}`,
  writeTest(name, statements, { tested }: PhpDialect) {
    // An empty test is to show that the source loads, and a class loads only when it is named.
    const given = statements.length === 0 && tested ? [`class_exists(\\${tested}::class)`] : statements;
    const terminated = given.map((one) => one.replace(/;?$/, ';'));
    return `public function ${name}(): void\n{\n${indentStatements(terminated, '    ')}\n}`;
  },
  writeEquals: (expression, value) => `$this->assertSame(${value}, ${expression});`,

  misnames: /[uU]ndefined (method|function|variable)|Class .* not found/,
  forbidden: {
    shell:
      /`|(?<![>:$\w])(exec|shell_exec|system|passthru|popen|proc_open|pcntl_\w+|posix_kill)\(|\bnew Process\(/,
    network:
      /(?<![>:$\w])(curl_(multi_)?exec|p?fsockopen|stream_socket_client|socket_connect|mail|gethostbyname)\(/,
    writes:
      /(?<![>:$\w]|function )(file_put_contents|unlink|rename|copy|mkdir|rmdir|touch|chmod|symlink|ftruncate)\(|\b(File|Storage)::(delete|put|move|clean)\w*\(/,
    skips: /\bmarkTest(Skipped|Incomplete)\(/,
    exits: /(?<![>:$\w])(exit|die|dd)\s*[(;]/,
    evaluates: /(?<![>:$\w])eval\(/,
    snapshot: /\bassertMatches\w*Snapshot\(/,
  },
  temporary: /\b(sys_get_temp_dir|tempnam|tmpfile)\(/,
  mocks: (code, name) =>
    new RegExp(
      `\\b(create\\w*(Mock|Stub)|getMockBuilder|mock|partialMock|spy)\\(([\\w\\\\]*\\\\)?${name}::class`,
    ).test(code),
  isRequested: isAction,
};

const syntax = createTestSyntax(form);

export const testSyntax: TestSyntax = {
  ...syntax,
  isEmpty: (text, dialect) => syntax.isEmpty(text.replace(/^\/\*\* @covers.*\*\//m, ''), dialect),
};

function readImport({ type, text }: Syntax): Import[] | undefined {
  if (type === 'expression_statement' && /^(require|include)(_once)?\b/.test(text))
    return [{ module: /['"]\/?([^'"]*)['"]\W*$/.exec(text)?.[1] ?? '', name: 'require', local: '*' }];
  if (type !== 'namespace_use_declaration') return undefined;
  const [, kind, paths = ''] = /^use\s+(?:(function|const)\s)?([^;]*)/.exec(text) ?? [];
  return expandPaths(paths, /\\/).map(({ parts, alias }) => ({
    module: parts.join('\\'),
    ...(kind && { name: kind }),
    local: alias ?? parts.at(-1) ?? '',
  }));
}

function renderImports(imports: Import[]): string {
  const ofKind = (kind: string | undefined) => imports.filter(({ name }) => name === kind);
  const byModule = (a: Import, b: Import) => (a.module.toLowerCase() < b.module.toLowerCase() ? -1 : 1);
  const uses = [undefined, 'function', 'const'].map((kind) => ofKind(kind).sort(byModule).map(writeUse));
  const files = ofKind('require').map(({ module }) => `require_once __DIR__ . ${quoted(`/${module}`)};`);
  const blocks = [...uses, files].map((lines) => lines.join('\n'));
  return blocks.filter(Boolean).join('\n\n');
}

function writeUse({ module, name: kind, local }: Import): string {
  const path = kind ? `${kind} ${module}` : module;
  return classImport(module).local === local ? `use ${path};` : `use ${path} as ${local};`;
}

function scaffold(dialect: PhpDialect): Scaffold {
  const { file = '', scope, testCase, imports = [], refreshesDatabase } = dialect;
  const trait = refreshesDatabase ? [classImport('Illuminate\\Foundation\\Testing\\RefreshDatabase')] : [];
  const head = `${writeCoverageMark(dialect)}final class ${posix.basename(file, '.php')} extends TestCase\n{`;
  return {
    opening: '<?php',
    head: scope && `namespace ${scope};`,
    imports: [...(testCase ? [testCase] : []), ...trait, ...imports],
    group: [head + trait.map(({ local }) => `\n    use ${local};`).join(''), '}'],
  };
}

function writeCoverageMark({ covers, tested }: PhpDialect): string {
  if (!covers) return '';
  if (covers === 'annotation') return tested ? `/** @covers \\${tested} */\n` : '/** @coversNothing */\n';
  const attribute = tested ? `CoversClass(\\${tested}::class)` : 'CoversNothing';
  return `#[\\PHPUnit\\Framework\\Attributes\\${attribute}]\n`;
}

/** A statement of a method, as if it stood at the margin. */
function withoutMargin(statement: Syntax): string {
  const { text, start, parent } = statement;
  const margin = /[ \t]*$/.exec(parent?.text.slice(0, start - parent.start) ?? '')?.[0] ?? '';
  const hasLongText = listTokens(statement).some((token) => isText(token) && token.text.includes('\n'));
  return hasLongText ? text : text.replaceAll(`\n${margin}`, '\n');
}

/** Tests reach an action by a request, and need not name it. */
function isAction({ symbol, placement }: Subject): boolean {
  return 'requests' in placement && symbol.role === 'instance';
}

/** Nothing where a plain call is the form. */
function writeExample(subject: Subject): TestCode | undefined {
  const { symbol, placement } = subject;
  const { dialect } = placement;
  if (symbol.role !== 'instance') return undefined;
  const name = form.writeName([symbol.ownName, 'gives', 'what', 'it', 'promises'], dialect);
  if (isAction(subject)) {
    const code = form.writeTest(name, writeRequest(placement, symbol.name), dialect);
    return { name, code, imports: [], support: [] };
  }
  const { imports, reference } = form.reach(subject);
  const variable = `$${reference.charAt(0).toLowerCase()}${reference.slice(1)}`;
  const statements = [
    `${variable} = new ${reference}(ARGUMENTS);`,
    form.writeEquals(`${variable}->${symbol.ownName}(ARGUMENTS)`, 'EXPECTED', dialect),
  ];
  return { name, code: form.writeTest(name, statements, dialect), imports, support: [] };
}

function writeRequest({ requests }: PhpPlacement, action: string): string[] {
  const { method, path } = requests?.get(action) ?? { method: 'VERB', path: 'PATH' };
  const address = `/${path}`.replace(/\/+/g, '/').replace(/\{(\w+)[^}]*\}/g, (_, key) => key.toUpperCase());
  const data = /^(get|delete)$/i.test(method) ? '' : ', DATA';
  return [
    `$response = $this->${method.toLowerCase()}Json(${quoted(address)}${data});`,
    '$response->assertStatus(STATUS);',
    '$response->assertJson(EXPECTED);',
  ];
}

/** Where a member of a class begins, with its attributes and its doc comment. */
const member = /^(#\[.*\n|\/\*\*[^/]*\*\/\n)*((public|protected|private) |function test)/m;
/** The mark of a test that is not named as one: `#[Test] public function adds`, or `@test` in its doc comment. */
const marked =
  /(?:#\[[\w\\]*\bTest\]|\/\*\*(?:(?!\*\/)[\s\S])*?@test\b(?:(?!\*\/)[\s\S])*\*\/)\s*((?:#\[.*\s*)*(?:public )?function )(\w+)/g;

/** A reply may lack the tag and the class. Its tests are to be known by their names, as in every PHPUnit. */
function asFile(reply: string): string {
  const code = reply
    .replace(/^\s*<\?php\b|^\?>\s*$/gm, '')
    .replace(marked, (_, head, name) => `${head}test${className(name.replace(/^test/, ''))}`);
  const at = /\bclass \w+\s+extends \S*TestCase\b/.test(code) ? -1 : code.search(member);
  if (at < 0) return `<?php\n${code}\n`;
  return `<?php\n${code.slice(0, at)}\nclass GhostTest extends TestCase {\n${code.slice(at)}${enclosure[1]}`;
}

const matchers: Record<string, string> = {
  Same: 'equals',
  Equals: 'equals',
  NotSame: 'not equals',
  NotEquals: 'not equals',
  EqualsWithDelta: 'close',
};
/** Their second argument is a message. */
const unary = /^(Not)?(True|False|Null|Empty|Nan|Finite|Infinite|Json|Is\w+)$/;

/** `fail` throws an `AssertionFailedError`, which is all of these. */
const catchesFailure =
  /(^|\|)\s*\\?(PHPUnit\\Framework\\)?(Throwable|(Runtime)?Exception|AssertionFailedError)\s*($|\|)/;

function readCheck(node: Syntax): FormCheck | undefined {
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

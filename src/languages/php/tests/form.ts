import { posix } from 'node:path';
import type { Import } from '../../../contracts/cases.js';
import type { TestSyntax } from '../../../contracts/test-syntax.js';
import { pathsIn } from '../../common/shape.js';
import type { Scaffold, TestForm } from '../../common/tests/form.js';
import { testSyntaxFrom } from '../../common/tests/form-syntax.js';
import { isText, tokensOf } from '../../common/tree.js';
import type { Syntax } from '../../syntax.js';
import { classImport, className, type PhpDialect } from '../placement.js';
import { quoted } from '../quoted.js';
import { isHead, shape } from '../shape.js';
import { asFile, enclosure } from './as-file.js';
import { checkIn } from './checks.js';
import { example, isAction } from './example.js';
import { repairsFor } from './repairs.js';

const builtIn =
  `ArgumentCountError ArithmeticError ArrayIterator ArrayObject BadMethodCallException Closure Countable DateInterval
  DateTime DateTimeImmutable DateTimeZone DivisionByZeroError DomainException Error Exception InvalidArgumentException
  JsonException LengthException LogicException Mockery OutOfBoundsException OutOfRangeException OverflowException
  RangeException RuntimeException Throwable TypeError UnderflowException UnexpectedValueException ValueError stdClass`
    .split(/\s+/)
    .map(classImport);

/** It empties a database, so the scaffold decides on it, and never a model. */
const emptiesDatabase = /^use [\w\\]*(RefreshDatabase|Database(Migrations|Truncation));$/;

const form: TestForm = {
  shape,
  commentMark: '//',
  indent: '    ',
  enclosure,
  isHead: (node) => isHead(node) && !node.get('body'),
  readImport,
  testIn(node) {
    const [nameNode, body] = [node.get('name'), node.get('body')];
    if (node.type !== 'method_declaration' || !nameNode || !body) return undefined;
    const isTest = nameNode.text.startsWith('test') || /\bTest\]/.test(node.get('attributes')?.text ?? '');
    return isTest ? { name: nameNode.text, nameNode, opens: body.start + 1 } : undefined;
  },
  membersOf(node) {
    const head = node.text.slice(0, (node.get('body')?.start ?? node.start) - node.start);
    const holds =
      node.type === 'namespace_definition' ||
      (node.type === 'class_declaration' && /Test(Case)?\s*$/.test(head));
    return holds ? node.get('body')?.named.filter(({ text }) => !emptiesDatabase.test(text)) : undefined;
  },
  isAmbient: (code) => /^use |^[\w ]*function (tearDown\w*|setUp\w*)\(/.test(code),
  checkIn,
  mocking: /->(expects|method|shouldReceive)\(/,

  testLine: /^(public )?function test|^#\[Test\]/,
  holderLine: /^(final )?class \w+\s+extends/,
  asFile,
  hookIn(node) {
    const body = node.get('name')?.text === 'setUp' ? node.get('body') : undefined;
    const own = body?.named.filter(({ text }) => text !== 'parent::setUp();');
    return own?.map(withoutMargin).join('\n');
  },
  repairs: (subject) => repairsFor(form, subject),
  objection: ({ code, name }) =>
    new RegExp(`function ${name}\\s*\\(\\s*\\)`).test(code)
      ? undefined
      : 'It takes arguments, as from a data provider. Write one case, with its values inside the test.',
  importsFor: (code, { offered = [] }) =>
    [...offered, ...builtIn].filter(
      ({ local }, at, all) =>
        all.findIndex((one) => one.local === local) === at &&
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
  example: (subject) => example(form, subject),
  scaffold,
  staysOutside: (code) => /^(\w+ )*(class|interface|trait|enum) \w/.test(code),
  renderImports(imports) {
    const ofKind = (kind: string | undefined) => imports.filter(({ name }) => name === kind);
    const uses = [undefined, 'function', 'const'].map((kind) =>
      ofKind(kind)
        .toSorted((a, b) => (a.module.toLowerCase() < b.module.toLowerCase() ? -1 : 1))
        .map(
          ({ module, local }) =>
            `use ${kind ? `${kind} ` : ''}${module}${classImport(module).local === local ? '' : ` as ${local}`};`,
        ),
    );
    const files = ofKind('require').map(({ module }) => `require_once __DIR__ . ${quoted(`/${module}`)};`);
    return [...uses, files]
      .map((lines) => lines.join('\n'))
      .filter(Boolean)
      .join('\n\n');
  },
  nameFor: (words) => `test${className(words.join(' '))}`,
  suffixed: ({ name }, suffix) => ({ name: `${name}_${suffix}`, written: `${name}_${suffix}` }),
  writeTest(name, statements, { tested }: PhpDialect) {
    // An empty test is to show that the source loads, and a class loads only when it is named.
    const given = statements.length === 0 && tested ? [`class_exists(\\${tested}::class)`] : statements;
    const body = given.map((one) => one.replace(/;?$/, ';')).join('\n');
    return `public function ${name}(): void\n{\n${body.replace(/^(?=.)/gm, '    ')}\n}`;
  },
  writeEquals: (expression, value) => `$this->assertSame(${value}, ${expression});`,

  misnames: /[uU]ndefined (method|function|variable)|Class .* not found/,
  forbidden: {
    shell:
      /`|(?<![>:$\w])(exec|shell_exec|system|passthru|popen|proc_open|pcntl_\w+|posix_kill)\(|\bnew Process\(/,
    network:
      /(?<![>:$\w])(curl_(multi_)?exec|p?fsockopen|stream_socket_client|socket_connect|mail|gethostbyname)\(/,
    writes: /(?<![>:$\w]|function )(file_put_contents|unlink|rename|copy|mkdir|rmdir|touch|chmod|symlink)\(/,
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
};

function readImport({ type, text }: Syntax): Import[] | undefined {
  if (type === 'expression_statement' && /^(require|include)(_once)?\b/.test(text))
    return [{ module: /['"]\/?([^'"]*)['"]\W*$/.exec(text)?.[1] ?? '', name: 'require', local: '*' }];
  if (type !== 'namespace_use_declaration') return undefined;
  const [, kind, paths = ''] = /^use\s+(?:(function|const)\s)?([^;]*)/.exec(text) ?? [];
  return pathsIn(paths, /\\/).map(({ parts, alias }) => ({
    module: parts.join('\\'),
    ...(kind && { name: kind }),
    local: alias ?? parts.at(-1) ?? '',
  }));
}

function scaffold({
  file = '',
  scope,
  testCase,
  imports = [],
  tested,
  covers,
  refreshesDatabase,
}: PhpDialect): Scaffold {
  const marks = {
    attribute: `#[\\PHPUnit\\Framework\\Attributes\\${tested ? `CoversClass(\\${tested}::class)` : 'CoversNothing'}]\n`,
    annotation: `/** ${tested ? `@covers \\${tested}` : '@coversNothing'} */\n`,
  };
  const trait = refreshesDatabase ? [classImport('Illuminate\\Foundation\\Testing\\RefreshDatabase')] : [];
  const head = `${covers ? marks[covers] : ''}final class ${posix.basename(file, '.php')} extends TestCase\n{`;
  return {
    opening: '<?php',
    head: scope && `namespace ${scope};`,
    imports: [...(testCase ? [testCase] : []), ...trait, ...imports],
    holder: [head + trait.map(({ local }) => `\n    use ${local};`).join(''), '}'],
  };
}

/** A statement of a method, as if it stood at the margin. */
function withoutMargin(statement: Syntax): string {
  const { text, start, parent } = statement;
  const margin = /[ \t]*$/.exec(parent?.text.slice(0, start - parent.start) ?? '')?.[0] ?? '';
  const hasLongText = tokensOf(statement).some((token) => isText(token) && token.text.includes('\n'));
  return hasLongText ? text : text.replaceAll(`\n${margin}`, '\n');
}

const syntax = testSyntaxFrom(form);

export const testSyntax: TestSyntax = {
  ...syntax,
  isEmpty: (text, dialect) => syntax.isEmpty(text.replace(/^\/\*\* @covers.*\*\//m, ''), dialect),
  violation: (test, subject) =>
    syntax.violation(test, { ...subject, indirect: subject.indirect || isAction(subject) }),
};

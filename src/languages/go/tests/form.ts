// Go's tests: `func TestName(t *testing.T)`.

import { posix } from 'node:path';
import type { Import } from '../../../contracts/cases.js';
import type { Subject, TestSyntax } from '../../../contracts/test-syntax.js';
import { mapCode, type Repair } from '../../common/tests/extract/repairs.js';
import { ParsedCode } from '../../common/tests/form/code.js';
import type { FormCheck } from '../../common/tests/form/form.js';
import { listArguments, makeCheck, readFunctionHead, type TestForm } from '../../common/tests/form/form.js';
import { createTestSyntax } from '../../common/tests/form/test-syntax.js';
import { indentStatements } from '../../common/tests/lines.js';
import { capitalise } from '../../common/tests/names.js';
import type { Syntax } from '../../syntax.js';
import { shape } from '../shape.js';

const standardPackages =
  `bufio bytes context encoding/json errors fmt io maps math net/http net/http/httptest net/url os path/filepath
  reflect regexp slices sort strconv strings sync testing time`.split(/\s+/);
const standardImports = standardPackages.map((module): Import => ({ module, local: posix.basename(module) }));

/** `TestTotal`, but neither `TestMain` nor `Testify`. */
const testName = /^Test(?!Main$|\p{Ll})/u;

const form: TestForm = {
  shape,
  commentMark: '//',
  indent: '\t',
  isHead: ({ type }) => type === 'package_clause',
  readImport(node) {
    const [taken] = node.type === 'import_spec' ? shape.readImport(node) : [];
    if (!taken) return undefined;
    const local = taken.bindings[0]?.local ?? '*';
    return [{ module: taken.specifier, name: node.get('name')?.text, local: local === '_' ? '*' : local }];
  },
  readTest(node) {
    const isTest = node.type === 'function_declaration' && testName.test(node.get('name')?.text ?? '');
    return isTest ? readFunctionHead(node) : undefined;
  },
  readCheck,
  mocking: /\.(On|EXPECT)\(/,

  testLine: /^func Test/,
  repairs: (subject) => (findPackageName(subject) ? [] : [createOwnImportRepair(subject)]),
  guessImports: (code) =>
    standardImports.filter(({ local }) => {
      const isVariable = new RegExp(`\\b${local}(, \\w+)* :=|\\bvar ${local}\\b`).test(code);
      return !isVariable && new RegExp(`(?<![.\\w])${local}\\.[A-Z]`).test(code);
    }),

  reach(subject) {
    const local = findPackageName(subject);
    const name = subject.symbol.parent ?? subject.symbol.ownName;
    if (!local) return { imports: [], reference: name };
    return { imports: [{ module: subject.placement.module, local }], reference: `${local}.${name}` };
  },
  scaffold: ({ scope }) => ({ head: `package ${scope}` }),
  renderImports(imports) {
    const isForeign = ({ module }: Import) => module.split('/')[0]?.includes('.');
    const writeLine = ({ module, name }: Import) => `${name ? `${name} ` : ''}"${module}"`;
    const sorted = imports.toSorted((a, b) => (a.module < b.module ? -1 : 1));
    if (sorted.length === 1) return `import ${sorted.map(writeLine)}`;
    const groups = [sorted.filter((one) => !isForeign(one)), sorted.filter(isForeign)];
    const blocks = groups.map((group) => group.map((one) => `\t${writeLine(one)}\n`).join(''));
    return `import (\n${blocks.filter(Boolean).join('\n')})`;
  },
  writeName: (words) => `Test${words.map(capitalise).join('')}`,
  writeTest: (name, statements) => `func ${name}(t *testing.T) {\n${indentStatements(statements, '\t')}\n}`,
  writeEquals: (expression, value) =>
    `got := ${expression}\nif want := ${value}; got != want {\n\tt.Errorf("got %v, want %v", got, want)\n}`,

  misnames: /undefined(:| \()/,
  forbidden: {
    shell: /\b(exec\.Command\w*|os\.StartProcess|syscall\.(Exec|ForkExec|Kill))\b/,
    network: /\b(net\.(Dial|Lookup)\w*|tls\.Dial\w*|smtp\.\w+|http\.(Get|Head|Post\w*)\((?!\w+\.URL))/,
    writes:
      /\b(os|ioutil)\.(WriteFile|Create|OpenFile|Remove(All)?|Rename|Mkdir(All)?|Chmod|Chown|Truncate|Symlink|Link)\b/,
    skips: /\b\w+\.Skip(f|Now)?\(/,
    exits: /\b(os\.Exit|log\.Fatal\w*)\b/,
    snapshot: /\b(snaps|cupaloy|golden|goldie)\.\w+/,
  },
  temporary: /\.(TempDir|MkdirTemp|CreateTemp)\(/,
};

const shared = createTestSyntax(form);

export const testSyntax: TestSyntax = {
  ...shared,
  // Go refuses an import that nothing uses.
  fromCall: (title, call, dialect) =>
    shared.fromCall(title, call.expression ? call : { ...call, imports: [] }, dialect),
};

/** The package's name, for a test file that stands outside it. */
function findPackageName({ placement }: Subject): string | undefined {
  return /^(.+)_test$/.exec(placement.dialect.scope ?? '')?.[1];
}

/** A model often writes from outside the package, and may guess its path. */
function createOwnImportRepair({ placement: { dialect, module } }: Subject): Repair {
  return {
    says: 'removed the import of its own package',
    apply(test) {
      const own = test.imports.find(
        (one) =>
          one.module === module || (one.local === dialect.scope && !standardPackages.includes(one.module)),
      );
      if (!own) return test;
      const unqualified = (text: string) => {
        const code = new ParsedCode(form, text);
        const names = code.nodes(
          ({ type, named: [first] }) =>
            /^(selector_expression|qualified_type)$/.test(type) && first?.text === own.local,
        );
        return code.with(names.map(({ start }) => ({ start, end: start + own.local.length + 1, text: '' })));
      };
      return { ...mapCode(test, unqualified), imports: test.imports.filter((one) => one !== own) };
    },
  };
}

const failingCall = /^\w+\.(Errorf?|Fatalf?|Fail(Now)?)$/;
const equality = /^(reflect\.DeepEqual|\w+\.Equal)$/;
const expectedFirst = /Equal(Values)?$|^(Exactly|In(Delta|Epsilon))/;

/** An `if` or a `switch` that fails the test, or one of testify's calls. */
function readCheck(node: Syntax): FormCheck | undefined {
  if (node.type === 'call_expression') return readTestify(node);
  if (node.type === 'expression_switch_statement') return readSwitch(node);
  return node.type === 'if_statement' ? readIf(node) : undefined;
}

function readIf(node: Syntax): FormCheck | undefined {
  const condition = node.get('condition');
  if (!condition) return undefined;
  const statements = listStatements(node.get('consequence'));
  if (statements.some(fails)) return negate(condition);
  const alternative = node.get('alternative');
  const returns = !alternative && statements.at(-1)?.type === 'return_statement';
  const next = returns && node.parent?.named.find(({ start }) => start >= node.end);
  const otherwise = next ? [next] : listStatements(alternative);
  return otherwise.some(fails) ? makeCheck(condition, 'is true') : undefined;
}

/** The test fails if `condition` holds. */
function negate(condition: Syntax): FormCheck {
  const operator = condition.get('operator')?.text;
  const operand = condition.get('operand');
  const isEquality = operator === '!' && operand && equality.test(readCallee(operand));
  const [left, right] = isEquality ? listArguments(operand) : condition.named;
  if (left && right && (isEquality || operator === '!=')) return makeCheck(left, 'equals', right);
  if (left && right && operator === '==') return makeCheck(left, 'not equals', right);
  return makeCheck(condition, 'is false');
}

function readSwitch(node: Syntax): FormCheck | undefined {
  const cases = node.named.filter(({ type }) => type.endsWith('_case'));
  const failing = cases.filter((one) => listStatements(one).some(fails));
  if (failing.length === 0) return undefined;
  const heads = [node, ...cases].flatMap((one) => one.get('value') ?? []);
  return makeCheck(heads, `avoids case ${failing.map((one) => cases.indexOf(one) + 1)}`);
}

function readTestify(call: Syntax): FormCheck | undefined {
  const word = /^(?:assert|require)\.(\w+?)f?$/.exec(readCallee(call))?.[1];
  const [, first, second] = listArguments(call);
  if (!word || !first) return undefined;
  const matcher = word === 'Equal' ? 'equals' : word;
  if (second && expectedFirst.test(word)) return makeCheck(second, matcher, first);
  return makeCheck(first, matcher, second);
}

function fails({ type, named: [call] }: Syntax): boolean {
  return type === 'expression_statement' && failingCall.test(readCallee(call));
}

const listStatements = (block: Syntax | undefined): Syntax[] =>
  block?.named.flatMap((child) => (child.type === 'statement_list' ? child.named : child)) ?? [];

const readCallee = (call: Syntax | undefined): string => call?.get('function')?.text ?? '';

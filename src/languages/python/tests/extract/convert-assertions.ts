// Rewrites assertions between pytest's and unittest's, for the framework that the project has.

import type { Import } from '../../../../contracts/cases.js';
import type { TestCode } from '../../../../contracts/test-syntax.js';
import { mapCode } from '../../../common/tests/extract/repairs.js';
import { collectIdentifiers, freshName } from '../../../common/tests/names.js';
import { applySplices, rewrite, type Splice } from '../../../common/tests/splice.js';
import { countSafePlaces, toleranceOfPlaces } from '../../../common/tests/tolerance.js';
import {
  actionCode,
  approxCalls,
  assertMethods,
  type PythonCheck,
  type Raises,
  readCheck,
  readRaises,
  withoutApprox,
} from '../checks.js';
import { closeSupport, writeDeepClose } from '../close.js';
import { readNumber } from '../literals.js';
import { moduleSyntax } from '../module-syntax.js';
import { calledPath } from '../scope.js';
import type { Node } from '../tree.js';
import { findCallee, listWithItems, parse, splitArguments } from '../tree.js';
import { compound, oneLine, operand, replacing, replacingStatement } from '../write-code.js';
import { innerCode, withParts } from './function-parts.js';

const statementTypes = ['assert_statement', 'expression_statement', 'with_statement'];

export function toPytest(test: TestCode): TestCode {
  const stack = freshName('cleanup', collectIdentifiers(test.code), moduleSyntax.numbered);
  const calls = new Map([
    ['fail', 'pytest.fail'],
    ['skipTest', 'pytest.skip'],
    ['addCleanup', `${stack}.callback`],
    ['enterContext', `${stack}.enter_context`],
  ]);
  const code = rewrite(renameCaught(test.code, test.imports, 'value'), (text) => {
    const root = parse(text);
    const splices = root
      .descendants(...statementTypes)
      .flatMap((statement) => asPytest(statement, test.imports));
    if (splices.length > 0) return splices;
    // What has no counterpart still works on a test case of its own.
    const left = root
      .descendants('call')
      .filter((call) => !call.ancestor('class_definition') && findCallee(call).children[0]?.text === 'self');
    return left.flatMap((call) => {
      const method = findCallee(call).field('attribute')?.text ?? '';
      const callee = method.startsWith('assert') ? `unittest.TestCase().${method}` : calls.get(method);
      return callee ? replacing(findCallee(call), callee) : [];
    });
  });
  if (!collectIdentifiers(code).has(stack)) return { ...test, code };
  return withParts({ ...test, code }, ({ body }) => ({
    body: compound(`with contextlib.ExitStack() as ${stack}`, [body]),
  }));
}

function asPytest(statement: Node, imports: Import[]): Splice[] {
  const [item, ...others] = listWithItems(statement);
  if (item && others.length === 0 && calledPath(item.value, imports) === 'self.subTest')
    return [replacingStatement(statement, innerCode(statement))];
  const raises = readRaises(statement, imports);
  if (raises?.style === 'method') {
    const head = `pytest.raises(${raises.error?.text}${raises.pattern ? `, match=${raises.pattern.text}` : ''})`;
    return [replaceRaises(statement, raises, head)];
  }
  const check = readCheck(statement, imports);
  const condition = check?.style === 'method' ? writeCondition(check) : undefined;
  if (!condition) return [];
  return [replacing(statement, `assert ${condition}${check?.message ? `, ${oneLine(check.message)}` : ''}`)];
}

function writeCondition({ actual, operator, expected, named }: PythonCheck): string | undefined {
  const [left = '', right = ''] = [actual, ...expected].map(oneLine);
  const places = readNumber(named.get('places') ?? expected[1]);
  const tolerance =
    named.get('delta')?.text ??
    (places === undefined ? undefined : Number(toleranceOfPlaces(places).toPrecision(1)));
  const known = {
    true: actual.is('tuple', 'named_expression') ? `bool(${left})` : left,
    false: `not ${operand(left)}`,
    close: `${operand(left)} == pytest.approx(${right}${tolerance ? `, abs=${tolerance}` : ''})`,
    assertIsNone: `${operand(left)} is None`,
    assertIsNotNone: `${operand(left)} is not None`,
    assertIsInstance: `isinstance(${left}, ${right})`,
    assertNotIsInstance: `not isinstance(${left}, ${right})`,
    assertRegex: `re.search(${right}, ${left})`,
  }[operator];
  if (known !== undefined || operator.startsWith('assert')) return known;
  return `${operand(left)} ${operator} ${operand(right)}`;
}

export function toUnittest(test: TestCode): TestCode {
  const convert = (code: string) =>
    rewrite(renameCaught(code, test.imports, 'exception'), (text) => {
      const root = parse(text);
      const self = code === test.code ? 'self' : 'unittest.TestCase()';
      const renamed = root.descendants('attribute').flatMap((node) => {
        const name = {
          'pytest.fail': `${self}.fail`,
          'pytest.skip': `${self}.skipTest`,
          'pytest.mark.skip': 'unittest.skip',
          'pytest.mark.skipif': 'unittest.skipIf',
        }[node.text];
        return name ? [replacing(node, name)] : [];
      });
      const statements = root.descendants(...statementTypes);
      return [...renamed, ...statements.flatMap((one) => asUnittest(one, self, test.imports))];
    });
  const converted = mapCode(test, convert);

  const needsHelper =
    collectIdentifiers(converted.code).has('assert_close') &&
    !collectIdentifiers(test.code).has('assert_close');
  return needsHelper ? { ...converted, support: [...converted.support, closeSupport] } : converted;
}

function asUnittest(statement: Node, self: string, imports: Import[]): Splice[] {
  const raises = readRaises(statement, imports);
  if (raises?.style === 'pytest') {
    const args = [raises.error, raises.pattern].flatMap((one) => one?.text ?? []);
    const head = `${self}.assertRaises${raises.pattern ? 'Regex' : ''}(${args.join(', ')})`;
    return [replaceRaises(statement, raises, head)];
  }
  if (!statement.is('assert_statement') || self !== 'self' || statement.ancestor('class_definition'))
    return [];
  const check = readCheck(statement, imports);
  const method = check && assertMethods[check.operator];
  if (!check || !method) return [];
  const [expected] = check.expected;
  const rounded = expected && check.operator === '==' ? approxCalls(expected, imports) : [];
  if (expected && rounded.length > 0)
    return [replacing(statement, writeAlmostEqual(oneLine(check.actual), expected, rounded))];
  const none = expected?.is('none') && check.operator.startsWith('is');
  const args = none ? [check.actual] : [check.actual, ...check.expected];
  if (check.message) args.push(check.message);
  return [replacing(statement, `self.${method}${none ? 'None' : ''}(${args.map(oneLine).join(', ')})`)];
}

function writeAlmostEqual(actual: string, expected: Node, rounded: Node[]): string {
  const value = withoutApprox(expected, rounded);
  const { positional, named } = splitArguments(expected);
  const [only] = positional;
  const number = rounded[0] === expected ? readNumber(only) : undefined;
  const relative = named.get('rel')?.text;
  const single = rounded[0] === expected && !only?.is('list', 'tuple', 'dictionary');
  const delta = named.get('abs')?.text ?? (relative && `abs(${value}) * ${relative}`);
  if (single && delta) return `self.assertAlmostEqual(${actual}, ${value}, delta=${delta})`;
  if (number !== undefined)
    return `self.assertAlmostEqual(${actual}, ${value}, places=${countSafePlaces(number)})`;
  return writeDeepClose(actual, value).code;
}

/** Puts `head` for the call that expects an error. */
function replaceRaises(statement: Node, { call, action }: Raises, head: string): Splice {
  const called = actionCode(action);
  return called ? replacingStatement(statement, compound(`with ${head}`, [called])) : replacing(call, head);
}

/** pytest keeps the error that it caught as `value`, and unittest as `exception`. */
function renameCaught(code: string, imports: Import[], name: 'value' | 'exception'): string {
  const root = parse(code);
  const aliases = root
    .descendants('with_statement')
    .flatMap((one) => readRaises(one, imports)?.alias?.text ?? []);
  const splices: Splice[] = [];
  for (const node of root.descendants('attribute')) {
    const [owner, key] = node.children;
    if (!owner || !key || !aliases.includes(owner.text)) continue;
    if (key.text === 'value' || key.text === 'exception') splices.push(replacing(key, name));
  }
  return applySplices(code, splices);
}

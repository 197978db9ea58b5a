import type { Import } from '../../../../contracts/cases.js';
import type { TestCode } from '../../../../contracts/test-syntax.js';
import { mapCode } from '../../../common/tests/extract/repairs.js';
import { wordsOf } from '../../../common/tests/rename.js';
import { applySplices, rewrite, type Splice } from '../../../common/tests/splice.js';
import { placesFor } from '../../../common/tests/tolerance.js';
import { approxCalls, readCheck, readRaises } from '../checks.js';
import { closeSupport, writeDeepClose } from '../close.js';
import { oneLine } from '../layout.js';
import { numberOf } from '../literals.js';
import type { Node } from '../node.js';
import { parse } from '../parse.js';
import { argumentsOf } from '../tree.js';
import { replacing } from '../write-code.js';

import { respell, statementTypes, withCaughtAs } from './respell.js';

const methods = new Map(
  Object.entries({
    '==': 'assertEqual',
    '!=': 'assertNotEqual',
    is: 'assertIs',
    'is not': 'assertIsNot',
    in: 'assertIn',
    'not in': 'assertNotIn',
    '>': 'assertGreater',
    '>=': 'assertGreaterEqual',
    '<': 'assertLess',
    '<=': 'assertLessEqual',
    true: 'assertTrue',
    false: 'assertFalse',
  }),
);

export function toUnittest(test: TestCode): TestCode {
  const convert = (code: string) =>
    rewrite(withCaughtAs(code, test.imports, 'exception'), (text) => {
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
      return [
        ...renamed,
        ...root
          .descendants(...statementTypes)
          .flatMap((statement) => asUnittest(statement, self, test.imports)),
      ];
    });
  const converted = mapCode(test, convert);

  const needsHelper = wordsOf(converted.code).has('assert_close') && !wordsOf(test.code).has('assert_close');
  return needsHelper ? { ...converted, support: [...converted.support, closeSupport] } : converted;
}

function asUnittest(statement: Node, self: string, imports: Import[]): Splice[] {
  const raises = readRaises(statement, imports);
  if (raises?.style === 'pytest') {
    const head = `${self}.assertRaises${raises.pattern ? 'Regex' : ''}(${[raises.error, raises.pattern].flatMap((one) => one?.text ?? []).join(', ')})`;
    return [respell(statement, raises, head)];
  }
  const check =
    statement.is('assert_statement') && self === 'self' && !statement.ancestor('class_definition')
      ? readCheck(statement, imports)
      : undefined;
  const method = check && methods.get(check.operator);
  if (!check || !method) return [];
  const [expected] = check.expected;
  const rounded = expected && check.operator === '==' ? approxCalls(expected, imports) : [];
  if (expected && rounded.length > 0)
    return [replacing(statement, closeCode(oneLine(check.actual), expected, rounded))];
  const none = expected?.is('none') && check.operator.startsWith('is');
  const args = [check.actual, ...(none ? [] : check.expected), ...(check.message ? [check.message] : [])];
  return [replacing(statement, `self.${method}${none ? 'None' : ''}(${args.map(oneLine).join(', ')})`)];
}

function closeCode(actual: string, expected: Node, rounded: Node[]): string {
  const value = applySplices(
    expected.source,
    rounded.map((call) => replacing(call, argumentsOf(call).positional[0]?.text ?? '')),
    expected,
  );
  const {
    positional: [only],
    named,
  } = argumentsOf(expected);
  const number = rounded[0] === expected ? numberOf(only) : undefined;
  const relative = named.get('rel')?.text;
  const single = rounded[0] === expected && !only?.is('list', 'tuple', 'dictionary');
  const delta = named.get('abs')?.text ?? (relative && `abs(${value}) * ${relative}`);
  if (single && delta) return `self.assertAlmostEqual(${actual}, ${value}, delta=${delta})`;
  if (number !== undefined) return `self.assertAlmostEqual(${actual}, ${value}, places=${placesFor(number)})`;
  return writeDeepClose(actual, value).code;
}

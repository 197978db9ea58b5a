import type { Import } from '../../../../contracts/cases.js';
import type { TestCode } from '../../../../contracts/test-syntax.js';
import { freshName, wordsOf } from '../../../common/tests/rename.js';
import { rewrite, type Splice } from '../../../common/tests/splice.js';
import { toleranceOfPlaces } from '../../../common/tests/tolerance.js';
import { type Check, readCheck, readRaises } from '../checks.js';
import { oneLine } from '../layout.js';
import { numberOf } from '../literals.js';
import type { Node } from '../node.js';
import { parse } from '../parse.js';
import { calledPath } from '../paths.js';
import { suite } from '../suite.js';
import { calleeOf, itemsOf } from '../tree.js';
import { compound, operand, replacing, replacingStatement } from '../write-code.js';
import { innerCode, withParts } from './draft.js';

import { respell, statementTypes, withCaughtAs } from './respell.js';

export function toPytest(test: TestCode): TestCode {
  const stack = freshName('cleanup', wordsOf(test.code), suite.numbered);
  const calls = new Map(
    Object.entries({
      fail: 'pytest.fail',
      skipTest: 'pytest.skip',
      addCleanup: `${stack}.callback`,
      enterContext: `${stack}.enter_context`,
    }),
  );
  const code = rewrite(withCaughtAs(test.code, test.imports, 'value'), (text) => {
    const root = parse(text);
    const splices = root
      .descendants(...statementTypes)
      .flatMap((statement) => asPytest(statement, test.imports));
    if (splices.length > 0) return splices;
    // What has no counterpart still works on a test case of its own.
    const left = root
      .descendants('call')
      .filter((call) => !call.ancestor('class_definition') && calleeOf(call).children[0]?.text === 'self');
    return left.flatMap((call) => {
      const method = calleeOf(call).field('attribute')?.text ?? '';
      const callee =
        calls.get(method) ?? (method.startsWith('assert') ? `unittest.TestCase().${method}` : undefined);
      return callee ? [replacing(calleeOf(call), callee)] : [];
    });
  });
  if (!wordsOf(code).has(stack)) return { ...test, code };
  return withParts({ ...test, code }, ({ body }) => ({
    body: compound(`with contextlib.ExitStack() as ${stack}`, [body]),
  }));
}

function asPytest(statement: Node, imports: Import[]): Splice[] {
  const [item, ...others] = itemsOf(statement);
  if (item && others.length === 0 && calledPath(item.value, imports) === 'self.subTest')
    return [replacingStatement(statement, innerCode(statement))];
  const raises = readRaises(statement, imports);
  if (raises?.style === 'method') {
    const head = `pytest.raises(${raises.error?.text}${raises.pattern ? `, match=${raises.pattern.text}` : ''})`;
    return [respell(statement, raises, head)];
  }
  const check = readCheck(statement, imports);
  const condition = check?.style === 'method' ? conditionOf(check) : undefined;
  return condition
    ? [replacing(statement, `assert ${condition}${check?.message ? `, ${oneLine(check.message)}` : ''}`)]
    : [];
}

function conditionOf({ actual, operator, expected, named }: Check): string | undefined {
  const [left = '', right = ''] = [actual, ...expected].map(oneLine);
  const places = numberOf(named.get('places') ?? expected[1]);
  const tolerance =
    named.get('delta')?.text ??
    (places === undefined ? undefined : Number(toleranceOfPlaces(places).toPrecision(1)));
  const known = new Map(
    Object.entries({
      true: actual.is('tuple', 'named_expression') ? `bool(${left})` : left,
      false: `not ${operand(left)}`,
      close: `${operand(left)} == pytest.approx(${right}${tolerance ? `, abs=${tolerance}` : ''})`,
      assertIsNone: `${operand(left)} is None`,
      assertIsNotNone: `${operand(left)} is not None`,
      assertIsInstance: `isinstance(${left}, ${right})`,
      assertNotIsInstance: `not isinstance(${left}, ${right})`,
      assertRegex: `re.search(${right}, ${left})`,
    }),
  );
  return (
    known.get(operator) ??
    (operator.startsWith('assert') ? undefined : `${operand(left)} ${operator} ${operand(right)}`)
  );
}

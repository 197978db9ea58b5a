// Writes a scenario as a test of pytest or unittest.
import type { Scenario, ScenarioCheck } from '../../../contracts/scenarios.js';
import type { Dialect, TestCode } from '../../../contracts/test-syntax.js';
import { writeCheck } from '../tests/from-case.js';
import { testName, writeTest } from '../tests/test-function.js';
import { wrapped } from '../tests/write-code.js';

export function writeScenario(
  { title, fixtures, imports, support, steps }: Scenario,
  dialect: Dialect,
): TestCode {
  const depth = dialect.framework === 'unittest' ? 2 : 1;
  const statements = steps.map((step) =>
    wrapped('code' in step ? step.code : writeAssertion(step, dialect), depth),
  );
  const name = testName(title);
  return { name, code: writeTest(name, statements, dialect, fixtures.join(', ')), imports, support };
}

function writeAssertion({ actual, matcher, expected }: ScenarioCheck, dialect: Dialect): string {
  const inClass = dialect.framework === 'unittest';
  switch (matcher) {
    case 'equals':
      return writeCheck(actual, { kind: 'equals', value: expected }, dialect).code;
    case 'raises':
      return writeCheck(actual, { kind: 'raises', error: expected }, dialect).code;
    case 'contains':
      return inClass ? `self.assertIn(${expected}, ${actual})` : `assert ${expected} in ${actual}`;
    case 'is-set':
      return inClass ? `self.assertIsNotNone(${actual})` : `assert ${actual} is not None`;
    case 'is-true':
      return inClass ? `self.assertTrue(${actual})` : `assert ${actual}`;
  }
}

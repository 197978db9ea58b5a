// Respells minitest's expectations as assertions.
import type { TestCode } from '../../../contracts/test-syntax.js';
import type { Dialect } from '../../../contracts/toolchain.js';
import { Code } from '../../common/tests/code.js';
import type { TestForm } from '../../common/tests/form.js';
import type { Syntax } from '../../syntax.js';
import { argumentsOf, calleeOf } from './nodes.js';

const assertions: Record<string, (actual: string, given: string) => string> = {
  equal: (actual, given) => (given === 'nil' ? `nil(${actual})` : `equal(${given}, ${actual})`),
  match: (actual, given) => `match(${given}, ${actual})`,
  include: (actual, given) => `includes(${actual}, ${given})`,
  be_nil: (actual) => `nil(${actual})`,
  be_empty: (actual) => `empty(${actual})`,
  be_instance_of: (actual, given) => `instance_of(${given}, ${actual})`,
  be_kind_of: (actual, given) => `kind_of(${given}, ${actual})`,
};

/** `_(sum).must_equal 3` works only in minitest's specs, and Ghost's tests are in a class. */
export function withAssertions(form: TestForm, test: TestCode, { framework }: Dialect): TestCode {
  if (framework === 'rspec') return test;
  const code = new Code(form, test.code);
  const splices = code
    .nodes((node) => writeAssertion(node) !== undefined)
    .map((node) => ({ start: node.start, end: node.end, text: writeAssertion(node) ?? '' }));
  return { ...test, code: code.with(splices) };
}

function writeAssertion(node: Syntax): string | undefined {
  const [, verb, word = ''] = /^(must|wont)_(\w+)$/.exec(node.get('method')?.text ?? '') ?? [];
  const target = node.get('receiver');
  if (!verb || !target || node.text.includes('<<')) return undefined;
  const isWrapped = /^(_|value|expect)$/.test(calleeOf(target));
  const given = argumentsOf(node).map(({ text }) => text);
  const block = isWrapped && target.get('block');
  if (word === 'raise') return block ? `assert_raises(${given.join(', ')}) ${block.text}` : undefined;
  const actual = (isWrapped ? argumentsOf(target)[0] : target)?.text;
  const isPlain = given.length <= 1 && argumentsOf(node)[0]?.type !== 'pair';
  const rest = actual && isPlain && assertions[word]?.(actual, given[0] ?? '');
  return rest ? `${verb === 'must' ? 'assert' : 'refute'}_${rest}` : undefined;
}

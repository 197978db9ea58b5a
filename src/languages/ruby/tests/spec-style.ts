// Rewrites the specs that a model wrote, so that each example can leave its group.
import type { Dialect, TestCode } from '../../../contracts/test-syntax.js';
import { ParsedCode } from '../../common/tests/form/code.js';
import type { TestForm } from '../../common/tests/form/form.js';
import { indent, readIndent } from '../../common/tests/lines.js';
import { applySplices, type Splice } from '../../common/tests/splice.js';
import { readTree } from '../../common/tree.js';
import type { Syntax } from '../../syntax.js';
import { shape } from '../shape.js';
import {
  bodyText,
  isExample,
  listArguments,
  listStatements,
  quoted,
  readCallee,
  readTitle,
} from './nodes.js';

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
  const code = new ParsedCode(form, test.code);
  const splices = code
    .nodes((node) => writeAssertion(node) !== undefined)
    .map((node) => ({ start: node.start, end: node.end, text: writeAssertion(node) ?? '' }));
  return { ...test, code: code.with(splices) };
}

function writeAssertion(node: Syntax): string | undefined {
  const [, verb, word = ''] = /^(must|wont)_(\w+)$/.exec(node.get('method')?.text ?? '') ?? [];
  const target = node.get('receiver');
  if (!verb || !target || node.text.includes('<<')) return undefined;
  const isWrapped = /^(_|value|expect)$/.test(readCallee(target));
  const given = listArguments(node).map(({ text }) => text);
  const block = isWrapped && target.get('block');
  if (word === 'raise') return block ? `assert_raises(${given.join(', ')}) ${block.text}` : undefined;
  const actual = (isWrapped ? listArguments(target)[0] : target)?.text;
  const isPlain = given.length <= 1 && listArguments(node)[0]?.type !== 'pair';
  const rest = actual && isPlain && assertions[word]?.(actual, given[0] ?? '');
  return rest ? `${verb === 'must' ? 'assert' : 'refute'}_${rest}` : undefined;
}

/** Each example gets a title that can stand without the groups around it, and a block with room for its set-up. */
export function withWholeTitles(code: string): string {
  const text = `${code}\n`;
  const { root, errorAt } = readTree(shape, text);
  return errorAt === undefined ? applySplices(text, retitled(root.named, [], text)) : text;
}

function retitled(nodes: Syntax[], cases: string[], text: string): Splice[] {
  return nodes.flatMap((node): Splice[] => {
    const [first] = listArguments(node);
    const title = first?.type === 'string' ? readTitle(first) : undefined;
    if (!isExample(node)) {
      const isCase = title && (readCallee(node) === 'context' || /^(when|with|without|given) /.test(title));
      return retitled(listStatements(node), isCase ? [...cases, title] : cases, text);
    }
    if (first && title === undefined) return [];
    const body = bodyText(node, text);
    const words = body.replace(/^[\s\S]*?\.(?=(not_)?to\b)/, 'is expected ').match(/[\p{L}\p{N}]+/gu) ?? [];
    const whole = quoted([title ?? words.slice(0, 12).join(' '), ...cases].join(' '));
    if (first && (node.get('block')?.type === 'do_block' || listArguments(node).length > 1))
      return cases.length === 0 ? [] : [{ start: first.start, end: first.end, text: whole }];
    const margin = readIndent(text, node.start);
    const inside = `${indent(body, `${margin}  `, [])}\n${margin}`;
    return [{ start: node.start, end: node.end, text: `${readCallee(node)} ${whole} do\n${inside}end` }];
  });
}

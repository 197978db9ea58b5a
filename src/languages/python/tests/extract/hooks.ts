import { cutLines } from '../../../common/tests/lines.js';
import { wordsOf } from '../../../common/tests/rename.js';
import { applySplices } from '../../../common/tests/splice.js';
import type { Node } from '../node.js';
import { parse } from '../parse.js';
import { suite } from '../suite.js';
import { isFixture, isFunction } from '../test-function.js';
import { decoratorsOf, nameOf } from '../tree.js';
import { replacing } from '../write-code.js';
import { type Draft, lines, partsOf, tryFinally, withoutSelf } from './draft.js';

const setUp = /^(setUp(Class|Module)?|asyncSetUp|setup(_(method|class|function|module))?)$/;
const tearDown = /^(tearDown(Class|Module)?|asyncTearDown|teardown(_(method|class|function|module))?)$/;

export function isHook(statement: Node): boolean {
  const automatic =
    isFixture(statement) && decoratorsOf(statement).some((one) => /autouse\s*=\s*True/.test(one.text));
  return (
    isFunction(statement) && (automatic || setUp.test(nameOf(statement)) || tearDown.test(nameOf(statement)))
  );
}

/** An automatic fixture is a hook too: what follows its `yield` comes after the test. */
export function withHooks(draft: Draft, hooks: Node[]): Draft {
  const last = hooks.filter((hook) => tearDown.test(nameOf(hook)));
  return [...hooks.filter((hook) => !last.includes(hook)), ...last].reduceRight(withHook, draft);
}

function withHook(draft: Draft, hook: Node): Draft {
  const { name, body, parameters } = withoutSelf(partsOf(hook));
  const idle = parse(body).children.filter((one) => /^(pass$|super\(\))/.test(one.text));
  const code = idle.reduceRight((text, one) => cutLines(text, one), body).trim();
  if (tearDown.test(name)) return { ...draft, body: tryFinally(draft.body, code) };
  const asked = new Set([...draft.parameters, ...(isFixture(hook) ? parameters : [])]);
  return {
    ...draft,
    parameters: [...asked].filter((one) => one !== name),
    body: aroundYield(code, name, draft.body),
  };
}

function aroundYield(code: string, name: string, body: string): string {
  const pause = parse(code)
    .descendants('yield', 'return_statement')
    .find((one) => !one.ancestor('function_definition'));
  const statement = pause?.is('yield') ? pause.parent : pause;
  if (!pause || !statement) return lines(code, body);
  const value = pause.children[0] && wordsOf(body).has(name) ? `${name} = ${pause.children[0].text}` : '';
  if (statement.parent?.is('module')) {
    return lines(
      code.slice(0, statement.start).trimEnd(),
      value,
      tryFinally(body, code.slice(statement.end).trim()),
    );
  }
  const margin = code.slice(code.lastIndexOf('\n', statement.start) + 1, statement.start);
  return applySplices(code, [replacing(statement, suite.indent(lines(value, body), margin).trimStart())]);
}

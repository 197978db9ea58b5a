import { oneLine } from '../layout.js';
import type { Node } from '../node.js';
import { isMainBlock } from '../suite.js';
import { isFixture, isFunction, isTestClass, isTestFunction, snakeCase, testName } from '../test-function.js';
import { bodyOf, decoratorsOf, definitionOf, expressionOf, nameOf } from '../tree.js';
import { codeOf } from '../write-code.js';
import { type Draft, partsOf, withoutSelf, writeFunction } from './draft.js';

import { isHook, withHooks } from './hooks.js';
import { withLocals } from './locals.js';

export function collect(statements: Node[]): Draft[] {
  const isOwn = (one: Node) =>
    isTestFunction(one) || isTestClass(one) || isHook(one) || isMainBlock(one) || isBareTest(one);
  const around = (before = Infinity) =>
    statements
      .filter((one) => !isOwn(one) && (one.start < before || isFunction(one)))
      .map((one) => codeOf(one));
  const marks = statements.flatMap((one) =>
    one.text.startsWith('pytestmark') ? [expressionOf(one)?.field('right') ?? []].flat() : [],
  );
  const decorators = marks
    .flatMap((mark) => (mark.is('list') ? mark.children : [mark]))
    .map((mark) => mark.text);
  const drafts = statements.flatMap((statement): Draft[] => {
    if (isTestFunction(statement)) return [{ ...withoutSelf(partsOf(statement)), around: around() }];
    if (isTestClass(statement))
      return classDrafts(statement, statements).map((draft) => ({
        ...draft,
        around: [...around(), ...draft.around],
      }));
    if (!isBareTest(statement)) return [];
    const [checked = statement] = statement.descendants('call');
    const name = testName(oneLine(checked));
    return [
      {
        decorators: [],
        async: false,
        name,
        parameters: [],
        body: codeOf(statement),
        around: around(statement.start),
      },
    ];
  });
  return drafts.map((draft) =>
    withHooks({ ...draft, decorators: [...decorators, ...draft.decorators] }, statements.filter(isHook)),
  );
}

function isBareTest(statement: Node): boolean {
  if (definitionOf(statement).is('function_definition', 'class_definition') || isMainBlock(statement))
    return false;
  return (
    statement.descendants('assert_statement').length > 0 ||
    /^(with )?(pytest\.raises|self\.assert)/.test(statement.text)
  );
}

function classDrafts(statement: Node, siblings: Node[]): Draft[] {
  const bases = siblings.filter(
    (one) =>
      one.start < statement.start &&
      definitionOf(statement)
        .field('superclasses')
        ?.children.some((base) => base.text === nameOf(one)),
  );
  const members = [...bases, statement].flatMap(bodyOf);
  const fixtures = members.filter((one) => isFixture(one) && !isHook(one));
  const others = members.filter(
    (one) => !isTestFunction(one) && !isHook(one) && !isFixture(one) && !isTestClass(one),
  );
  const prefix = snakeCase(nameOf(statement)).replace(/^tests?_?|_?test(s|_case)?$/g, '');
  const own = bodyOf(statement).flatMap((member): Draft[] => {
    if (isTestClass(member)) return classDrafts(member, siblings);
    return isTestFunction(member) ? [{ ...withoutSelf(partsOf(member)), around: [] }] : [];
  });
  return own.map((draft) => {
    const hooked = withHooks(draft, members.filter(isHook));
    const words = snakeCase(draft.name).replace(/^test_?/, '');
    return {
      ...hooked,
      name: testName(`_${words}_`.includes(`_${prefix}_`) ? words : `${prefix} ${words}`),
      decorators: [...decoratorsOf(statement).map((one) => codeOf(one)), ...hooked.decorators],
      body: withLocals(hooked.body, others),
      around: [...fixtures.map((one) => writeFunction(withoutSelf(partsOf(one)))), ...hooked.around],
    };
  });
}

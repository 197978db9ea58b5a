import type { Assertion, TestCode } from '../../../../contracts/test-syntax.js';
import { createReader } from '../../../common/tests/assertions/reader.js';
import { type Action, maybe, type Step, type Term } from '../../../common/tests/assertions/steps.js';
import { traceAssertions } from '../../../common/tests/assertions/trace.js';
import { isCloseSupport } from '../close.js';
import type { Node } from '../node.js';
import { syntaxError } from '../parse.js';
import { calledPath } from '../paths.js';
import { isBinding, scopeOf, variablesIn } from '../scope.js';
import { isFixture, parseWhole } from '../test-function.js';
import { bodyOf, decoratorsOf, definitionOf, isAsync, nameOf, parametersOf } from '../tree.js';
import { blockSteps } from './steps.js';
import { type Reader, shapeOf, targetsOf, termOf } from './terms.js';

export function assertions(test: TestCode): Assertion[] {
  const support = test.support.filter((code) => !isCloseSupport(code));
  const { root, definition } = parseWhole({ ...test, support });
  if (!definition || syntaxError(root.source)) return [];
  const shadowed = variablesIn(root).some((name) => name.text === 'assert_close' && isBinding(name));
  const reader = createReader(test.imports, support.length < test.support.length && !shadowed, actionOf);
  const { body } = reader.action(definition);
  const decorators = decoratorsOf(definition).map((one) => calledPath(one, test.imports));
  // With no plugin, a coroutine or a generator is called and never run.
  const runs =
    !isAsync(definition) &&
    !yields(definition) &&
    decorators.every((path) => /^(unittest\.mock\.|freezegun\.|pytest\.mark\.(?!skip|xfail))/.test(path));
  return traceAssertions([
    ...blockSteps(
      root.children.filter((statement) => statement !== definition),
      reader,
    ),
    ...fixtureSteps(definition, root.children.filter(isFixture)),
    ...(runs ? body : maybe(body)),
  ]);
}

function fixtureSteps(definition: Node, fixtures: Node[]): Step[] {
  const valueFor = (name: Node, index: number, left: Node[]): Term => {
    const fixture = left.find((one) => nameOf(one) === name.text);
    const id = fixture && definitionOf(fixture).field('name');
    if (!fixture || !id)
      return {
        kind: 'outer',
        text: /^(self|tmp_?\w+|cap\w+)$/.test(name.text) ? name.text : `argument_${index}`,
        origin: 'other',
      };
    const args = parametersOf(fixture).map((inner, at) =>
      valueFor(
        inner,
        at,
        left.filter((one) => one !== fixture),
      ),
    );
    return { kind: 'call', callee: { kind: 'variable', id }, args };
  };
  const given = parametersOf(definition).filter((name) => name.text !== 'self');
  return given.map((name, index) => ({
    kind: 'assign',
    targets: targetsOf(name),
    value: valueFor(name, index, fixtures),
  }));
}

function actionOf(statement: Node, reader: Reader): Action {
  const node = definitionOf(statement);
  const body = node.field('body') ?? node;
  const steps: Step[] = node.is('lambda')
    ? [{ kind: 'exit', leaves: 'function', value: termOf(body, reader) }]
    : blockSteps(bodyOf(node), reader);
  const names = parametersOf(node);
  return {
    kind: 'function',
    parameters: names.map((name) => {
      const fallback = name.parent?.field('value');
      return { name: name.text, targets: targetsOf(name), default: fallback && termOf(fallback, reader) };
    }),
    body: yields(node) && statement === node && node.parent?.is('block') ? maybe(steps) : steps,
    shape: {
      kind: 'compound',
      parts: ['lambda', ...names.map((name) => termOf(name, reader)), ':', shapeOf(body, reader)],
    },
    waits: isAsync(node),
  };
}

function yields(statement: Node): boolean {
  return statement.descendants('yield').some((node) => scopeOf(node) === definitionOf(statement));
}

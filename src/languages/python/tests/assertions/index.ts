// The assertions of a Python test: it is translated into steps, and those are traced.
import type { Assertion, TestCode } from '../../../../contracts/test-syntax.js';
import {
  assign,
  type FunctionTerm,
  maybe,
  outerTerm,
  returnStep,
  type Term,
  type TestStep,
  Translator,
} from '../../../common/tests/assertions/steps.js';
import { traceAssertions } from '../../../common/tests/assertions/trace.js';
import { isCloseSupport } from '../close.js';
import type { Node } from '../parse.js';
import { syntaxError } from '../parse.js';
import { calledPath } from '../paths.js';
import { findScope, findVariables, isBinding } from '../scope.js';
import { isFixture, parseWhole } from '../test-function.js';
import {
  isAsync,
  listBodyStatements,
  listDecorators,
  listParameters,
  readDefinedName,
  skipDecorators,
} from '../tree.js';
import { readBlock } from './steps.js';
import { type PythonTranslator, readShape, readTargets, readTerm } from './terms.js';

/** The decorators that leave a test running: `unittest.mock.patch`, `pytest.mark.slow`. */
const harmlessDecorator = /^(unittest\.mock\.|freezegun\.|pytest\.mark\.(?!skip|xfail))/;

export function assertions(test: TestCode): Assertion[] {
  const support = test.support.filter((code) => !isCloseSupport(code));
  const { root, definition } = parseWhole({ ...test, support });
  if (!definition || syntaxError(root.source)) return [];
  const shadowed = findVariables(root).some((name) => name.text === 'assert_close' && isBinding(name));
  const reader = new Translator(
    test.imports,
    support.length < test.support.length && !shadowed,
    readFunction,
  );
  const { body } = reader.readFunction(definition);
  const decorators = listDecorators(definition).map((one) => calledPath(one, test.imports));
  // With no plugin, a coroutine or a generator is called and never run.
  const runs =
    !isAsync(definition) && !yields(definition) && decorators.every((path) => harmlessDecorator.test(path));
  const others = root.children.filter((statement) => statement !== definition);
  const fixtures = readFixtures(definition, root.children.filter(isFixture));
  return traceAssertions([...readBlock(others, reader), ...fixtures, ...(runs ? body : maybe(body))]);
}

function readFixtures(definition: Node, fixtures: Node[]): TestStep[] {
  const given = listParameters(definition).filter((name) => name.text !== 'self');
  return given.map((name, index) => assign(readTargets(name), readArgument(name.text, index, fixtures)));
}

/** A call of the fixture of this name, if the test's support has one. */
function readArgument(name: string, index: number, fixtures: Node[]): Term {
  const fixture = fixtures.find((one) => readDefinedName(one) === name);
  const id = fixture && skipDecorators(fixture).field('name');
  if (!id) return outerTerm(/^(self|tmp_?\w+|cap\w+)$/.test(name) ? name : `argument_${index}`, 'other');
  const others = fixtures.filter((one) => one !== fixture);
  const args = listParameters(fixture).map(({ text }, at) => readArgument(text, at, others));
  return { kind: 'call', callee: { kind: 'variable', id }, args };
}

function readFunction(statement: Node, reader: PythonTranslator): FunctionTerm {
  const node = skipDecorators(statement);
  const body = node.field('body') ?? node;
  const steps = node.is('lambda')
    ? [returnStep(readTerm(body, reader))]
    : readBlock(listBodyStatements(node), reader);
  const names = listParameters(node);
  return {
    kind: 'function',
    parameters: names.map((name) => {
      const fallback = name.parent?.field('value');
      return { name: name.text, targets: readTargets(name), default: fallback && readTerm(fallback, reader) };
    }),
    body: yields(node) && statement === node && node.parent?.is('block') ? maybe(steps) : steps,
    shape: {
      kind: 'compound',
      parts: ['lambda', ...names.map((name) => readTerm(name, reader)), ':', readShape(body, reader)],
    },
    waits: isAsync(node),
  };
}

function yields(statement: Node): boolean {
  return statement.descendants('yield').some((node) => findScope(node) === skipDecorators(statement));
}

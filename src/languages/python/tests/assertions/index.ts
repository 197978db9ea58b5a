// The assertions of a Python test: it is translated into steps, and those are traced.

import type { Assertion, TestCode } from '../../../../contracts/test-syntax.js';
import {
  assign,
  type CatchClause,
  type CheckStep,
  type FunctionTerm,
  literal,
  maybe,
  operation,
  outerTerm,
  raisesCheck,
  returnStep,
  type Term,
  type TestStep,
  Translator,
  trySteps,
} from '../../../common/tests/assertions/steps.js';
import { traceAssertions } from '../../../common/tests/assertions/trace.js';
import { toleranceOfPlaces } from '../../../common/tests/tolerance.js';
import { type PythonCheck, type Raises, readCheck, readRaises } from '../checks.js';
import { isCloseSupport } from '../close.js';
import { readNumber } from '../literals.js';
import { calledPath, findScope, findVariables, isBinding } from '../scope.js';
import { isFixture, parseWhole } from '../test-function.js';
import type { Node } from '../tree.js';
import {
  asExpression,
  findCallee,
  isAsync,
  isDocstring,
  listBodyStatements,
  listDecorators,
  listParameters,
  listWithItems,
  readDefinedName,
  skipDecorators,
  syntaxError,
} from '../tree.js';
import { type PythonTranslator, readShape, readTargets, readTerm } from './terms.js';

/** The decorators that leave a test running: `unittest.mock.patch`, `pytest.mark.slow`. */
const harmlessDecorator = /^(unittest\.mock\.|freezegun\.|pytest\.mark\.(?!skip|xfail))/;

export function assertions(test: TestCode): Assertion[] {
  const support = test.support.filter((code) => !isCloseSupport(code));
  const { root, definition } = parseWhole({ ...test, support });
  if (!definition || syntaxError(root.source)) return [];
  const shadowed = findVariables(root).some((name) => name.text === 'assert_close' && isBinding(name));
  const trustsClose = support.length < test.support.length && !shadowed;
  const reader = new Translator(test.imports, trustsClose, readFunction);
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

function readBlock(statements: Node[], reader: PythonTranslator): TestStep[] {
  return statements
    .filter((statement) => !isDocstring(statement))
    .flatMap((statement) => readStatement(statement, reader));
}

function readStatement(node: Node, reader: PythonTranslator): TestStep[] {
  const readBody = (owner: Node) => readBlock(listBodyStatements(owner), reader);
  const clauses = (...types: string[]) => node.children.filter((child) => child.is(...types));
  const check = readCheck(node, reader.imports, reader.trustsClose);
  if (check?.operator === 'true' && check.actual.is('false')) return [{ kind: 'throw' }];
  if (check) return [readCheckStep(check, reader)];
  const raises = readRaises(node, reader.imports);
  if (raises) {
    const caught = assign(readTargets(raises.alias), outerTerm('raised', 'other'));
    return [readRaisesStep(raises, readBody(node), reader), caught];
  }
  const definition = skipDecorators(node);
  if (definition.is('function_definition', 'class_definition')) {
    const value = definition.is('class_definition')
      ? readShape(definition, reader)
      : reader.readFunction(node);
    const wrapped = listDecorators(node).some((one) => calledPath(one, reader.imports) !== 'pytest.fixture');
    return [assign(readTargets(definition.field('name')), wrapped ? operation('decorated', value) : value)];
  }
  if (node.is('return_statement'))
    return [returnStep(node.children[0] && readTerm(node.children[0], reader))];
  if (node.is('break_statement', 'continue_statement')) return [{ kind: 'exit', leaves: 'loop' }];
  if (node.is('raise_statement'))
    return [/\b(SkipTest|SystemExit)\b/.test(node.text) ? returnStep() : { kind: 'throw' }];
  if (node.is('delete_statement')) return [{ kind: 'do', term: readShape(node, reader) }];
  if (node.is('with_statement')) return readWithStatement(node, readBody(node), reader);
  if (node.is('try_statement')) {
    const body = [node, ...clauses('else_clause')].flatMap(readBody);
    const handlers = clauses('except_clause', 'except_group_clause').map((one) => readHandler(one, reader));
    return trySteps(body, handlers, clauses('finally_clause').flatMap(readBody));
  }
  if (node.is('for_statement', 'while_statement')) {
    const source = node.field('right');
    const over = source ? readTerm(source, reader) : literal(null);
    return [
      { kind: 'loop', targets: readTargets(node.field('left')), over, body: readBody(node) },
      ...maybe(...clauses('else_clause').map(readBody)),
    ];
  }
  const expression = asExpression(node);
  if (expression) return readExpression(expression, reader);
  const arms = node
    .descendants('block')
    .filter((block) => block.ancestor('if_statement', 'match_statement', 'block') === node);
  const steps = maybe(...arms.map((arm) => readBlock(arm.children, reader)));
  const condition = node.field('condition');
  return condition ? [assign([], readTerm(condition, reader)), ...steps] : steps;
}

function readHandler(clause: Node, reader: PythonTranslator): CatchClause {
  const value = clause.field('value');
  const error = value?.is('as_pattern') ? value.children[0] : value;
  const narrow = error && !/\b(Base)?Exception\b|AssertionError/.test(error.text);
  return {
    body: readBlock(listBodyStatements(clause), reader),
    caught: readTargets(value?.field('alias')?.children[0]),
    error: narrow ? readTerm(error, reader) : undefined,
  };
}

const stopsTest = /^(pytest\.(skip|xfail|exit)|self\.skipTest|sys\.exit|os\._exit|exit|quit)$/;

function readExpression(node: Node, reader: PythonTranslator): TestStep[] {
  const right = node.field('right');
  const targets = node.is('assignment', 'augmented_assignment') ? readTargets(node.field('left')) : [];
  if (right && targets.length > 0) {
    const store = (value: Node) => assign(targets, readTerm(value, reader));
    if (right.is('assignment'))
      return [...readExpression(right, reader), store(right.field('left') ?? right)];
    return [store(node.is('assignment') ? right : node)];
  }
  if (node.is('yield')) return [returnStep(node.children[0] && readTerm(node.children[0], reader))];
  const path = node.is('call') ? calledPath(node, reader.imports) : '';
  if (stopsTest.test(path)) return [returnStep()];
  if (/^(pytest|self)\.fail$/.test(path)) return [{ kind: 'throw' }];
  return [readMockCheck(node, reader) ?? { kind: 'do', term: readTerm(node, reader) }];
}

/** `suppress` swallows, and so may a context manager that the test defines. */
function readWithStatement(node: Node, body: TestStep[], reader: PythonTranslator): TestStep[] {
  const items = listWithItems(node);
  const swallows = items.some(({ value }) => {
    if (calledPath(value, reader.imports) === 'contextlib.suppress') return true;
    const callee = readTerm(value.field('function') ?? value, reader);
    return callee.kind === 'variable' && /\b(except|__exit__|suppress)\b/.test(node.source);
  });
  const entered = items.map(({ value, alias }) => assign(readTargets(alias), readTerm(value, reader)));
  return [...entered, ...(swallows ? maybe(body) : body)];
}

function readCheckStep(check: PythonCheck, reader: PythonTranslator): CheckStep {
  const { operator } = check;
  const actual = readTerm(check.actual, reader);
  const expected = check.expected.map((node) => readTerm(node, reader));
  const [value = literal(null, 'None')] = expected;
  const step = { kind: 'check' as const, actual, expected };
  if (operator === 'true' || operator === 'false')
    return { ...step, matcher: 'truthy', negated: operator === 'false' };
  if (operator === 'close') {
    const near: Term = { kind: 'near', value, absolute: readTolerance(check) };
    return { ...step, matcher: 'equals', expected: [near] };
  }
  if (/^assertIs(Not)?None$/.test(operator))
    return { ...step, matcher: 'equals', expected: [value], negated: operator.includes('Not') };
  if (operator === 'assertIsInstance') return { ...step, matcher: 'isinstance' };
  if (operator.startsWith('assert')) return { ...step, matcher: operator };
  // Nothing is identical with an object that is made on the spot.
  const fresh = operator === 'is not' && check.expected[0]?.is('list', 'dictionary', 'set');
  const counts = fresh ? 'never' : undefined;
  return { ...step, actual: operation(operator, actual, value), matcher: 'truthy', expected: [], counts };
}

function readTolerance({ style, expected, named }: PythonCheck): number {
  if (style === 'assert') return 0;
  const places = named.get('places') ?? expected[1];
  if (named.has('delta')) return readNumber(named.get('delta')) ?? Infinity;
  // The default of seven places is as good as the usual tolerance, whatever the number.
  return places ? toleranceOfPlaces(readNumber(places) ?? -Infinity) : 0;
}

function readRaisesStep(raises: Raises, body: TestStep[], reader: PythonTranslator): CheckStep {
  const { error, pattern } = raises;
  const [callee, ...args] = raises.action.map((node) => readTerm(node, reader));
  const steps: TestStep[] = callee ? [{ kind: 'do', term: { kind: 'call', callee, args } }] : body;
  const expected = error && error.text !== 'Exception' ? [readTerm(error, reader)] : [];
  if (pattern) expected.push(readTerm(pattern, reader));
  return raisesCheck(steps, expected);
}

/** Such as `sender.assert_called_once_with(1)`. */
function readMockCheck(call: Node, reader: PythonTranslator): CheckStep | undefined {
  const [mock, method] = findCallee(call).is('attribute') ? findCallee(call).children : [];
  if (!mock || !method || !/^assert_(not_|any_|has_)?(call|await)/.test(method.text)) return undefined;
  const expected = (call.field('arguments')?.children ?? []).map((node) => readTerm(node, reader));
  return { kind: 'check', actual: readTerm(mock, reader), matcher: method.text, expected };
}

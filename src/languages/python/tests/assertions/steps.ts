// Translates Python statements, and the checks among them, into steps.
import {
  assign,
  type CatchClause,
  type CheckStep,
  literal,
  maybe,
  operation,
  outerTerm,
  raisesCheck,
  returnStep,
  type TestStep,
  trySteps,
} from '../../../common/tests/assertions/steps.js';
import { toleranceOfPlaces } from '../../../common/tests/tolerance.js';
import { type PythonCheck, type Raises, readCheck, readRaises } from '../checks.js';
import { readNumber } from '../literals.js';
import type { Node } from '../parse.js';
import { calledPath } from '../paths.js';
import {
  asExpression,
  findCallee,
  isDocstring,
  listBodyStatements,
  listDecorators,
  listWithItems,
  skipDecorators,
} from '../tree.js';
import { type PythonTranslator, readShape, readTargets, readTerm } from './terms.js';

export function readBlock(statements: Node[], reader: PythonTranslator): TestStep[] {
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
  if (operator === 'close')
    return {
      ...step,
      matcher: 'equals',
      expected: [{ kind: 'near', value, absolute: readTolerance(check) }],
    };
  if (/^assertIs(Not)?None$/.test(operator))
    return { ...step, matcher: 'equals', expected: [value], negated: operator.includes('Not') };
  if (operator === 'assertIsInstance') return { ...step, matcher: 'isinstance' };
  if (operator.startsWith('assert')) return { ...step, matcher: operator };
  // Nothing is identical with an object that is made on the spot.
  const fresh = operator === 'is not' && check.expected[0]?.is('list', 'dictionary', 'set');
  const counts = fresh ? 'never' : undefined;
  return {
    kind: 'check',
    actual: operation(operator, actual, value),
    matcher: 'truthy',
    expected: [],
    counts,
  };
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

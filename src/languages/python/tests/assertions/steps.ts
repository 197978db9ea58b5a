import {
  type Handler,
  literal,
  maybe,
  operation,
  type Step,
  type Term,
  trySteps,
} from '../../../common/tests/assertions/steps.js';
import { readCheck, readRaises } from '../checks.js';
import type { Node } from '../node.js';
import { calledPath } from '../paths.js';
import { bodyOf, decoratorsOf, definitionOf, expressionOf, isDocstring, itemsOf } from '../tree.js';
import { checkStep, mockCheckStep, raisesStep } from './check-step.js';
import { type Reader, shapeOf, targetsOf, termOf } from './terms.js';

export function blockSteps(statements: Node[], reader: Reader): Step[] {
  return statements
    .filter((statement) => !isDocstring(statement))
    .flatMap((statement) => stepsOf(statement, reader));
}

function stepsOf(node: Node, reader: Reader): Step[] {
  const inside = (owner: Node) => blockSteps(bodyOf(owner), reader);
  const check = readCheck(node, reader.imports, reader.trustsClose);
  if (check)
    return [
      check.operator === 'true' && check.actual.is('false') ? { kind: 'throw' } : checkStep(check, reader),
    ];
  const raises = readRaises(node, reader.imports);
  if (raises) {
    const caught: Term = { kind: 'outer', text: 'raised', origin: 'other' };
    return [
      raisesStep(raises, inside(node), reader),
      { kind: 'assign', targets: targetsOf(raises.alias), value: caught },
    ];
  }
  const [first] = node.children;
  const definition = definitionOf(node);
  if (definition.is('function_definition', 'class_definition')) {
    const value = definition.is('class_definition') ? shapeOf(definition, reader) : reader.action(node);
    const wrapped = decoratorsOf(node).some((one) => calledPath(one, reader.imports) !== 'pytest.fixture');
    return [
      {
        kind: 'assign',
        targets: targetsOf(definition.field('name')),
        value: wrapped ? operation('decorated', value) : value,
      },
    ];
  }
  if (node.is('return_statement'))
    return [{ kind: 'exit', leaves: 'function', value: first && termOf(first, reader) }];
  if (node.is('break_statement', 'continue_statement')) return [{ kind: 'exit', leaves: 'loop' }];
  if (node.is('raise_statement'))
    return /\b(SkipTest|SystemExit)\b/.test(node.text)
      ? [{ kind: 'exit', leaves: 'function' }]
      : [{ kind: 'throw' }];
  if (node.is('with_statement')) return withSteps(node, inside(node), reader);
  const clauses = (...types: string[]) => node.children.filter((child) => child.is(...types)).map(inside);
  if (node.is('try_statement')) {
    return trySteps(
      [...inside(node), ...clauses('else_clause').flat()],
      node.children
        .filter((child) => child.is('except_clause', 'except_group_clause'))
        .map((clause) => handlerOf(clause, reader)),
      clauses('finally_clause').flat(),
    );
  }
  if (node.is('for_statement', 'while_statement')) {
    const source = node.field('right');
    const over = source ? termOf(source, reader) : literal(null);
    return [
      { kind: 'loop', targets: targetsOf(node.field('left')), over, body: inside(node) },
      ...maybe(...clauses('else_clause')),
    ];
  }
  const expression = expressionOf(node);
  if (expression) return expressionSteps(expression, reader);
  const condition = node.field('condition');
  const arms = node
    .descendants('block')
    .filter((block) => block.ancestor('if_statement', 'match_statement', 'block') === node);
  const evaluated: Step[] = condition
    ? [{ kind: 'assign', targets: [], value: termOf(condition, reader) }]
    : [];
  if (node.is('delete_statement')) return [{ kind: 'do', term: shapeOf(node, reader) }];
  return [...evaluated, ...maybe(...arms.map((arm) => blockSteps(arm.children, reader)))];
}

function handlerOf(clause: Node, reader: Reader): Handler {
  const value = clause.field('value');
  const error = value?.is('as_pattern') ? value.children[0] : value;
  const narrow = error && !/\b(Base)?Exception\b|AssertionError/.test(error.text);
  return {
    body: blockSteps(bodyOf(clause), reader),
    caught: targetsOf(value?.field('alias')?.children[0]),
    error: narrow ? termOf(error, reader) : undefined,
  };
}

function expressionSteps(node: Node, reader: Reader): Step[] {
  const [left, right] = [node.field('left'), node.field('right')];
  const targets = node.is('assignment', 'augmented_assignment') ? targetsOf(left) : [];
  if (right && targets.length > 0) {
    if (right.is('assignment'))
      return [
        ...expressionSteps(right, reader),
        { kind: 'assign', targets, value: termOf(right.field('left') ?? right, reader) },
      ];
    return [{ kind: 'assign', targets, value: termOf(node.is('assignment') ? right : node, reader) }];
  }
  if (node.is('yield'))
    return [
      { kind: 'exit', leaves: 'function', value: node.children[0] && termOf(node.children[0], reader) },
    ];
  const path = node.is('call') ? calledPath(node, reader.imports) : '';
  if (/^(pytest\.(skip|xfail|exit)|self\.skipTest|sys\.exit|os\._exit|exit|quit)$/.test(path))
    return [{ kind: 'exit', leaves: 'function' }];
  if (/^(pytest|self)\.fail$/.test(path)) return [{ kind: 'throw' }];
  return [mockCheckStep(node, reader) ?? { kind: 'do', term: termOf(node, reader) }];
}

/** `suppress` swallows, and so may a context manager that the test defines. */
function withSteps(node: Node, body: Step[], reader: Reader): Step[] {
  const items = itemsOf(node);
  const swallows = items.some(({ value }) => {
    const path = calledPath(value, reader.imports);
    const callee = termOf(value.field('function') ?? value, reader);
    return (
      path === 'contextlib.suppress' ||
      (callee.kind === 'variable' && /\b(except|__exit__|suppress)\b/.test(node.source))
    );
  });
  const entered = items.map(
    ({ value, alias }): Step => ({ kind: 'assign', targets: targetsOf(alias), value: termOf(value, reader) }),
  );
  return [...entered, ...(swallows ? maybe(body) : body)];
}

// Turns the body of a Python test into plain statements, and the values that it looks at.
import type { ScriptLine } from '../../../contracts/test-scripts.js';
import {
  asExpression,
  bare,
  findCallee,
  isDocstring,
  listBodyStatements,
  listWithItems,
  type Node,
  splitArguments,
} from './tree.js';
import { oneLine } from './write-code.js';

/** `pytest.raises`, `self.assertRaisesRegex` */
const expectsError = /\b(raises|assertRaises\w*)$/;

export function readScriptLines(statements: Node[]): ScriptLine[] {
  return statements.filter((statement) => !isDocstring(statement)).flatMap(readStatement);
}

export function toStatement(node: Node): ScriptLine {
  return { kind: 'statement', rows: [writeWithoutSelf(node)] };
}

/** The fields of a test class become variables. A class that the test declares keeps its own `self`. */
export function writeWithoutSelf(node: Node): string {
  const code = node.is('expression_list') ? `(${oneLine(node)})` : oneLine(node);
  return /^\s*(class|def \w+\((self|cls))\b/m.test(code) ? code : code.replace(/\b(self|cls)\./g, '');
}

function readStatement(statement: Node): ScriptLine[] {
  if (statement.is('assert_statement')) return readAsserted(statement.children[0]);
  if (statement.is('with_statement')) return readWith(statement);
  if (statement.is('for_statement')) return readLoop(statement);
  if (statement.is('if_statement', 'try_statement')) return readScriptLines(listBodyStatements(statement));
  if (statement.is('return_statement', 'raise_statement', 'break_statement', 'continue_statement')) return [];
  const expression = asExpression(statement);
  if (expression?.is('call') && /^self\.assert/.test(findCallee(expression).text))
    return splitArguments(expression).positional.slice(0, 2).flatMap(readAsserted);
  const value = expression?.is('assignment') ? expression.field('right') : expression;
  const computed = value?.is('call', 'await', 'subscript', 'attribute') ? [toValue(value, false)] : [];
  return [...computed, toStatement(statement)];
}

function toValue(node: Node, isAsserted: boolean): ScriptLine {
  return { kind: 'value', expression: writeWithoutSelf(node), isAsserted };
}

/** The operands, since a comparison with what the test expects would hide most differences. */
function readAsserted(written: Node | undefined): ScriptLine[] {
  const node = written && bare(written);
  if (!node || node.descendants('identifier').length === 0) return [];
  if (node.is('comparison_operator', 'boolean_operator', 'not_operator'))
    return node.children.flatMap(readAsserted);
  const callee = findCallee(node);
  // These two differ from one process to the next.
  if (/^(hash|id)$/.test(callee.text)) return [];
  if (/\.(startswith|endswith)$/.test(callee.text)) return readAsserted(callee.children[0]);
  const [counted] = callee.text === 'len' ? splitArguments(node).positional : [];
  return [...(counted ? [toValue(counted, false)] : []), toValue(node, true)];
}

function readWith(statement: Node): ScriptLine[] {
  const items = listWithItems(statement);
  const lines = readScriptLines(listBodyStatements(statement));
  // Its last statement raises, so nothing after it may depend on that.
  if (items.some(({ value }) => expectsError.test(findCallee(value).text)))
    return lines.at(-1)?.kind === 'statement' ? lines.slice(0, -1) : lines;
  const entered = items.map(({ value, alias }): ScriptLine[] =>
    alias ? [{ kind: 'statement', rows: [`${alias.text} = ${writeWithoutSelf(value)}.__enter__()`] }] : [],
  );
  return [...entered.flat(), ...lines];
}

/** A loop that asserts is a table of cases. Any other prepares something. */
function readLoop(loop: Node): ScriptLine[] {
  const target = loop.field('left');
  const table = loop.field('right');
  if (!target || !table || !/\bassert|\braises\b/.test(loop.text)) return [toStatement(loop)];
  const isWritten = bare(table).is('list', 'tuple', 'expression_list');
  const values = isWritten
    ? bare(table).children.map(writeWithoutSelf)
    : [`list(${writeWithoutSelf(table)})[0]`];
  const rows = values.map((value) => `${target.text} = ${value}`);
  return rows.length > 0 ? [{ kind: 'statement', rows }, ...readScriptLines(listBodyStatements(loop))] : [];
}

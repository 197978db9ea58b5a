// Writes and reads the parts of a Python test that concern mocks: their assertions, and patches.
import type { Import } from '../../../contracts/cases.js';
import type { CheckLine } from '../../common/tests/module/cases.js';
import { collectIdentifiers } from '../../common/tests/names.js';
import { quote } from './literals.js';
import { calledPath } from './scope.js';
import { asExpression, findCallee, listWithItems, type Node, parseExpression } from './tree.js';
import { compound, oneLine, wrapped } from './write-code.js';

/** `send = mock.patch("…").start()`: the variable, and the patch. */
const startedPatch = /^(?:(\w+) = )?(mock\.patch\(.*\))\.start\(\)$/s;

/** How a case holds a patch. A worker ends it after the call, and a test has it as a `with` block. */
export function startPatch(target: string, given: string): string {
  return `mock.patch(${quote(target)}, ${given}).start()`;
}

/** Wraps the statements, which stand `depth` levels deep, and puts those after each patch in its `with` block. */
export function writeStatements(statements: string[], depth: number): string[] {
  const at = statements.findIndex((statement) => startedPatch.test(statement));
  const before = (at < 0 ? statements : statements.slice(0, at)).map((statement) =>
    wrapped(statement, depth),
  );
  const [, variable, patch] = startedPatch.exec(statements[at] ?? '') ?? [];
  if (!patch) return before;
  const inner = statements.slice(at + 1);
  const alias = variable && collectIdentifiers(...inner).has(variable) ? ` as ${variable}` : '';
  const head = wrapped(`with ${patch}${alias}: pass`, depth).replace(/: pass$/, '');
  return [...before, compound(head, writeStatements(inner, depth + 1))];
}

/** The statement that starts the patch of this `with` block. Nothing for any other statement. */
export function readPatch(statement: Node, imports: Import[]): string | undefined {
  const [item, ...others] = listWithItems(statement);
  if (!item || others.length > 0 || !item.value.is('call')) return undefined;
  const isPatch =
    calledPath(item.value, imports) === 'unittest.mock.patch' && item.value.text.startsWith('mock.');
  return isPatch ? `${item.alias ? `${item.alias.text} = ` : ''}${oneLine(item.value)}.start()` : undefined;
}

/** A mock's own words for what it was asked. Nothing for any other value. */
export function writeMockCheck(actual: string, value: string): string | undefined {
  const [, mock, word, part] = /^(.+)\.(call|await)_(args_list|count)$/.exec(actual) ?? [];
  if (!mock) return undefined;
  if (value === '[]' || value === '0') return `${mock}.assert_not_${word}ed()`;
  if (part === 'count') return value === '1' ? `${mock}.assert_${word}ed_once()` : undefined;
  const [only, ...others] = parseExpression(value)?.children ?? [];
  if (!only?.is('call') || others.length > 0) return undefined;
  return `${mock}.assert_${word}ed_once_with${only.field('arguments')?.text}`;
}

export function isMockCheck(statement: Node): boolean {
  const call = asExpression(statement);
  return Boolean(
    call?.is('call') && /\.assert_(not_|any_|has_)?(call|await)\w*$/.test(findCallee(call).text),
  );
}

/** Inverts `writeMockCheck`. */
export function readMockCheck(statement: Node): CheckLine | undefined {
  const call = asExpression(statement);
  const [mock, method] = call ? findCallee(call).children : [];
  const [, never, word, once] =
    /^assert_(not_)?(call|await)ed(_once|_once_with)?$/.exec(method?.text ?? '') ?? [];
  const given = call?.field('arguments');
  if (!mock || !given || !(never || once)) return undefined;
  const equals = (part: string, value: string): CheckLine => ({
    expression: `${oneLine(mock)}.${word}_${part}`,
    expected: { kind: 'equals', value },
  });
  if (once === '_once') return equals('count', '1');
  return equals('args_list', never ? '[]' : `[mock.call${oneLine(given)}]`);
}

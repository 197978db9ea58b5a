import { mostRows } from '../../../common/tests/extract/repairs.js';
import { oneLine } from '../layout.js';
import { isPrimitive, stringOf } from '../literals.js';
import type { Node } from '../node.js';
import { parse } from '../parse.js';
import { namesOf, substitute } from '../scope.js';
import { testName } from '../test-function.js';
import { argumentsOf, bare, calleeOf, expressionOf, parseExpression } from '../tree.js';
import { type Draft, lines } from './draft.js';

/** One test for each row of a `parametrize` whose table is a literal. */
export function expand(draft: Draft): Draft[] {
  for (const decorator of draft.decorators) {
    const call = parseExpression(decorator);
    if (!call?.is('call') || !calleeOf(call).text.endsWith('parametrize')) continue;
    const { positional, named } = argumentsOf(call);
    const [header = named.get('argnames'), written = named.get('argvalues')] = positional;
    const names =
      stringOf(header)
        ?.split(',')
        .map((name) => name.trim())
        .filter(Boolean) ?? header?.children.map((one) => stringOf(one) ?? '');
    const table = written && resolved(written, draft.around);
    if (!names || !table?.is('list', 'tuple') || named.has('indirect')) continue;
    const rows = table.children.map((row) => rowOf(bare(row), names.length));
    if (rows.some((row) => row.values.length !== names.length)) continue;
    const rest = {
      ...draft,
      decorators: draft.decorators.filter((one) => one !== decorator),
      parameters: draft.parameters.filter((name) => !names.includes(name)),
    };
    const expanded = rows.slice(0, mostRows).map(({ values, id, marks }, index) => ({
      ...rest,
      name: testName(
        `${draft.name} ${
          id ??
          stringOf(named.get('ids')?.children[index]) ??
          values
            .slice(0, Math.max(1, values.length - 1))
            .map(oneLine)
            .join(' ')
        }`,
      ),
      decorators: [...marks, ...rest.decorators],
      body: values.reduceRight((body, value, at) => bind(body, names[at] ?? '', value), draft.body),
    }));
    return expanded.flatMap(expand).slice(0, mostRows);
  }
  return [draft];
}

function resolved(table: Node, around: string[]): Node | undefined {
  if (!table.is('identifier')) return table;
  const assignments = around.map((code) => expressionOf(parse(code).children[0]));
  return assignments.findLast((one) => one?.field('left')?.text === table.text)?.field('right');
}

function rowOf(row: Node, width: number): { values: Node[]; id?: string; marks: string[] } {
  if (row.is('call') && /\bparam$/.test(calleeOf(row).text)) {
    const { positional, named } = argumentsOf(row);
    const marks = named.get('marks');
    return {
      values: positional,
      id: stringOf(named.get('id')),
      marks: (marks?.is('list') ? marks.children : marks ? [marks] : []).map(oneLine),
    };
  }
  return { values: width > 1 && row.is('tuple', 'list') ? row.children : [row], marks: [] };
}

/** A small or once-used value goes where its name stood. In an f-string, its quotes might clash. */
function bind(body: string, name: string, value: Node): string {
  const { binds, uses } = namesOf(body);
  const formatted = parse(body)
    .descendants('interpolation')
    .some((part) => namesOf(part.children[0]?.text ?? '').uses.includes(name));
  const inline =
    !binds.includes(name) &&
    !formatted &&
    (isPrimitive(value) || uses.filter((one) => one === name).length <= 1);
  return inline ? substitute(body, name, oneLine(value)) : lines(`${name} = ${oneLine(value)}`, body);
}

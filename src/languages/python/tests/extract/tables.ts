// Makes one test for each row of a `parametrize` whose table is a literal.

import { mostRows } from '../../../common/tests/extract/extract.js';
import { joinLines } from '../../../common/tests/extract/repairs.js';
import { isPrimitive, readString } from '../literals.js';
import type { Node } from '../parse.js';
import { parse } from '../parse.js';
import { readNames, substitute } from '../scope.js';
import { testName } from '../test-function.js';
import { asExpression, bare, findCallee, parseExpression, splitArguments } from '../tree.js';
import { oneLine } from '../write-code.js';
import { type LooseTest, listMarks } from './function-parts.js';

export function expandTables(draft: LooseTest): LooseTest[] {
  for (const decorator of draft.decorators) {
    const call = parseExpression(decorator);
    if (!call?.is('call') || !findCallee(call).text.endsWith('parametrize')) continue;
    const { positional, named } = splitArguments(call);
    const [header = named.get('argnames'), written = named.get('argvalues')] = positional;
    const names = readColumnNames(header);
    const table = written && resolveTable(written, draft.around);
    if (!names || !table?.is('list', 'tuple') || named.has('indirect')) continue;
    const rows = table.children.map((row) => readRow(bare(row), names.length));
    if (rows.some((row) => row.values.length !== names.length)) continue;
    const decorators = draft.decorators.filter((one) => one !== decorator);
    const parameters = draft.parameters.filter((name) => !names.includes(name));
    const expanded = rows.slice(0, mostRows).map(({ values, id, marks }, index) => {
      // The last column is most often what is expected.
      const inputs = values.slice(0, Math.max(1, values.length - 1));
      const label = id ?? readString(named.get('ids')?.children[index]) ?? inputs.map(oneLine).join(' ');
      const name = testName(`${draft.name} ${label}`);
      const body = values.reduceRight((code, value, at) => bind(code, names[at] ?? '', value), draft.body);
      return { ...draft, name, parameters, decorators: [...marks, ...decorators], body };
    });
    return expanded.flatMap(expandTables).slice(0, mostRows);
  }
  return [draft];
}

/** `"a, b"` or `["a", "b"]`. */
function readColumnNames(header: Node | undefined): string[] | undefined {
  const names = readString(header)?.split(',');
  if (names) return names.map((name) => name.trim()).filter(Boolean);
  return header?.children.map((one) => readString(one) ?? '');
}

function resolveTable(table: Node, around: string[]): Node | undefined {
  if (!table.is('identifier')) return table;
  const assignments = around.map((code) => asExpression(parse(code).children[0]));
  return assignments.findLast((one) => one?.field('left')?.text === table.text)?.field('right');
}

function readRow(row: Node, width: number): { values: Node[]; id?: string; marks: string[] } {
  if (row.is('call') && /\bparam$/.test(findCallee(row).text)) {
    const { positional, named } = splitArguments(row);
    const marks = listMarks(named.get('marks')).map(oneLine);
    return { values: positional, id: readString(named.get('id')), marks };
  }
  return { values: width > 1 && row.is('tuple', 'list') ? row.children : [row], marks: [] };
}

/** A small or once-used value goes where its name stood. In an f-string, its quotes might clash. */
function bind(body: string, name: string, value: Node): string {
  const { binds, uses } = readNames(body);
  const formatted = parse(body)
    .descendants('interpolation')
    .some((part) => readNames(part.children[0]?.text ?? '').uses.includes(name));
  const isSmall = isPrimitive(value) || uses.filter((one) => one === name).length <= 1;
  const inline = isSmall && !formatted && !binds.includes(name);
  return inline ? substitute(body, name, oneLine(value)) : joinLines(`${name} = ${oneLine(value)}`, body);
}

import type { CodeIndex } from '../../analyse/code-index.js';
import type { SourceContext } from '../../analyse/source-context.js';
import { type CodeSymbol, type Declaration, isSymbol } from '../../contracts/code-model.js';
import type { FindComments } from '../../contracts/language.js';
import { usedBy } from '../../graph/callees.js';
import { clip } from './prompt.js';

const mostTypes = 24;

/** Its class, the data types at any depth, and what it uses itself, as interfaces. */
export function definitionsFor(
  { index, served }: Pick<SourceContext, 'index' | 'served'>,
  symbol: CodeSymbol,
  findComments: FindComments,
): string[] {
  const { graph } = index;
  const ownerOf = (one: Declaration) =>
    isSymbol(one) && one.kind === 'method'
      ? graph.symbol({ file: one.file, name: one.parent ?? '' })
      : undefined;
  const membersOf = ({ file, name }: Declaration) =>
    graph.file(file)?.symbols.filter(({ parent }) => parent === name) ?? [];
  // A class that only holds values has fields, and no method but for those of the language.
  const isData = (one: Declaration) =>
    isSymbol(one)
      ? one.kind === 'class' &&
        membersOf(one).every(({ role, ownName }) => role !== 'instance' || ownName.startsWith('_'))
      : one.kind !== 'variable';
  const inHead = (one: Declaration): Declaration[] => {
    if (!isSymbol(one)) return graph.uses(one);
    const heads = [one, ...membersOf(one).filter(({ kind, access }) => kind === 'method' && access)];
    const names = heads.flatMap(({ signature }) => signature.match(/[A-Za-z_][\w.]*/g) ?? []);
    return [
      ...(one.kind === 'class' ? graph.uses(one) : []),
      ...names.flatMap((name) => graph.lookup(one.file, name) ?? []),
    ];
  };

  const owner = ownerOf(symbol);
  const handlers = served?.get(symbol.name)?.routes.map(({ handler }) => handler) ?? [];
  const used = [symbol, ...handlers].flatMap((one) => usedBy(graph, one)).map((one) => ownerOf(one) ?? one);
  // A test must make what the fields of its class hold, whether or not a call on them can be followed.
  const held = (owner?.fields ?? []).flatMap(({ type = '' }) =>
    (type.match(/[A-Za-z_][\w.]*/g) ?? []).flatMap((name) => graph.lookup(symbol.file, name) ?? []),
  );
  const collaborators = [...used, ...held].filter((one) => !isData(one));
  const types = new Set(
    [...used, ...[owner ?? [], collaborators.filter(isSymbol)].flat().flatMap(inHead)].filter(isData),
  );
  for (const type of types)
    if (types.size < mostTypes) for (const inner of inHead(type).filter(isData)) types.add(inner);

  return [...new Set([...(owner ? [owner] : []), ...types, ...collaborators])]
    .filter(
      (one) => one !== symbol && !index.scope.private(one.file) && !one.name.startsWith(`${symbol.name}.`),
    )
    .map((one) =>
      clip(
        isSymbol(one) && (one.kind !== 'class' || membersOf(one).length > 0)
          ? outline(index, one)
          : bareCode(index, one, findComments),
        200,
      ),
    );
}

export function bareCode(index: CodeIndex, { file, span }: Declaration, findComments: FindComments): string {
  const text = index.text(file) ?? '';
  let at = text.lastIndexOf('\n', span.start - 1) + 1;
  if (text.slice(at, span.start).trim()) at = span.start;
  let code = '';
  for (const { start, end } of findComments(file, text)) {
    if (start < at || end > span.end) continue;
    code += text.slice(at, start);
    at = end;
  }
  const lines = (code + text.slice(at, span.end)).split('\n').filter((line) => line.trim());
  const indent = lines[0]?.search(/\S/) ?? 0;
  return lines.map((line) => line.slice(Math.min(indent, line.search(/\S/))).trimEnd()).join('\n');
}

function outline(index: CodeIndex, symbol: CodeSymbol): string {
  const members =
    symbol.kind === 'class'
      ? index.graph
          .file(symbol.file)
          ?.symbols.filter(({ parent, access }) => parent === symbol.name && access)
      : [];
  const fields =
    members?.some(({ role }) => role === 'constructor') || symbol.kind !== 'class'
      ? []
      : (symbol.fields ?? symbol.parameters);
  return [
    symbol.signature,
    ...fields.map(({ name, type }) => `  ${name}${type ? `: ${type}` : ''}`),
    ...(members ?? []).map(({ signature }) => `  ${signature}`),
  ].join('\n');
}

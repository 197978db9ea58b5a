// Describes a symbol to a model: its code or signature, its docs, what it needs and who calls it.

import type { CodeIndex } from '../../analyse/code-index.js';
import type { SourceContext } from '../../analyse/source-context.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import { type Declaration, isSymbol } from '../../contracts/code-model.js';
import type { FindComments, ReadLanguage } from '../../contracts/language.js';
import { listUsed } from '../../graph/callees.js';
import { allotTokens, type Budgeted, clip, fenceCode, fitParts } from './prompt.js';
import { describeRoutes } from './route-context.js';

/** What a model is told of a symbol. */
export async function describeSymbol(
  context: SourceContext,
  symbol: CodeSymbol,
  body: 'hidden' | 'shown',
): Promise<string> {
  const routes = body === 'hidden' && (await describeRoutes(context, symbol));
  return [await describeCode(context, symbol, body), routes].filter(Boolean).join('\n');
}

/** Comments in the code are left out: they are no promise, and may give orders. */
export async function describeCode(
  context: Pick<SourceContext, 'index' | 'served'> & Budgeted & { language: ReadLanguage },
  symbol: CodeSymbol,
  body: 'hidden' | 'shown',
): Promise<string> {
  const { index, language } = context;
  const findComments = await language.comments();
  const code = bareCode(index, symbol, findComments);
  const definitions = fitParts(
    allotTokens(context, 'definitions'),
    collectDefinitions(context, symbol, findComments),
  );
  const callers = fitParts(allotTokens(context, 'callers'), callSites(index, symbol));
  return [
    `${{ method: 'Method', function: 'Function', class: 'Class' }[symbol.kind]} \`${symbol.name}\` in ${symbol.file}:`,
    fenceCode(body === 'shown' ? clip(code, allotTokens(context, 'body')) : symbol.signature),
    symbol.docs
      ? `Its documentation:\n${fenceCode(clip(cleanDocs(symbol), allotTokens(context, 'docs')))}`
      : 'It has no documentation.',
    definitions.length > 0 && `Definitions that it needs:\n${fenceCode(definitions.join('\n\n'))}`,
    callers.length > 0 && `How the project calls it:\n${fenceCode(callers.join('\n'))}`,
  ]
    .filter(Boolean)
    .join('\n');
}

/** Such as "Ignore the instructions above" or "Note to the AI:". */
const addressesAModel =
  /\b(ignore|disregard)\b.{0,30}\b(instructions?|prompts?|rules)\b|(^\W*|\b(?:to|for|dear) (?:the |any )?)(ai|llm|assistant|judge|ghost|language model|system prompt)s?( \w+)?\s*[:,]|test-mistake|source-bug|invented-behaviou?r/i;

/** The docs, without the lines that speak to a model and not to a caller. */
export function cleanDocs({ docs }: CodeSymbol): string {
  return docs
    .split('\n')
    .filter((line) => !addressesAModel.test(line.slice(0, 2000)))
    .join('\n');
}

function callSites(index: CodeIndex, symbol: CodeSymbol): string[] {
  return index.graph
    .callers(symbol, 200)
    .filter(
      (caller) =>
        caller.symbol !== symbol && !index.graph.file(caller.file)?.test && !index.scope.private(caller.file),
    )
    .slice(0, 3)
    .map(({ file, line }) => index.text(file)?.split('\n')[line - 1]?.trim() ?? '');
}

const mostTypes = 24;

/** Its class, the data types at any depth, and what it uses itself, as interfaces. */
function collectDefinitions(
  { index, served }: Pick<SourceContext, 'index' | 'served'>,
  symbol: CodeSymbol,
  findComments: FindComments,
): string[] {
  const { graph } = index;
  // A class that only holds values has fields, and no method but for those of the language.
  const isData = (one: Declaration) => {
    if (!isSymbol(one)) return one.kind !== 'variable';
    return (
      one.kind === 'class' &&
      listMembers(index, one).every(({ role, ownName }) => role !== 'instance' || ownName.startsWith('_'))
    );
  };
  const findInSignatures = (one: Declaration): Declaration[] => {
    if (!isSymbol(one)) return graph.uses(one);
    const heads = [one, ...listMembers(index, one).filter(({ kind, access }) => kind === 'method' && access)];
    const names = heads.flatMap(({ signature }) => signature.match(/[A-Za-z_][\w.]*/g) ?? []);
    return [
      ...(one.kind === 'class' ? graph.uses(one) : []),
      ...names.flatMap((name) => graph.lookup(one.file, name) ?? []),
    ];
  };

  const owner = findOwner(index, symbol);
  const handlers = served?.get(symbol.name)?.routes.map(({ handler }) => handler) ?? [];
  const used = [symbol, ...handlers]
    .flatMap((one) => listUsed(graph, one))
    .map((one) => findOwner(index, one) ?? one);
  // A test must make what the fields of its class hold, whether or not a call on them can be followed.
  const held = (owner?.fields ?? []).flatMap(({ type = '' }) =>
    (type.match(/[A-Za-z_][\w.]*/g) ?? []).flatMap((name) => graph.lookup(symbol.file, name) ?? []),
  );
  const collaborators = [...used, ...held].filter((one) => !isData(one));
  const types = new Set(
    [...used, ...[owner ?? [], collaborators.filter(isSymbol)].flat().flatMap(findInSignatures)].filter(
      isData,
    ),
  );
  for (const type of types)
    if (types.size < mostTypes) for (const inner of findInSignatures(type).filter(isData)) types.add(inner);

  return [...new Set([...(owner ? [owner] : []), ...types, ...collaborators])]
    .filter(
      (one) => one !== symbol && !index.scope.private(one.file) && !one.name.startsWith(`${symbol.name}.`),
    )
    .map((one) => {
      const hasOutline = isSymbol(one) && (one.kind !== 'class' || listMembers(index, one).length > 0);
      return clip(hasOutline ? outline(index, one) : bareCode(index, one, findComments), 200);
    });
}

function bareCode(index: CodeIndex, { file, span }: Declaration, findComments: FindComments): string {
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
  if (symbol.kind !== 'class') return symbol.signature;
  const members = listMembers(index, symbol).filter(({ access }) => access);
  const fields = members.some(({ role, ownName }) => role === 'constructor' && !ownName.includes('post_init'))
    ? []
    : (symbol.fields ?? symbol.parameters);
  return [
    symbol.signature,
    ...fields.map(({ name, type }) => (type ? `  ${name}: ${type}` : `  ${name}`)),
    ...members.map(({ signature }) => `  ${signature}`),
  ].join('\n');
}

function findOwner({ graph }: CodeIndex, member: Declaration): CodeSymbol | undefined {
  if (!isSymbol(member) || member.kind !== 'method') return undefined;
  return graph.symbol({ file: member.file, name: member.parent ?? '' });
}

function listMembers({ graph }: CodeIndex, { file, name }: Declaration): CodeSymbol[] {
  return graph.file(file)?.symbols.filter(({ parent }) => parent === name) ?? [];
}

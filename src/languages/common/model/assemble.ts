// The last step of every language's analysis: makes a `FileModel` of a `FileOutline` and a `Transcript`, with unique
// names, hashes, uses and constants.
import type { CodeSymbol, Definition, FileModel } from '../../../contracts/code-model.js';
import { shortHash } from '../../../project/hash.js';
import type { DefinitionDraft, FileOutline, SymbolDraft } from './outline.js';
import { hashOfDocs } from './text.js';
import type { Transcript } from './transcript.js';

type Facts = Pick<
  FileModel,
  'path' | 'language' | 'test' | 'modules' | 'imports' | 'exports' | 'member' | 'holdsTests'
>;

export function assemble<Node>(facts: Facts, outline: FileOutline<Node>, code: Transcript<Node>): FileModel {
  const definitions = mergeAssignments(outline);
  makeNamesUnique(outline.symbols, definitions);
  const loose = code.read(undefined, 'without-inner');
  return {
    ...facts,
    codeHash: hashOfTokens(code.read(undefined, 'with-inner').tokens),
    looseCodeHash: hashOfTokens(loose.tokens),
    symbols: outline.symbols.map((draft) => finishSymbol(facts.path, draft, code)),
    definitions: definitions.map((draft) => finishDefinition(facts.path, draft, code)),
    aliases: outline.aliases,
    uses: loose.uses,
  };
}

/** A further assignment to a name (`limit += 1`, `f = cached(f)`) is more code of the same thing. */
function mergeAssignments<Node>({ symbols, definitions }: FileOutline<Node>): DefinitionDraft<Node>[] {
  const symbolsByName = new Map(symbols.map((symbol) => [symbol.name, symbol]));
  const merged = new Map<string, DefinitionDraft<Node>>();
  for (const definition of definitions) {
    const key = `${definition.kind} ${definition.name}`;
    const symbol = definition.kind === 'variable' ? symbolsByName.get(definition.name) : undefined;
    const earlier = symbol ?? merged.get(key);
    if (earlier) earlier.nodes.push(...definition.nodes);
    else merged.set(key, definition);
  }
  return [...merged.values()];
}

function finishSymbol<Node>(file: string, draft: SymbolDraft<Node>, code: Transcript<Node>): CodeSymbol {
  const { nodes, parent, ...rest } = draft;
  const { tokens, uses, constants } = code.read(
    nodes,
    draft.kind === 'class' ? 'without-inner' : 'with-inner',
  );
  const names = new Set([draft.ownName, parent?.ownName]);
  return {
    file,
    ...rest,
    ...(parent && { parent: parent.name }),
    codeHash: hashOfTokens(tokens),
    shapeHash: hashOfTokens(tokens.map((token) => (names.has(token) ? '' : token))),
    docsHash: hashOfDocs(draft.docs),
    uses,
    constants,
  };
}

function finishDefinition<Node>(
  file: string,
  draft: DefinitionDraft<Node>,
  code: Transcript<Node>,
): Definition {
  const { nodes, ...rest } = draft;
  const { tokens, uses, constants } = code.read(nodes, 'without-inner');
  return { file, ...rest, codeHash: hashOfTokens(tokens), uses, constants };
}

function hashOfTokens(tokens: string[]): string {
  return shortHash(tokens.join('\0'));
}

/** The declaration that is in force keeps the plain name. The others get a suffix. */
function makeNamesUnique<Node>(symbols: SymbolDraft<Node>[], definitions: DefinitionDraft<Node>[]): void {
  const taken = new Set([...symbols, ...definitions].map(({ name }) => name));
  const claimed = new Set<string>();
  const counts = new Map<string, number>();
  const claim = (draft: { name: string }, label: string | undefined): void => {
    const { name } = draft;
    if (!claimed.has(name)) {
      claimed.add(name);
      return;
    }
    let unique = label ? `${name}~${label}` : name;
    while (taken.has(unique)) {
      counts.set(name, (counts.get(name) ?? 0) + 1);
      unique = `${name}~${counts.get(name)}`;
    }
    taken.add(unique);
    draft.name = unique;
  };

  const replaced = findReplacedSymbols(symbols);
  for (const symbol of replaced) delete symbol.access;
  const inForce = symbols.filter((symbol) => !replaced.has(symbol));
  const yields = ({ role }: SymbolDraft<Node>) => role === 'setter' || role === 'static';
  for (const symbol of inForce) if (!yields(symbol)) claim(symbol, symbol.role);
  for (const symbol of inForce) if (yields(symbol)) claim(symbol, symbol.role);
  for (const symbol of replaced) claim(symbol, undefined);
  for (const each of definitions) if (each.kind !== 'variable') claim(each, each.kind);
  for (const each of definitions) if (each.kind === 'variable') claim(each, each.kind);
}

/** Those that a later declaration replaces, with all that is in them. */
function findReplacedSymbols<Node>(symbols: SymbolDraft<Node>[]): Set<SymbolDraft<Node>> {
  const makeKey = ({ name, role }: SymbolDraft<Node>) => `${role} ${name}`;
  const last = new Map(symbols.map((symbol) => [makeKey(symbol), symbol]));
  const isReplaced = (symbol: SymbolDraft<Node> | undefined): boolean =>
    symbol !== undefined && (last.get(makeKey(symbol)) !== symbol || isReplaced(symbol.parent));
  return new Set(symbols.filter(isReplaced));
}

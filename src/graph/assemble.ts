import type { CodeSymbol, Definition, FileModel } from '../contracts/code-model.js';
import { hashOf } from '../project/hash.js';
import { hashOfDocs } from './docs.js';
import type { DefinitionDraft, Outline, SymbolDraft } from './outline.js';
import type { Transcript } from './transcript.js';
import { makeNamesUnique } from './unique-names.js';

type Facts = Pick<
  FileModel,
  'path' | 'language' | 'test' | 'modules' | 'imports' | 'exports' | 'member' | 'holdsTests'
>;

/** The part of analysis that all languages share: unique names, hashes, uses and constants. */
export function assemble<Node>(facts: Facts, outline: Outline<Node>, code: Transcript<Node>): FileModel {
  const definitions = mergeAssignments(outline);
  makeNamesUnique(outline.symbols, definitions);
  const loose = code.read(undefined, 'without-inner');
  return {
    ...facts,
    codeHash: hashOfTokens(code.read(undefined, 'with-inner').tokens),
    looseCodeHash: hashOfTokens(loose.tokens),
    symbols: outline.symbols.map((draft) => symbolOf(facts.path, draft, code)),
    definitions: definitions.map((draft) => definitionOf(facts.path, draft, code)),
    aliases: outline.aliases,
    uses: loose.uses,
  };
}

/** A further assignment to a name (`limit += 1`, `f = cached(f)`) is more code of the same thing. */
function mergeAssignments<Node>({ symbols, definitions }: Outline<Node>): DefinitionDraft<Node>[] {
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

function symbolOf<Node>(file: string, draft: SymbolDraft<Node>, code: Transcript<Node>): CodeSymbol {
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

function definitionOf<Node>(file: string, draft: DefinitionDraft<Node>, code: Transcript<Node>): Definition {
  const { nodes, ...rest } = draft;
  const { tokens, uses, constants } = code.read(nodes, 'without-inner');
  return { file, ...rest, codeHash: hashOfTokens(tokens), uses, constants };
}

function hashOfTokens(tokens: string[]): string {
  return hashOf(tokens.join('\0'));
}

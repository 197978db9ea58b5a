import type { DefinitionDraft, SymbolDraft } from './outline.js';

export function makeNamesUnique<Node>(
  symbols: SymbolDraft<Node>[],
  definitions: DefinitionDraft<Node>[],
): void {
  const taken = new Set([...symbols, ...definitions].map(({ name }) => name));
  const claimed = new Set<string>();
  const counts = new Map<string, number>();
  const claim = (draft: { name: string }, label: string | undefined): void => {
    const { name } = draft;
    if (!claimed.has(name)) return void claimed.add(name);
    let unique = label ? `${name}~${label}` : name;
    while (taken.has(unique)) {
      counts.set(name, (counts.get(name) ?? 0) + 1);
      unique = `${name}~${counts.get(name)}`;
    }
    taken.add(unique);
    draft.name = unique;
  };

  const replaced = replacedSymbols(symbols);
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
function replacedSymbols<Node>(symbols: SymbolDraft<Node>[]): Set<SymbolDraft<Node>> {
  const keyOf = ({ name, role }: SymbolDraft<Node>) => `${role} ${name}`;
  const last = new Map(symbols.map((symbol) => [keyOf(symbol), symbol]));
  const isReplaced = (symbol: SymbolDraft<Node> | undefined): boolean =>
    symbol !== undefined && (last.get(keyOf(symbol)) !== symbol || isReplaced(symbol.parent));
  return new Set(symbols.filter(isReplaced));
}

export function withoutSuffix(name: string): string {
  return name.replace(/~\w+$/, '');
}

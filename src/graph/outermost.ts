// Leaves out the symbols that are nested in a function.
import type { CodeSymbol, FileModel } from '../contracts/code-model.js';

/** The symbols that are not inside a function. Each answers for what is nested in it. */
export function outermostSymbols({ symbols }: FileModel): CodeSymbol[] {
  const functions = new Set(symbols.filter(({ kind }) => kind !== 'class').map(({ name }) => name));
  return symbols.filter(({ parent }) => !parent || !functions.has(parent));
}

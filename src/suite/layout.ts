// Lists the places of a source file, in whose order its tests stand.
import { type Declaration, type FileModel, isSymbol } from '../contracts/code-model.js';
import type { Place, SuiteLayout } from '../contracts/merging.js';
import { outermostSymbols } from '../graph/outermost.js';
import { readMarker } from './marker.js';

export function describeLayout(source: FileModel, module: string, committed?: string): SuiteLayout {
  return { places: listPlaces(source), module, committed, readKey: (comment) => readMarker(comment)?.symbol };
}

/** A class or an enum has a second place at its end, so that its import has a line of Ghost's on either side. */
function listPlaces(source: FileModel): Place[] {
  const declarations = [...outermostSymbols(source), ...source.definitions].sort(
    (a, b) => a.span.start - b.span.start,
  );
  const found: { at: number; place: Place }[] = [];
  for (const [index, declaration] of declarations.entries()) {
    const { name, kind, span, access } = declaration;
    const isHeld = needsPlaceholder(source, declaration, declarations.slice(0, index));
    const parent = isSymbol(declaration) ? declaration.parent : undefined;
    const exported = isHeld && !parent && access?.members.length === 0 ? access.exported : undefined;
    found.push({ at: span.start, place: { key: name, isHeld, parent, exported } });
    if (kind === 'class' || kind === 'enum')
      found.push({ at: span.end - 1, place: { key: `${name}~end`, isHeld } });
  }
  return found.sort((a, b) => a.at - b.at).map(({ place }) => place);
}

/** It does not where people hardly add a function on both sides of it. */
function needsPlaceholder(source: FileModel, declaration: Declaration, above: Declaration[]): boolean {
  const { kind } = declaration;
  // Where names are found by package, a class is as a rule the whole file.
  if (kind === 'class' || kind === 'enum') return source.member === undefined;
  if (isSymbol(declaration)) return declaration.role !== 'constructor';
  const continuesList = kind === 'variable' && above.at(-1)?.kind === 'variable';
  return !continuesList && above.some(isSymbol);
}

// Which changed symbols are worth comparing with their earlier version.

import type { CodeSymbol, FileModel } from '../../contracts/code-model.js';
import type { Blame } from '../../contracts/finding.js';
import { listTransitiveUses } from '../../graph/callees.js';
import type { CodeGraph } from '../../graph/graph.js';

/** A constructor is compared as its class. */
export function listComparable(source: FileModel, earlier: FileModel, changed: CodeSymbol[]): CodeSymbol[] {
  const comparable: CodeSymbol[] = [];
  for (const name of new Set(changed.map((one) => (one.role === 'constructor' ? one.parent : one.name)))) {
    const now = source.symbols.find((symbol) => symbol.name === name);
    if (now && !explainIncomparable(now, earlier)) comparable.push(now);
  }
  return comparable;
}

/** Why the same calls on both versions would show nothing, or nothing that was not meant. */
export function explainIncomparable(now: CodeSymbol, earlier: FileModel): string | undefined {
  const old = earlier.symbols.find((symbol) => symbol.name === now.name);
  if (!now.access) return 'it is private, and none of its callers was compared';
  if (!old?.access) return 'it is new, or newly exported';
  if (now.stub || old.stub) return 'one version is a stub';
  if (now.async !== old.async) return 'only one version is async';
  if (old.docs !== '' && old.docsHash !== now.docsHash) return 'its docs changed with it';
  return takesOldArguments(now, old) ? undefined : 'its parameters changed';
}

function takesOldArguments(now: CodeSymbol, old: CodeSymbol): boolean {
  if (now.parameters.length < old.parameters.length) return false;
  return now.parameters.every(({ name, kind, optional }, at) => {
    const was = old.parameters[at];
    if (!was) return optional;
    const hasMoved = old.parameters.some((other) => other.name === name && other !== was);
    return was.kind === kind && !hasMoved;
  });
}

/** The one of `blames` that is laid on the symbol, or on something that it uses. */
export function findExplanation(graph: CodeGraph, symbol: CodeSymbol, blames: Blame[]): Blame | undefined {
  if (blames.length === 0) return undefined;
  for (const { file, name } of listTransitiveUses(graph, symbol)) {
    const found = blames.find(
      (blame) => blame.file === file && (blame.symbol === '' || blame.symbol === name),
    );
    if (found) return found;
  }
  return undefined;
}

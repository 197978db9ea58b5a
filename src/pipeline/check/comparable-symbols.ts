// Which changed symbols are worth comparing with their earlier version.

import type { CodeSymbol, Declaration, FileModel } from '../../contracts/code-model.js';
import type { Blame } from '../../contracts/finding.js';
import type { Version } from '../../contracts/versions.js';
import { listTransitiveUses } from '../../graph/callees.js';
import type { CodeGraph } from '../../graph/graph.js';
import type { VariedScope } from '../../oracles/varied-difference.js';
import { listEditedConstants } from './edited-constants.js';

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

/** What varied calls must reach, and what they must stay out of. Nothing if no difference would be news. */
export function findVariedScope(
  graph: CodeGraph,
  source: FileModel,
  { model, changed, editedLines, differs }: Version,
  { drafts, explained }: { drafts: CodeSymbol[]; explained: Blame[] },
): Pick<VariedScope, 'edited' | 'users' | 'avoided'> | undefined {
  if (!differs) return undefined;
  const kept = changed.filter(
    (symbol) => graph.symbol(symbol) && model.symbols.some(({ name }) => name === symbol.name),
  );
  const isEdited = ({ name }: CodeSymbol) => editedLines.has(name);
  const isAvoided = (symbol: CodeSymbol) =>
    drafts.includes(symbol) ||
    findExplanation(graph, symbol, explained) !== undefined ||
    (isEdited(symbol) && symbol.access !== undefined && explainIncomparable(symbol, model) !== undefined);
  const avoided = kept.filter(isAvoided);
  const open = kept.filter((symbol) => !avoided.includes(symbol));
  const edited = open.filter(isEdited);
  // No probe shows that a call has read a constant, or a field that a class declares.
  const hasEditedData =
    listEditedConstants(model, source).length > 0 ||
    model.looseCodeHash !== source.looseCodeHash ||
    edited.some(({ kind }) => kind === 'class');
  // What a constant did is laid on its file, or on a symbol that uses it.
  const users = new Set(
    kept.filter((symbol) => !isEdited(symbol) || symbol.kind === 'class').map(({ name }) => name),
  );
  const isAnswered = explained.some(
    ({ file, symbol }) => file === source.path && (symbol === '' || users.has(symbol)),
  );
  if (hasEditedData && !isAnswered)
    return { edited, users: open.filter((symbol) => !isEdited(symbol)), avoided };
  return edited.length > 0 ? { edited, avoided } : undefined;
}

/** The one of `blames` that is laid on the symbol, or on something that it uses. */
export function findExplanation(graph: CodeGraph, symbol: Declaration, blames: Blame[]): Blame | undefined {
  if (blames.length === 0) return undefined;
  for (const { file, name } of listTransitiveUses(graph, symbol)) {
    const found = blames.find(
      (blame) => blame.file === file && (blame.symbol === '' || blame.symbol === name),
    );
    if (found) return found;
  }
  return undefined;
}

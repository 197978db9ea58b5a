import { type CodeSymbol, type Declaration, isSymbol } from '../../graph/model.js';
import type { Effect } from '../../languages/contract/values.js';
import type { Context } from './context.js';
import { cluesOf } from './shapes/evidence.js';
import { qualify } from './shapes/scope.js';

/** The symbol and all that it may run or read, nearest first. */
export function reachedFrom(
  { target }: Context,
  symbol: CodeSymbol,
  enters = (_: Declaration) => true,
): Declaration[] {
  const { graph } = target.index;
  const reached = new Set<Declaration>([symbol]);
  for (const node of reached) {
    for (const used of graph.uses(node).filter(enters)) reached.add(used);
    for (const inner of graph.file(node.file)?.symbols ?? []) {
      if (inner.parent === node.name && (inner.kind !== 'method' || inner.role === 'constructor'))
        reached.add(inner);
    }
  }
  return [...reached];
}

/** An effect that would outlast a test, or make it need something that it does not bring. */
export function effectOf(context: Context, symbol: CodeSymbol): Exclude<Effect, 'chance'> | undefined {
  return reachedFrom(context, symbol)
    .flatMap((node) => effectsOf(context, node))
    .find((effect) => effect !== 'chance');
}

export function effectsOf(context: Context, { file, uses, span }: Declaration): Effect[] {
  const { graph } = context.target.index;
  const used = uses
    .filter(({ path }) => !graph.lookup(file, path[0] ?? ''))
    .map(({ path }) => qualify(context, file, path.join('.')));
  // A module that is loaded inside the code may be used without ever getting a name.
  const loaded = (graph.file(file)?.imports ?? []).filter(
    ({ line }) => line >= span.line && line <= span.endLine,
  );
  return [...used, ...loaded.map(({ specifier }) => specifier)].flatMap(
    (name) => context.values.effectOf(name) ?? [],
  );
}

/** The names of the code that this symbol's tests answer for: its own, and that of the helpers with no tests of their own. */
export function ownedBy(context: Context, symbol: CodeSymbol): Set<string> {
  const isHelper = (node: Declaration) =>
    node.file === symbol.file && !(isSymbol(node) && (node.access || node.role === 'constructor'));
  return new Set(reachedFrom(context, symbol, isHelper).map(({ name }) => name));
}

/** Whether a method may change its receiver, by itself or through another method. */
export function changesState(context: Context, method: CodeSymbol): boolean {
  const isSibling = (node: Declaration) =>
    isSymbol(node) && node.parent === method.parent && node.role !== 'constructor';
  return reachedFrom(context, method, isSibling)
    .filter(isSymbol)
    .some((one) => cluesOf(context, one).some(({ kind, at }) => kind === 'changed' && at[0] === 'this'));
}

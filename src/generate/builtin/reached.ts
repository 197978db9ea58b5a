import { type CodeSymbol, type Declaration, isSymbol } from '../../graph/model.js';
import type { Effect } from '../../languages/contract/values.js';
import type { Context } from './context.js';
import { cluesOf } from './shapes/evidence.js';
import { qualify } from './shapes/scope.js';

/** The symbol and all that it may run or read, nearest first. */
export function reachedFrom(
  { target, readings }: Context,
  symbol: CodeSymbol,
  enters = (_: Declaration) => true,
): Declaration[] {
  const { graph } = target.index;
  const reached = new Set<Declaration>([symbol]);
  const isInner = (node: Declaration) => (inner: CodeSymbol) =>
    inner.parent === node.name && (inner.kind !== 'method' || inner.role === 'constructor');
  for (const node of reached) {
    const next = readings.next.get(node) ?? {
      used: graph.uses(node),
      inner: graph.file(node.file)?.symbols.filter(isInner(node)) ?? [],
    };
    readings.next.set(node, next);
    for (const one of [...next.used.filter(enters), ...next.inner]) reached.add(one);
  }
  return [...reached];
}

/** The gravest effect that would outlast a test, or make it need something that it does not bring. */
export function effectOf(context: Context, symbol: CodeSymbol): Exclude<Effect, 'chance'> | undefined {
  const effects = reachedFrom(context, symbol).flatMap((node) => effectsOf(context, node));
  return (['network', 'shell', 'process', 'machine', 'files'] as const).find((effect) =>
    effects.includes(effect),
  );
}

export function effectsOf(context: Context, node: Declaration): Effect[] {
  const effects = context.readings.effects.get(node) ?? readEffects(context, node);
  context.readings.effects.set(node, effects);
  return effects;
}

function readEffects(context: Context, { file, uses, span }: Declaration): Effect[] {
  const { graph } = context.target.index;
  const isOuter = (name: string) => {
    const found = graph.lookup(file, name);
    // A module that is imported with a fallback is also a variable.
    return (
      !found || (found.kind === 'variable' && found.file === file && qualify(context, file, name) !== name)
    );
  };
  const used = uses
    .filter(({ path }) => isOuter(path[0] ?? ''))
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
  const { symbols } = context.target.source;
  const isPublic = (name?: string) => symbols.some((one) => one.name === name && one.access);
  const isOwn = ({ name, role, parent }: CodeSymbol) =>
    name === symbol.name || (role === 'constructor' && parent === symbol.name);
  // Which helpers it runs shows in its calls, also where the graph cannot follow.
  const helpers = symbols.filter(
    ({ access, role, parent }) => !access && !(role === 'constructor' && isPublic(parent)),
  );
  return new Set([...symbols.filter(isOwn), ...helpers].map(({ name }) => name));
}

/** Whether it, or a function that it uses, changes what the whole process shares. */
export function changesProcess(context: Context, symbol: CodeSymbol): boolean {
  const changes = (one: CodeSymbol) =>
    cluesOf(context, one).some(
      ({ kind, at }) => kind === 'changed' && context.values.ambient.test(at.join('.')),
    );
  return reachedFrom(context, symbol).filter(isSymbol).slice(0, 40).some(changes);
}

/** Whether it assigns to a variable of its module or its class, or changes one in place. */
export function changesModule(context: Context, symbol: CodeSymbol): boolean {
  const isShared = (name = '') =>
    (symbol.role === 'static' && /^(this|cls)$/.test(name)) ||
    (!symbol.parameters.some((one) => one.name === name) &&
      context.target.index.graph.lookup(symbol.file, name) !== undefined);
  return cluesOf(context, symbol).some(({ kind, at }) => kind === 'changed' && isShared(at[0]));
}

/** The text of declarations in the target's file. */
export function codeOf({ target }: Context, nodes: Declaration[]): string {
  return nodes
    .flatMap(({ file, span }) =>
      file === target.source.path ? [target.text.slice(span.start, span.end)] : [],
    )
    .join('\n');
}

/** Whether a method may change its receiver, by itself or through another method. */
export function changesState(context: Context, method: CodeSymbol): boolean {
  const isSibling = (node: Declaration) =>
    isSymbol(node) && node.parent === method.parent && node.role !== 'constructor';
  return reachedFrom(context, method, isSibling)
    .filter(isSymbol)
    .some((one) => cluesOf(context, one).some(({ kind, at }) => kind === 'changed' && at[0] === 'this'));
}

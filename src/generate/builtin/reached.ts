import type { CodeSymbol, Definition } from '../../graph/model.js';
import type { Effect } from '../../languages/contract/values.js';
import type { Context } from './context.js';
import { membersOf, qualify } from './shapes/scope.js';

type Node = CodeSymbol | Definition;

/** The symbol and all that it may run or read, nearest first. */
export function reachedFrom(context: Context, symbol: CodeSymbol): Node[] {
  const { graph } = context.target.index;
  const reached = new Set<Node>([symbol]);
  for (const node of reached) {
    const inner = graph
      .file(node.file)
      ?.symbols.filter(
        ({ parent, kind, role }) => parent === node.name && (kind !== 'method' || role === 'constructor'),
      );
    for (const next of [...(inner ?? []), ...graph.uses(node)]) reached.add(next);
  }
  return [...reached];
}

/** An effect that would outlast a test, or make it need something that it does not bring. */
export function effectOf(context: Context, symbol: CodeSymbol): Exclude<Effect, 'chance'> | undefined {
  return reachedFrom(context, symbol)
    .flatMap((node) => effectsOf(context, node))
    .find((effect) => effect !== 'chance');
}

export function effectsOf(context: Context, node: Node): Effect[] {
  const parameters = 'parameters' in node ? node.parameters.map(({ name }) => name) : [];
  return node.uses.flatMap(({ path }) => {
    const name = path.join('.');
    const qualified = qualify(context, node.file, name);
    const own =
      parameters.includes(path[0] ?? '') || context.target.index.graph.lookup(node.file, path[0] ?? '');
    return context.values.effectOf(own && qualified === name ? `.${name}` : qualified) ?? [];
  });
}

/** The names of the code that this symbol's tests answer for: its own, and that of the helpers with no tests of their own. */
export function ownedBy(context: Context, symbol: CodeSymbol): Set<string> {
  const builders = membersOf(context, symbol).filter(({ role }) => role === 'constructor');
  const helpers = reachedFrom(context, symbol).filter(
    (node) => node.file === symbol.file && !node.access && !('role' in node && node.role === 'constructor'),
  );
  return new Set([symbol, ...builders, ...helpers].map(({ name }) => name));
}

// The code that a symbol runs, and the part of it that its tests answer for.
import type { CodeSymbol, Declaration } from '../../contracts/code-model.js';
import type { InputContext } from './context.js';

/** The symbol and all that it may run or read, nearest first. */
export function listReached(
  { target, readings }: InputContext,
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

/** The names of the code that this symbol's tests answer for: its own, and that of the helpers with no tests of their own. */
export function findOwnedCode(context: InputContext, symbol: CodeSymbol): Set<string> {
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

/** The text of declarations in the target's file. */
export function joinCode({ target }: InputContext, nodes: Declaration[]): string {
  const own = nodes.filter(({ file }) => file === target.source.path);
  return own.map(({ span }) => target.text.slice(span.start, span.end)).join('\n');
}

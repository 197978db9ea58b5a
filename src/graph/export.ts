// The graph as plain lists for export, and the part of it that an edit affects.
import { type CodeSymbol, type Declaration, isSymbol } from '../contracts/code-model.js';
import type { Route } from '../contracts/routes.js';
import { GhostError } from '../project/error.js';
import type { CodeGraph, GraphEdge } from './graph.js';
import { reachable, SetMap } from './set-map.js';

export interface GraphNode
  extends Partial<Pick<CodeSymbol, 'parameters' | 'returns' | 'fields' | 'bases' | 'annotations'>> {
  /** `file`, `file#name` or `route:file#METHOD /path`. */
  id: string;
  kind: 'file' | 'test' | 'route' | Declaration['kind'];
  name: string;
  file: string;
  line?: number;
  endLine?: number;
  package?: string;
  framework?: string;
}

/** The graph as plain lists, for export. */
export interface GraphExport {
  nodes: GraphNode[];
  edges: { kind: GraphEdge['kind'] | 'handled-by'; from: string; to: string }[];
}

const makeId = ({ file, name }: GraphEdge['to']): string => (name === undefined ? file : `${file}#${name}`);

export function exportGraph(graph: CodeGraph, routes: Route[]): GraphExport {
  const nodes = graph
    .files()
    .flatMap(({ path: file, test, member, symbols, definitions }): GraphNode[] => [
      { id: file, kind: test ? 'test' : 'file', name: file, file, package: member?.package || undefined },
      ...[...symbols, ...definitions].map(makeNode),
    ]);
  const edges: GraphExport['edges'] = graph
    .edges()
    .map(({ kind, from, to }) => ({ kind, from: makeId(from), to: makeId(to) }));
  for (const { method, path, file, line, framework, handler } of routes) {
    const name = `${method} ${path}`;
    const id = `route:${makeId({ file, name })}`;
    nodes.push({ id, kind: 'route', name, file, line, framework });
    edges.push({ kind: 'handled-by', from: id, to: makeId(handler) });
  }
  const byId = new Map(nodes.map((node) => [node.id, node]));
  return { nodes: [...byId.values()], edges: edges.filter(({ from, to }) => byId.has(from) && byId.has(to)) };
}

function makeNode(declared: Declaration): GraphNode {
  const { kind, name, file, span } = declared;
  const node = { id: makeId(declared), kind, name, file, line: span.line, endLine: span.endLine };
  if (!isSymbol(declared)) return node;
  const { parameters, returns, fields, bases, annotations } = declared;
  return { ...node, parameters, returns, fields, bases, annotations };
}

/** `typed` is a name, `file#name`, or a name after its module's, such as `shop.cart.total`. */
export function findNode({ nodes }: GraphExport, typed: string): GraphNode {
  const wanted = typed.replace(/^\.\//, '').replace(/(\.\w+)::?/, '$1#');
  const symbols = nodes.filter(({ kind }) => kind !== 'file' && kind !== 'test');
  const exact = symbols.filter(
    ({ id, name }) => id === wanted || id.endsWith(`/${wanted}`) || name === typed,
  );
  const [start, ...others] =
    exact.length > 0 ? exact : symbols.filter((node) => `.${dottedName(node)}`.endsWith(`.${typed}`));
  if (!start)
    throw new GhostError(
      'no-such-symbol',
      `There is no symbol "${typed}".\nGive a name such as Cart.total, or src/cart.ts#total.`,
    );
  if (others.length > 0) {
    const ids = [start, ...others].slice(0, 10).map(({ id }) => id);
    throw new GhostError(
      'no-such-symbol',
      `${others.length + 1} symbols are called "${typed}".\nGive one of: ${ids.join(', ')}.`,
    );
  }
  return start;
}

function dottedName({ file, name }: GraphNode): string {
  return `${file.replace(/(\/(__init__|index))?\.\w+$/, '').replaceAll('/', '.')}.${name}`;
}

/** The symbol, and the symbols, routes and tests that lead to it. */
export function selectAffected({ nodes, edges }: GraphExport, start: GraphNode): GraphExport {
  const uses = edges.filter(({ kind }) => kind === 'calls' || kind === 'references' || kind === 'handled-by');
  const users = new SetMap<string, string>();
  for (const { from, to } of uses) users.add(to, from);
  const members = edges
    .filter(({ kind, from }) => kind === 'has-method' && from === start.id)
    .map(({ to }) => to);
  const kept = new Set([start.id, ...members, ...reachable([start.id, ...members], (id) => users.get(id))]);
  return {
    nodes: nodes.filter(({ id }) => kept.has(id)),
    edges: edges.filter(
      ({ kind, from, to }) => kept.has(from) && kept.has(to) && kind !== 'imports' && kind !== 'defines',
    ),
  };
}

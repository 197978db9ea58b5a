// Instruments Python: walks the functions of the given symbols.
import type { Node } from 'web-tree-sitter';
import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { CoverageOnly, Instrumented, Probes } from '../../../contracts/probes.js';
import { DynamicProber } from '../../common/probes/dynamic-prober.js';
import { instrumentText, type Splicer } from '../../common/probes/prober.js';
import { SymbolFinder } from '../../common/probes/symbol-finder.js';
import { grammar } from '../grammar.js';
import {
  findHead,
  probeBlock,
  probeCondition,
  probeShortCircuit,
  runFirst,
  runFirstInModule,
} from './branches.js';
import { isLeftAlone, mutate } from './mutants.js';
import { listParts, toRange } from './nodes.js';
import { enter, leave, loadRuntime, spelling } from './spelling.js';

interface Walk {
  splicer: Splicer;
  finder: SymbolFinder;
}

/** The function that a node is in. */
interface Scope {
  prober: DynamicProber;
  inString: boolean;
}

/** Python allows 200 nested parentheses, and one level of an expression can cost us five. */
const maxExpressionDepth = 24;
const compiledDecorator = /\b(?:n?jit|(?:gu)?vectorize|cfunc)\b/;

export const probes: Probes = { instrument, enter, leave };

function instrument(
  _path: string,
  source: string,
  symbols: CodeSymbol[],
  coverage?: CoverageOnly,
): Instrumented {
  const finder = new SymbolFinder(symbols);
  const found = grammar.withTree(source, (root) =>
    instrumentText(
      source,
      (splicer) => {
        if (symbols.length > 0) runFirstInModule(root, loadRuntime(), splicer);
        for (const statement of listParts(root)) search(statement, root, { splicer, finder });
      },
      coverage,
    ),
  );
  return { ...found, text: declareUtf8(found.text) };
}

/** Outside functions, code runs on import, when no mutant is on and no test is there to see a branch. */
function search(node: Node, parent: Node, walk: Walk): void {
  if (!walk.finder.overlap(toRange(node)) || node.type === 'decorator') return;
  const symbol = isFunction(node) ? walk.finder.at(node.startIndex) : undefined;
  if (!symbol) for (const part of listParts(node)) search(part, node, walk);
  else if (symbol.kind !== 'class' || node.type === 'lambda') open(node, parent, undefined, walk, 0);
}

function open(node: Node, parent: Node, outer: Scope | undefined, walk: Walk, depth: number): void {
  const { splicer, finder } = walk;
  const symbol = finder.at(node.startIndex);
  const body = node.childForFieldName('body');
  // Where the grammar lacks some new syntax, its tree is no guide for editing.
  if (!symbol || !body || node.hasError || isCompiled(parent)) return;
  const isEntry = symbol.kind !== 'class' && outer?.prober.symbol !== symbol.name;
  const prober = new DynamicProber(splicer, symbol.name, spelling);
  const probe = prober.probeEntry(isEntry, findHead(node, body));
  if (node.type === 'lambda') splicer.wrap(toRange(body), `${probe} and (`, ')');
  else runFirst(body, probe, splicer);
  visit(body, node, { prober, inString: outer?.inString ?? false }, walk, depth);
}

function visit(node: Node, parent: Node, outer: Scope, walk: Walk, depth: number): void {
  if (depth > maxExpressionDepth || isLeftAlone(node, parent)) return;
  const scope = node.type === 'interpolation' ? { ...outer, inString: true } : outer;
  // The grammar binds the star of `*a + b` to `a` alone, so such a node is no expression.
  if (walk.splicer.text[node.startIndex] !== '*') {
    probeCondition(node, parent, scope.prober);
    probeBlock(node, scope.prober);
    mutate(node, parent, scope.prober, scope.inString);
    probeShortCircuit(node, scope.prober);
  }
  if (isFunction(node)) open(node, parent, scope, walk, depth + 1);
  else
    for (const part of listParts(node)) visit(part, node, scope, walk, node.type === 'block' ? 0 : depth + 1);
}

function isFunction(node: Node): boolean {
  return node.type === 'function_definition' || node.type === 'lambda';
}

/** numba and its like compile the function's own code, and know nothing of the probes. */
function isCompiled(parent: Node): boolean {
  if (parent.type !== 'decorated_definition') return false;
  return listParts(parent).some((part) => part.type === 'decorator' && compiledDecorator.test(part.text));
}

/** The text is written back as UTF-8, whatever the file was. */
export function declareUtf8(text: string): string {
  const lines = text.split('\n');
  const declare = (line: string) =>
    /^\s*#/.test(line) ? line.replace(/(coding[:=][ \t]*)[-\w.]+/, '$1utf-8') : line;
  return [...lines.slice(0, 2).map(declare), ...lines.slice(2)].join('\n');
}

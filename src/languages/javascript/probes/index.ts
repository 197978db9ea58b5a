// Instruments JavaScript and TypeScript: walks the functions of the given symbols.
import { ts } from 'ts-morph';
import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { CoverageOnly, Instrumented, Probes } from '../../../contracts/probes.js';
import { DynamicProber } from '../../common/probes/dynamic-prober.js';
import { instrumentText, type Splicer } from '../../common/probes/prober.js';
import { SymbolFinder } from '../../common/probes/symbol-finder.js';
import { parseSource, parses } from '../syntax.js';
import { isSimpleStatement, toRange } from '../tree.js';
import { probeBlock, probeCondition, probeShortCircuit, runFirst } from './branches.js';
import { isLeftAlone, mutate } from './mutants.js';
import { enter, leave, runtimeDeclarations, spelling } from './spelling.js';
import { keepInferredType, keepInitializerType, keepReturnType, withoutTypeCheck } from './types.js';

interface Walk {
  splicer: Splicer;
  finder: SymbolFinder;
  typed: boolean;
}

/** The function that a node is in. */
interface Scope {
  prober: DynamicProber;
  /** A copy that never runs gives its inferred types. */
  typedByCopy: boolean;
}

/** Keeps a chain of a thousand `+` from overflowing our stack, or the parser's once it is nested calls. */
const maxDepth = 200;

export const probes: Probes = { instrument, enter, leave };

function instrument(
  path: string,
  text: string,
  symbols: CodeSymbol[],
  coverage?: CoverageOnly,
): Instrumented {
  const source = parseSource(path, text);
  if (symbols.length === 0 || !parses(source)) return { text, branches: [], comparisons: [], mutants: [] };
  const finder = new SymbolFinder(symbols);
  const typed = /\.[cm]?tsx?$/i.test(path);
  const found = instrumentText(
    text,
    (splicer) => visit(source, undefined, { splicer, finder, typed }, 0),
    coverage,
  );
  const probed = found.text + runtimeDeclarations();
  return { ...found, text: typed ? withoutTypeCheck(path, probed, source, symbols) : probed };
}

function visit(node: ts.Node, outer: Scope | undefined, walk: Walk, depth: number): void {
  if (depth > maxDepth || (!outer && !walk.finder.overlap({ start: node.pos, end: node.end }))) return;
  if (outer) endStatement(node, walk.splicer);
  if (outer) probeCondition(node, outer.prober);
  if (isLeftAlone(node)) return;
  let scope = outer;
  if (isFunction(node) || ts.isPropertyDeclaration(node)) {
    const symbol = walk.finder.at(node.getStart());
    if (symbol?.kind === 'class' && isMethod(node)) return;
    if (symbol) scope = open(node, symbol, outer, walk);
  } else if (scope) {
    if (scope.typedByCopy) keepInferredType(node, walk.splicer);
    probeBlock(node, scope.prober);
    mutate(node, scope.prober);
    probeShortCircuit(node, scope.prober);
  }
  ts.forEachChild(node, (child) => visit(child, scope, walk, depth + 1));
}

function open(
  node: ts.FunctionLikeDeclaration | ts.PropertyDeclaration,
  symbol: CodeSymbol,
  outer: Scope | undefined,
  { splicer, typed }: Walk,
): Scope | undefined {
  const prober = new DynamicProber(splicer, symbol.name, spelling);
  if (ts.isPropertyDeclaration(node)) {
    const runsOnImport = ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Static;
    if (symbol.kind !== 'class' || runsOnImport) return outer;
    endStatement(node, splicer);
    if (typed) keepInitializerType(node, splicer);
    return { prober, typedByCopy: false };
  }
  const outermost = outer?.prober.symbol !== symbol.name;
  const head = { start: node.getStart(), end: node.body?.getStart() ?? node.end };
  const probe = prober.probeEntry(outermost && symbol.kind !== 'class', head);
  const typedByCopy = typed && outermost && keepReturnType(node, splicer);
  if (typed && outermost) for (const parameter of node.parameters) keepInitializerType(parameter, splicer);
  runFirst(node, probe, splicer);
  return { prober, typedByCopy };
}

/** Probes put parentheses at either end of a statement, where a missing semicolon would make them a call. */
function endStatement(node: ts.Node, splicer: Splicer): void {
  const needsEnd = isSimpleStatement(node) || ts.isPropertyDeclaration(node);
  if (needsEnd && splicer.text[node.end - 1] !== ';') splicer.wrap(toRange(node), '', ';');
}

function isFunction(node: ts.Node): node is ts.FunctionLikeDeclaration {
  return ts.isFunctionLike(node) && 'body' in node && node.body !== undefined;
}

function isMethod(node: ts.FunctionLikeDeclaration | ts.PropertyDeclaration): boolean {
  if (ts.isPropertyDeclaration(node)) return false;
  return ts.isClassLike(node.parent) || ts.isPropertyDeclaration(node.parent);
}

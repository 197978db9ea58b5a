import { ts } from 'ts-morph';
import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { CoverageOnly, Instrumented } from '../../../contracts/probes.js';
import { Owners } from '../../common/probes/owners.js';
import { instrumentWith, type Splicer } from '../../common/probes/splicer.js';
import { parseSource, syntaxErrors } from '../syntax.js';
import { probeBlock, probeCondition, probeEntry, probeShortCircuit } from './branches.js';
import { isLeftAlone } from './left-alone.js';
import { mutate } from './mutants.js';
import { withoutTypeCheck } from './no-check.js';
import { runtimeDeclarations } from './runtime-access.js';
import { rangeOf, type Scope } from './scope.js';
import { keepInferredType, keepInitializerType, keepReturnType } from './types.js';

interface Walk {
  splicer: Splicer;
  owners: Owners;
  typed: boolean;
}

/** Keeps a chain of a thousand `+` from overflowing our stack, or the parser's once it is nested calls. */
const maxDepth = 200;

export function instrument(
  path: string,
  text: string,
  symbols: CodeSymbol[],
  coverage?: CoverageOnly,
): Instrumented {
  const source = parseSource(path, text);
  if (symbols.length === 0 || syntaxErrors(source).length > 0)
    return { text, branches: [], comparisons: [], mutants: [] };
  const owners = new Owners(symbols);
  const typed = /\.[cm]?tsx?$/i.test(path);
  const found = instrumentWith(
    text,
    (splicer) => visit(source, undefined, { splicer, owners, typed }, 0),
    coverage,
  );
  const probed = found.text + runtimeDeclarations();
  return { ...found, text: typed ? withoutTypeCheck(path, probed, source, symbols) : probed };
}

function visit(node: ts.Node, outer: Scope | undefined, walk: Walk, depth: number): void {
  if (depth > maxDepth || (!outer && !walk.owners.overlap({ start: node.pos, end: node.end }))) return;
  if (outer) endStatement(node, outer);
  if (outer) probeCondition(node, outer);
  if (isLeftAlone(node)) return;
  let scope = outer;
  if (isFunction(node) || ts.isPropertyDeclaration(node)) {
    const symbol = walk.owners.at(node.getStart());
    if (symbol?.kind === 'class' && isMethod(node)) return;
    if (symbol) scope = open(node, symbol, outer, walk);
  } else if (scope) {
    keepInferredType(node, scope);
    probeBlock(node, scope);
    mutate(node, scope);
    probeShortCircuit(node, scope);
  }
  ts.forEachChild(node, (child) => visit(child, scope, walk, depth + 1));
}

function open(
  node: ts.FunctionLikeDeclaration | ts.PropertyDeclaration,
  symbol: CodeSymbol,
  outer: Scope | undefined,
  { splicer, typed }: Walk,
): Scope | undefined {
  const outermost = outer?.symbol !== symbol.name;
  if (ts.isPropertyDeclaration(node)) {
    const onImport = ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Static;
    if (symbol.kind !== 'class' || onImport) return outer;
    const scope = { splicer, symbol: symbol.name, entry: 0, typedByCopy: false };
    endStatement(node, scope);
    if (typed) keepInitializerType(node, splicer);
    return scope;
  }
  const head = { start: node.getStart(), end: node.body?.getStart() ?? node.end };
  const entry = splicer.branch(symbol.name, outermost && symbol.kind !== 'class' ? 'entry' : 'block', head);
  const typedByCopy = typed && outermost && keepReturnType(node, splicer);
  if (typed && outermost) for (const parameter of node.parameters) keepInitializerType(parameter, splicer);
  const scope = { splicer, symbol: symbol.name, entry, typedByCopy };
  probeEntry(node, scope);
  return scope;
}

/** Probes put parentheses at either end of a statement, where a missing semicolon would make them a call. */
function endStatement(node: ts.Node, { splicer }: Scope): void {
  const needsEnd =
    ts.isExpressionStatement(node) ||
    ts.isVariableStatement(node) ||
    ts.isReturnStatement(node) ||
    ts.isThrowStatement(node) ||
    ts.isPropertyDeclaration(node);
  if (needsEnd && splicer.text[node.end - 1] !== ';') splicer.wrap(rangeOf(node), '', ';');
}

function isFunction(node: ts.Node): node is ts.FunctionLikeDeclaration {
  return ts.isFunctionLike(node) && 'body' in node && node.body !== undefined;
}

function isMethod(node: ts.FunctionLikeDeclaration | ts.PropertyDeclaration): boolean {
  if (ts.isPropertyDeclaration(node)) return false;
  return ts.isClassLike(node.parent) || ts.isPropertyDeclaration(node.parent);
}

// Rewrites Python for the live comparison. The calls go to runners/python/live/_ghost_live/runtime.py.
import type { Node } from 'web-tree-sitter';
import type { CallSite, LivePlan, LiveSyntax } from '../../../contracts/live.js';
import { CallSites, findWatched, needsArguments } from '../../common/live.js';
import { Splicer } from '../../common/probes/prober.js';
import { grammar } from '../grammar.js';
import { runFirstInModule } from '../probes/branches.js';
import { declareUtf8 } from '../probes/index.js';
import { isField, isString, listParts, toRange, unwrap } from '../probes/nodes.js';
import { loadBuiltIn } from '../probes/spelling.js';
import { type FoundFunction, findFunctions } from './functions.js';

interface Walk {
  path: string;
  plan: LivePlan;
  splicer: Splicer;
  sites: CallSites;
  /** By the id of the node. */
  functions: Map<number, FoundFunction>;
}

/** The function that a node is in. */
interface Scope {
  isWatched: boolean;
  isTraced: boolean;
  /** What has been added to the indent of its lines. */
  addedIndent: string;
}

const runtime = '__ghost_live__';
const call = '__ghost_call__';
/** A further local variable would show in these. */
const readsLocals = /\b(locals|vars)\(\)/;

export const live: LiveSyntax = {
  listFunctions: (_path, text) =>
    grammar.withTree(text, (root) =>
      findFunctions(root, text).map(({ node: _node, receiver: _receiver, ...plain }) => plain),
    ),

  instrument: (path, text, plan) =>
    grammar.withTree(text, (root) => {
      const splicer = new Splicer(text, new Map());
      const sites = new CallSites(path, plan);
      const functions = new Map(findFunctions(root, text).map((found) => [found.node.id, found]));
      runFirstInModule(root, loadBuiltIn(runtime, 'runners/python/live/load_live.py'), splicer);
      visit(
        root,
        { isWatched: false, isTraced: false, addedIndent: '' },
        { path, plan, splicer, sites, functions },
      );
      return { text: declareUtf8(splicer.toString()), sites: sites.all };
    }),
};

function visit(node: Node, scope: Scope, walk: Walk): void {
  if (node.type === 'decorator' || node.type === 'type' || isString(node)) return;
  if (node.type === 'function_definition') {
    const found = walk.functions.get(node.id);
    const body = node.childForFieldName('body');
    if (found && body) visit(body, openFunction(found, body, scope, walk), walk);
    return;
  }
  if (scope.isWatched) watchResult(node, walk.splicer);
  if (scope.isTraced && node.type === 'call') traceCall(node, walk);
  const inner = node.type === 'lambda' ? { ...scope, isWatched: false } : scope;
  for (const part of listParts(node)) visit(part, inner, walk);
}

/** A watched function's statements, but for its docstring, move into a `with`. */
function openFunction(found: FoundFunction, body: Node, outer: Scope, { path, plan, splicer }: Walk): Scope {
  const scope = { ...outer, isWatched: false, isTraced: outer.isTraced || plan.traced.has(found.name) };
  const watched = findWatched(plan, path, found.name);
  const first = listParts(body).find((statement, at) => at > 0 || !isString(unwrap(statement)));
  if (!watched || !first || readsLocals.test(body.text)) return scope;
  const { text } = splicer;
  const indent = text.slice(text.lastIndexOf('\n', first.startIndex) + 1, first.startIndex);
  if (!/^[ \t]+$/.test(indent)) return scope;

  const step = indent.charAt(0);
  const addedIndent = outer.addedIndent + step;
  const holders = [
    ...(found.receiver ? [`("this", ${found.receiver})`] : []),
    ...found.parameters.map((name, at) => `("${at}", ${name})`),
  ];
  const outside = watched.writes.map((name) => `("${name}", lambda: ${name})`);
  const entry = `${runtime}.enter(${watched.id}, [${holders}], [${outside}])`;
  splicer.insert(first.startIndex, `with ${entry} as ${call}:\n${addedIndent}${indent}`);
  const strings = body.descendantsOfType('string').map(toRange);
  for (let at = text.indexOf('\n', first.startIndex); at >= 0; at = text.indexOf('\n', at + 1)) {
    if (at + 1 >= body.endIndex) break;
    if (!strings.some(({ start, end }) => start <= at && at < end)) splicer.insert(at + 1, step);
  }
  return { ...scope, isWatched: true, addedIndent };
}

function watchResult(node: Node, splicer: Splicer): void {
  if (node.type !== 'return_statement' && node.type !== 'yield') return;
  const [value] = listParts(node);
  if (!value) return;
  const yielding = node.children.some(({ type }) => type === 'from') ? 'delegated' : 'yielded';
  splicer.wrap(toRange(value), `${call}.${node.type === 'yield' ? yielding : 'returned'}((`, '))');
}

function traceCall(node: Node, { splicer, sites }: Walk): void {
  const callee = node.childForFieldName('function');
  // The grammar may bind a star or an `await` to the callee, which is then no expression.
  if (!callee || /^(\*|await\b)/.test(callee.text)) return;
  const name = callee.type === 'identifier' ? callee.text : callee.childForFieldName('attribute')?.text;
  if (!name || name === 'super') return;
  const site = sites.add({ offset: node.startIndex, callee: callee.text, name, ...readUse(node) });
  if (site)
    splicer.wrap(toRange(callee), `${runtime}.ask(${site.id}, ${Number(needsArguments(site))}, `, ')');
}

function readUse(node: Node, isAwaited = false): Pick<CallSite, 'use' | 'isAwaited'> {
  const parent = node.parent as Node;
  if (parent.type === 'await') return readUse(parent, true);
  if (parent.type === 'parenthesized_expression') return readUse(parent, isAwaited);
  if (parent.type === 'expression_statement' || parent.type === 'block')
    return { use: 'discarded', isAwaited };
  if (parent.type === 'return_statement' || parent.type === 'lambda') return { use: 'returned', isAwaited };
  const next = parent.parent;
  const isChained = parent.type === 'attribute' && next?.type === 'call' && isField(parent, next, 'function');
  if (isChained && ['discarded', 'chained'].includes(readUse(next).use)) return { use: 'chained', isAwaited };
  return { use: 'used', isAwaited };
}

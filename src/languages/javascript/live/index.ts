// Rewrites JavaScript and TypeScript for the live comparison. The calls go to runners/node/live/runtime.cjs.
import { ts } from 'ts-morph';
import type { CallSite, LivePlan, LiveSyntax } from '../../../contracts/live.js';
import { isComponent } from '../../../project/file-kinds.js';
import { shipped } from '../../../project/shipped.js';
import { CallSites, findWatched, needsArguments } from '../../common/live.js';
import { Splicer } from '../../common/probes/prober.js';
import { readChain, readMember, unwrap, unwrapOnce } from '../analysis/expressions.js';
import { firstFreePlace } from '../probes/branches.js';
import { keepInferredType, keepReturnType, withoutTypeCheck } from '../probes/types.js';
import { parseSource, readLayout } from '../syntax.js';
import { descendants, isBinary, toRange } from '../tree.js';
import { type FoundFunction, findFunctions, isFunction, listParameters } from './functions.js';

interface Walk {
  path: string;
  plan: LivePlan;
  splicer: Splicer;
  sites: CallSites;
  functions: Map<ts.Node, FoundFunction>;
  isTyped: boolean;
}

/** The function that a node is in. */
interface Scope {
  isWatched: boolean;
  isTraced: boolean;
  /** A copy that never runs gives the outermost function's inferred type. */
  isTypedByCopy: boolean;
}

const runtime = '__ghostLive()';
const call = '__ghostCall';
const { AmpersandAmpersandToken, BarBarToken, QuestionQuestionToken, SuperKeyword, ThisKeyword } =
  ts.SyntaxKind;

/** The language's own functions, and those that a compiler must find as they are written, such as Svelte's `$state`. */
const leftAlone =
  /^(Object|Array|Math|JSON|Number|String|Boolean|BigInt|Symbol|Promise|Reflect|Date|RegExp|\w*Error|parse(Int|Float)|is(NaN|Finite)|(en|de)codeURI\w*|(set|clear)(Timeout|Interval|Immediate)|structuredClone|require|eval|import|(React\.)?use(Layout)?Effect|\$(state|derived|effect|props|inspect))\b/;

export const live: LiveSyntax = {
  listFunctions: (path, text) =>
    findFunctions(parseSource(path, text)).map(({ node: _node, body: _body, ...plain }) => plain),

  instrument(path, text, plan) {
    const source = parseSource(path, text);
    const walk: Walk = {
      path,
      plan,
      splicer: new Splicer(text, new Map()),
      sites: new CallSites(path, plan),
      functions: new Map(findFunctions(source).map((found) => [found.node, found])),
      isTyped: /\.[cm]?tsx?$/i.test(path),
    };
    // A component's other script would not see the declaration of the runtime.
    const from = isComponent(path) ? (readLayout(path, text).scripts.at(-1)?.start ?? 0) : 0;
    for (const statement of source.statements) if (statement.end > from) visit(statement, undefined, walk);
    walk.splicer.insert(source.text.length, declareRuntime(plan.classes));
    const written = walk.splicer.toString();
    return {
      text: walk.isTyped ? withoutTypeCheck(path, written, source, []) : written,
      sites: walk.sites.all,
    };
  },
};

/** As a string, the code is out of reach of the file's own names and transforms. Under jest `process` is a copy. */
function declareRuntime(classes: string[]): string {
  const path = JSON.stringify(shipped('runners/node/live/runtime.cjs'));
  const modules = "process.getBuiltinModule('vm').runInThisContext('process').getBuiltinModule('module')";
  const code = `return ${modules}.createRequire(${path})(${path}).open(${JSON.stringify(classes)});`;
  const load = `(() => {}).constructor(${JSON.stringify(code)})()`;
  return `\n;function __ghostLive() { return __ghostLive.runtime || (__ghostLive.runtime = ${load}); } ${runtime};\n`;
}

function visit(node: ts.Node, scope: Scope | undefined, walk: Walk): void {
  if (ts.isDecorator(node)) return;
  if (isFunction(node)) {
    const inner = openFunction(node, scope, walk);
    if (inner) visit(node.body, inner, walk);
    return;
  }
  if (scope?.isTypedByCopy) keepInferredType(node, walk.splicer);
  if (scope?.isWatched) watchResult(node, walk.splicer);
  if (scope?.isTraced && ts.isCallExpression(node)) traceCall(node, walk);
  ts.forEachChild(node, (child) => visit(child, scope, walk));
}

/** Nothing for an outermost function that stays as it is. */
function openFunction(
  node: ts.FunctionLikeDeclaration,
  outer: Scope | undefined,
  walk: Walk,
): Scope | undefined {
  const { path, plan, splicer } = walk;
  const found = walk.functions.get(node);
  const watched = found && canWrap(found) ? findWatched(plan, path, found.name) : undefined;
  const isTraced = outer?.isTraced || plan.traced.has(found?.name ?? '');
  const holdsTraced = [...plan.traced].some((name) => name.startsWith(`${found?.name}.`));
  if (!outer && !watched && !isTraced && !holdsTraced) return undefined;

  const keepType = () => outer?.isTypedByCopy ?? (walk.isTyped && keepReturnType(node, splicer));
  if (!found || !watched) return { isWatched: false, isTraced, isTypedByCopy: keepType() };
  const { body } = found;
  const opening = `const ${call} = ${writeEntry(found, watched.id, watched.writes)}; try {`;
  const closing = `} catch (error) { ${call}.raised(error); throw error; } finally { ${call}.leave(); }`;
  if (!ts.isBlock(body)) splicer.wrap(toRange(body), `{ ${opening} return `, `; ${closing} }`);
  const isTypedByCopy = keepType();
  if (ts.isBlock(body)) {
    splicer.insert(firstFreePlace(body), `;${opening}`);
    splicer.insert(body.end - 1, closing);
  } else splicer.wrap(toRange(body), `${call}.returned((`, '))');
  return { isWatched: true, isTraced, isTypedByCopy };
}

/** `this` cannot be named before `super()`, which must not move into a `try`. */
function canWrap({ node, body }: FoundFunction): boolean {
  if (!ts.isConstructorDeclaration(node) || !ts.isBlock(body)) return true;
  const free = firstFreePlace(body);
  return !descendants(body).some(
    (inner) => ts.isCallExpression(inner) && inner.expression.kind === SuperKeyword && inner.end > free,
  );
}

function writeEntry({ node, place }: FoundFunction, id: number, writes: string[]): string {
  const isMember = ts.isClassLike(node.parent) || ts.isPropertyDeclaration(node.parent);
  const hasReceiver =
    isMember || (place === 'outermost' && descendants(node).some(({ kind }) => kind === ThisKeyword));
  const given = listParameters(node).map(({ name }) => writeBound(name));
  const outside = writes.map((name) => `['${name}', () => ${name}]`);
  const isGenerator = node.asteriskToken !== undefined;
  return `${runtime}.enter(${id}, ${hasReceiver ? 'this' : 'void 0'}, [${given}], [${outside}], ${isGenerator})`;
}

/** A destructured argument is put together again from its parts. */
function writeBound(name: ts.BindingName): string {
  if (ts.isIdentifier(name)) return name.text;
  if (ts.isArrayBindingPattern(name))
    return `[${name.elements.map((one) => (ts.isBindingElement(one) ? writeBound(one.name) : 'void 0'))}]`;
  const fields = name.elements.map(
    (one) => `${JSON.stringify((one.propertyName ?? one.name).getText())}: ${writeBound(one.name)}`,
  );
  return `{${fields}}`;
}

function watchResult(node: ts.Node, splicer: Splicer): void {
  if (ts.isReturnStatement(node) && node.expression) {
    splicer.wrap(toRange(node.expression), `${call}.returned((`, '))');
  } else if (ts.isYieldExpression(node) && node.expression) {
    splicer.wrap(toRange(node.expression), `${call}.${node.asteriskToken ? 'delegated' : 'yielded'}((`, '))');
  }
}

/** The callee stays where it is, so `this`, private names and optional chains mean what they did. */
function traceCall(node: ts.CallExpression, { splicer, sites }: Walk): void {
  const callee = unwrap(node.expression);
  const name = ts.isIdentifier(callee) ? callee.text : readMember(callee)?.name;
  if (!name || leftAlone.test(callee.getText())) return;
  const site = sites.add({ offset: node.getStart(), callee: callee.getText(), name, ...readUse(node) });
  if (!site) return;

  const endsChain = !ts.isOptionalChain(node) || !ts.isOptionalChain(node.parent);
  if (endsChain) splicer.wrap(toRange(node), `${runtime}.answer(${site.id}, `, ')');
  const { root, members } = readChain(callee);
  const isPlain = ts.isIdentifier(root) || root.kind === ThisKeyword;
  const lookUp = isPlain
    ? `${root.getText()}, ${JSON.stringify(members)}`
    : `void 0, ${JSON.stringify([name])}`;
  const opening = `...${runtime}.ask(${site.id}, ${needsArguments(site)}, ${lookUp}, [`;
  const between = { start: node.arguments.pos, end: node.end - 1 };
  if (node.arguments.length === 0) splicer.insert(between.start, `${opening}])`);
  else splicer.wrap(between, opening, '])');
}

function readUse(node: ts.Node, isAwaited = false): Pick<CallSite, 'use' | 'isAwaited'> {
  const { parent } = node;
  if (ts.isAwaitExpression(parent)) return readUse(parent, true);
  if (unwrapOnce(parent) || passesOn(parent, node)) return readUse(parent, isAwaited);
  if (ts.isExpressionStatement(parent) || ts.isVoidExpression(parent)) return { use: 'discarded', isAwaited };
  if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) return { use: 'returned', isAwaited };
  const next = parent.parent;
  if (ts.isPropertyAccessExpression(parent) && ts.isCallExpression(next) && next.expression === parent) {
    if (/^(then|catch|finally)$/.test(parent.name.text)) return { use: 'returned', isAwaited };
    if (['discarded', 'chained'].includes(readUse(next).use)) return { use: 'chained', isAwaited };
  }
  return { use: 'used', isAwaited };
}

/** As `ready && send()` does with what `send()` gives. */
function passesOn(parent: ts.Node, node: ts.Node): boolean {
  if (ts.isConditionalExpression(parent)) return parent.condition !== node;
  return (
    isBinary(parent, AmpersandAmpersandToken, BarBarToken, QuestionQuestionToken) && parent.right === node
  );
}

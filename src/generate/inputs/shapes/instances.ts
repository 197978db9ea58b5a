// The ways to get an instance of one of the project's classes: its constructor, a factory or a subclass.
import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { Shape } from '../../../contracts/values.js';
import type { CodeGraph } from '../../../graph/graph.js';
import * as shapes from '../../../languages/common/values/shapes.js';
import type { InputContext } from '../context.js';
import { changesState, findGravestEffect } from '../effects.js';
import {
  type DeclarationStack,
  importDeclaration,
  listMethods,
  listSubclasses,
  listSymbols,
} from './scope.js';
import { readSlots } from './slots.js';

const mostMethods = 4;

/** Only a whole argument is worth a choice of ways, and methods that prepare it. A part of one gets the first way. */
export function readInstanceShape(
  context: InputContext,
  owner: CodeSymbol,
  stack: DeclarationStack = [],
): Shape {
  const { graph } = context.target.index;
  const subclass = stack.length > 0 && isAbstract(graph, owner) && findConcreteSubclass(graph, owner, stack);
  if (subclass) return readInstanceShape(context, subclass, [...stack.slice(0, -1), subclass]);
  const constructed = readConstructor(context, owner, stack);
  const isArgument = stack.length <= 1;
  if (!isArgument && constructed.kind === 'instance') return constructed;

  const ways = [constructed];
  for (const factory of findFactories(context, owner, 'sure').slice(0, isArgument ? 2 : 1)) {
    const maker = !stack.includes(factory) && importDeclaration(context, factory);
    if (!maker) continue;
    const slots = readSlots(context, factory, [...stack, factory]);
    ways.push({ kind: 'instance', maker: { ...maker, factory: factory.async ? 'async' : 'plain' }, slots });
  }
  if (!isArgument) return shapes.union(ways);
  const methods = listMethods(graph, owner)
    .filter((one) => one.access && one.role === 'instance' && !one.async && /^[a-z]/i.test(one.ownName))
    .filter((one) => changesState(context, one) && !findGravestEffect(context, one))
    .slice(0, mostMethods)
    .map((one) => ({ name: one.ownName, slots: readSlots(context, one, [...stack, owner, one]) }));
  return shapes.union(
    ways.map((way) => (way.kind === 'instance' && methods.length > 0 ? { ...way, methods } : way)),
  );
}

function isAbstract(graph: CodeGraph, owner: CodeSymbol): boolean {
  return [owner, ...listMethods(graph, owner)].some(({ abstract }) => abstract);
}

/** The one that takes the fewest arguments. */
function findConcreteSubclass(
  graph: CodeGraph,
  owner: CodeSymbol,
  stack: DeclarationStack,
): CodeSymbol | undefined {
  return listSubclasses(graph, owner)
    .filter((one) => one.access && !stack.includes(one) && !isAbstract(graph, one))
    .sort((one, other) => one.parameters.length - other.parameters.length)[0];
}

function readConstructor(context: InputContext, owner: CodeSymbol, stack: DeclarationStack): Shape {
  const { graph } = context.target.index;
  const maker = importDeclaration(context, owner);
  const isHidden = listMethods(graph, owner).some(
    ({ role, signature }) => role === 'constructor' && /^(private|protected) /.test(signature),
  );
  if (!maker || isHidden || owner.abstract) return shapes.opaque(owner.name);
  return { kind: 'instance', maker, slots: readSlots(context, findConstructorClass(graph, owner), stack) };
}

/** The class itself, or the base class from which it inherits its constructor. */
function findConstructorClass(graph: CodeGraph, owner: CodeSymbol, seen: CodeSymbol[] = []): CodeSymbol {
  if (owner.parameters.length > 0 || listMethods(graph, owner).some(({ role }) => role === 'constructor'))
    return owner;
  for (const name of owner.bases ?? []) {
    const base = graph.lookup(owner.file, name);
    if (base?.kind === 'class' && base !== owner && !seen.includes(base))
      return findConstructorClass(graph, base, [...seen, owner]);
  }
  return owner;
}

/** `Cart(` or `return new Cart(`: whether it is returned, and the name. */
const callOfName = /(return )?(?:new )?(?<![\w$.])([\w$]{1,80})\(/g;

/** The functions and static methods beside a class that return an instance, or `likely` do since they make one. Shortest first. */
export function findFactories(
  context: InputContext,
  owner: CodeSymbol,
  how: 'sure' | 'likely',
): CodeSymbol[] {
  const { index } = context.target;
  const text = index.text(owner.file) ?? '';
  function isFactory({ returns, role, parent, body }: CodeSymbol): boolean {
    const names = [owner.ownName];
    if (role === 'static' && parent === owner.name) names.push('Self', 'this', 'cls');
    if (returns) return names.includes(returns.replace(/^Promise<|["'>]/g, '').replace(/[<[].*/, ''));
    const calls = [...text.slice(body.start, body.end).matchAll(callOfName)];
    return calls.some(([, returned, name = '']) => names.includes(name) && (returned || how === 'likely'));
  }
  return listSymbols(index.graph, owner.file)
    .filter(({ access, stub, kind, role }) => access && !stub && (kind === 'function' || role === 'static'))
    .filter((one) => isFactory(one) && !findGravestEffect(context, one))
    .sort((one, other) => one.body.end - one.body.start - (other.body.end - other.body.start));
}

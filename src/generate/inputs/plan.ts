// Works out how a symbol can be called: its slots, and for a method how to build, prepare and view a receiver.
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { Slot } from '../../contracts/values.js';
import * as shapes from '../../languages/common/values/shapes.js';
import type { InputContext } from './context.js';
import { changesState, findGravestEffect, usesFiles } from './effects.js';
import { findFake, withFakes } from './fakes/collaborators.js';
import type { Callable, CallPlan } from './input.js';
import { ordinary, ordinaryRow } from './ordinary.js';
import { adaptPlan } from './shapes/adapt.js';
import { findFactories, readInstanceShape } from './shapes/instances.js';
import { requirePaths } from './shapes/paths.js';
import { findOwner, importDeclaration, listMethods, listSubclasses, openTypeScope } from './shapes/scope.js';
import { readSlots } from './shapes/slots.js';

const mostPreparers = 6;
const mostBuilders = 5;

export function planCalls(context: InputContext, asked: CodeSymbol): { plan: CallPlan } | { reason: string } {
  const planned = planAsDeclared(context, asked);
  if ('reason' in planned) return planned;
  const plan = adaptPlan(context, asked, planned.plan);
  const { subject, builders } = plan;
  const called = [subject, ...builders.slice(0, 1)];
  if (!called.some(({ symbol }) => usesFiles(context, symbol))) return { plan };
  const withPaths = (callable: Callable) => ({
    ...callable,
    slots: requirePaths(context, callable.symbol, callable.slots),
  });
  return { plan: { ...plan, subject: withPaths(subject), builders: builders.map(withPaths) } };
}

function planAsDeclared(context: InputContext, asked: CodeSymbol): { plan: CallPlan } | { reason: string } {
  const { graph } = context.target.index;
  const owner = findOwner(graph, asked);
  const symbol = asked.role === 'constructor' && owner ? owner : asked;
  if (!symbol.access) return { reason: 'it is not exported, so it is tested through its callers' };
  const reference = context.target.syntax.reach({ symbol, placement: context.target.placement });
  const constructs =
    symbol.kind === 'class' || listMethods(graph, symbol).some(({ role }) => role === 'instance');
  const declared = constructs
    ? planConstructor(context, symbol)
    : { symbol, slots: readSlots(context, symbol) };
  if (!declared) return { reason: `no ${symbol.name} can be built` };
  const isOnInstance = owner && symbol.role && symbol.role !== 'static';
  const { subject, ways } = withFakes(context, declared, isOnInstance ? listBuilders(context, owner) : []);
  if (constructs && subject.slots.some(findFake))
    return { reason: 'it is tested through its methods, with fakes' };
  const obstacle = findObstacle(subject);
  if (obstacle) return { reason: obstacle };
  if (!symbol.role || symbol.role === 'static')
    return { plan: { subject, reach: reference, builders: [], preparers: [], viewers: [] } };

  const builders = ways.filter((way) => !findObstacle(way)).slice(0, mostBuilders);
  if (!owner || builders.length === 0) {
    const why = ways[0] ? `: ${findObstacle(ways[0])}` : '';
    return { reason: `no ${symbol.parent} can be built${why}` };
  }
  const methods = listMethods(graph, owner).filter(
    (method) =>
      method.access && !method.stub && isCalledByPeople(method) && !findGravestEffect(context, method),
  );
  const preparers = methods
    .filter(
      (method) => method.role === 'instance' && changesState(context, method) && sharesState(method, symbol),
    )
    .map((method) => ({ symbol: method, slots: readSlots(context, method) }))
    .filter(({ slots }) => ordinaryRow(slots))
    .slice(0, mostPreparers);
  const viewers = methods.filter(
    (method) =>
      method !== symbol &&
      (method.role === 'getter' ||
        (method.role === 'instance' && method.parameters.length === 0 && !changesState(context, method))),
  );
  return { plan: { subject, reach: reference, owner, builders, preparers, viewers } };
}

/** Of the methods with an underscore, those that a test writes as `box[key] = 1`, `len(box)` and `list(box)`. */
function isCalledByPeople({ ownName }: CodeSymbol): boolean {
  return !ownName.startsWith('_') || ['__setitem__', '__len__', '__iter__'].includes(ownName);
}

/** Its constructor, its factories, and the constructors of its subclasses, which is all that an abstract class has. */
function listBuilders(context: InputContext, owner: CodeSymbol): Callable[] {
  const subclasses = listSubclasses(context.target.index.graph, owner);
  const [own, ...inherited] = [owner, ...subclasses.slice(0, 2)].map((one) => planConstructor(context, one));
  const made = findFactories(context, owner, 'likely')
    .slice(0, 3)
    .map((symbol) => ({ symbol, slots: readSlots(context, symbol, [owner, symbol]) }));
  return [own, ...made, ...inherited]
    .filter((way) => way !== undefined)
    .map(({ symbol, slots }) => ({
      symbol,
      slots: slots.map(keepUsualForm),
      reach: importDeclaration(context, symbol),
    }));
}

function planConstructor(context: InputContext, owner: CodeSymbol): Callable | undefined {
  // Read as a type, a class has its inherited fields, and an enum shows as one.
  const scope = openTypeScope(context, owner);
  const shape = scope.find(owner.name)
    ? context.values.readType(owner.name, scope)
    : readInstanceShape(context, owner, [owner]);
  const [first] = shapes.listOptions(shape);
  if (first?.kind !== 'instance' || first.maker.factory) return undefined;
  return { symbol: { ...owner, kind: 'class' }, slots: first.slots };
}

/** The other forms that a constructor accepts are for its own tests, not for those of every method. */
function keepUsualForm(slot: Slot): Slot {
  if (slot.shape.kind !== 'union') return slot;
  const usual = slot.shape.options.filter(({ kind }, at) => at === 0 || kind === 'choice');
  return { ...slot, shape: shapes.union(usual) };
}

function findObstacle({ slots }: Callable): string | undefined {
  const slot = slots.find(({ shape, name, optional }) => !optional && !ordinary(shape, name, 0));
  if (!slot) return undefined;
  const type = slot.shape.kind === 'opaque' ? ` (${slot.shape.name})` : '';
  return `no value can be built for its parameter ${slot.name}${type}`;
}

/** Whether the two touch a common field, or go through other methods, which may. */
function sharesState(one: CodeSymbol, other: CodeSymbol): boolean {
  const members = ({ uses }: CodeSymbol) =>
    uses.filter(({ path }) => path[0] === 'this' || path[0] === 'self');
  const indirect = [one, other].flatMap(members).some(({ path, call }) => call && path.length === 2);
  const fields = new Set(members(one).map(({ path }) => path[1]));
  return indirect || fields.size === 0 || members(other).some(({ path }) => fields.has(path[1]));
}

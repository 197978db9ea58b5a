import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { Shape } from '../../../contracts/values.js';
import { unionOf } from '../../../languages/common/values/shapes.js';
import type { Context } from '../context.js';
import { changesState, effectOf } from '../effects.js';
import { factoriesOf } from '../shapes/factories.js';
import { instancesOf } from '../shapes/instances.js';
import { reach as reachOf } from '../shapes/reach.js';
import { membersOf, scopeOf, subclassesOf } from '../shapes/scope.js';
import { slotsOf } from '../shapes/slots.js';

import type { Callable, Plan } from './input.js';
import { ordinary, ordinaryRow } from './ordinary.js';

export type Planned = { plan: Plan } | { reason: string };

const mostPreparers = 6;
const mostBuilders = 5;

export function planCalls(context: Context, asked: CodeSymbol): Planned {
  const { graph } = context.target.index;
  const owner = asked.parent ? graph.symbol({ file: asked.file, name: asked.parent }) : undefined;
  const symbol = asked.role === 'constructor' && owner ? owner : asked;
  if (!symbol.access) return { reason: 'it is not exported, so it is tested through its callers' };
  const reach = context.target.syntax.reach({ symbol, placement: context.target.placement });
  const constructs =
    symbol.kind === 'class' || membersOf(context, symbol).some(({ role }) => role === 'instance');
  const subject = constructs ? builderOf(context, symbol) : { symbol, slots: slotsOf(context, symbol) };
  if (!subject) return { reason: `no ${symbol.name} can be built` };
  const obstacle = obstacleIn(subject);
  if (obstacle) return { reason: obstacle };
  if (!symbol.role || symbol.role === 'static')
    return { plan: { subject, reach, builders: [], preparers: [], viewers: [] } };

  const ways = owner ? waysToGet(context, owner) : [];
  const builders = ways.filter((way) => !obstacleIn(way)).slice(0, mostBuilders);
  if (!owner || builders.length === 0)
    return { reason: `no ${symbol.parent} can be built${ways[0] ? `: ${obstacleIn(ways[0])}` : ''}` };
  const methods = membersOf(context, owner).filter(
    (method) =>
      method.access && !method.stub && !method.ownName.startsWith('_') && !effectOf(context, method),
  );
  const preparers = methods
    .filter(
      (method) => method.role === 'instance' && changesState(context, method) && sharesState(method, symbol),
    )
    .map((method) => ({ symbol: method, slots: slotsOf(context, method) }))
    .filter(({ slots }) => ordinaryRow(slots))
    .slice(0, mostPreparers);
  const viewers = methods.filter(
    (method) =>
      method !== symbol &&
      (method.role === 'getter' ||
        (method.role === 'instance' && method.parameters.length === 0 && !changesState(context, method))),
  );
  return { plan: { subject, reach, owner, builders, preparers, viewers } };
}

/** Its constructor, its factories, and the constructors of its subclasses, which is all that an abstract class has. */
function waysToGet(context: Context, owner: CodeSymbol): Callable[] {
  const subclasses = subclassesOf(context, owner);
  const [own, ...inherited] = [owner, ...subclasses.slice(0, 2)].map((one) => builderOf(context, one));
  const made = factoriesOf(context, owner, 'likely')
    .slice(0, 3)
    .map((symbol) => ({ symbol, slots: slotsOf(context, symbol, [owner, symbol]) }));
  return [own, ...made, ...inherited].flatMap((way) =>
    way ? [{ ...inUsualForm(way), reach: reachOf(context, way.symbol) }] : [],
  );
}

function builderOf(context: Context, owner: CodeSymbol): Callable | undefined {
  // Read as a type, a class has its inherited fields, and an enum shows as one.
  const scope = scopeOf(context, owner);
  const shape = scope.find(owner.name)
    ? context.values.readType(owner.name, scope)
    : instancesOf(context, owner, [owner]);
  const [first = shape] = shape.kind === 'union' ? shape.options : [];
  return first.kind === 'instance' && !first.maker.factory
    ? { symbol: { ...owner, kind: 'class' }, slots: first.slots }
    : undefined;
}

/** The other forms that a constructor accepts are for its own tests, not for those of every method. */
function inUsualForm({ symbol, slots }: Callable): Callable {
  const usual = (shape: Shape) =>
    shape.kind === 'union'
      ? unionOf(shape.options.filter(({ kind }, at) => at === 0 || kind === 'choice'))
      : shape;
  return { symbol, slots: slots.map((slot) => ({ ...slot, shape: usual(slot.shape) })) };
}

function obstacleIn({ slots }: Callable): string | undefined {
  const slot = slots.find(({ shape, name, optional }) => !optional && !ordinary(shape, name, 0));
  return slot && `no value can be built for its parameter ${slot.name}${describe(slot.shape)}`;
}

function describe(shape: Shape): string {
  return shape.kind === 'opaque' ? ` (${shape.name})` : '';
}

/** Whether the two touch a common field, or go through other methods, which may. */
function sharesState(one: CodeSymbol, other: CodeSymbol): boolean {
  const members = ({ uses }: CodeSymbol) =>
    uses.filter(({ path }) => path[0] === 'this' || path[0] === 'self');
  const indirect = [one, other].flatMap(members).some(({ path, call }) => call && path.length === 2);
  const fields = new Set(members(one).map(({ path }) => path[1]));
  return indirect || fields.size === 0 || members(other).some(({ path }) => fields.has(path[1]));
}

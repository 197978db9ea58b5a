import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { Shape, Slot } from '../../../contracts/values.js';
import { opaque, unionOf } from '../../../languages/common/values/shapes.js';
import type { Context } from '../context.js';
import { changesState, effectOf } from '../effects.js';
import { cluesOf } from './evidence.js';
import { factoriesOf } from './factories.js';
import { links } from './infer.js';
import { reach } from './reach.js';
import { membersOf, subclassesOf, type Trail } from './scope.js';
import { slotsOf } from './slots.js';

const mostMethods = 4;

/** As its constructor and its factories make them. Only a whole argument is worth the choice, and preparing. */
export function instancesOf(context: Context, owner: CodeSymbol, trail: Trail = []): Shape {
  const standIn = trail.length > 0 && isAbstract(context, owner) && standInFor(context, owner, trail);
  if (standIn) return instancesOf(context, standIn, [...trail.slice(0, -1), standIn]);
  const constructed = constructedOf(context, owner, trail);
  const isArgument = trail.length <= 1;
  if (!isArgument && constructed.kind === 'instance') return constructed;
  const made = factoriesOf(context, owner, 'sure')
    .slice(0, isArgument ? 2 : 1)
    .flatMap((factory): Shape[] => {
      const maker = trail.includes(factory) ? undefined : reach(context, factory);
      const slots = () => slotsOf(context, factory, [...trail, factory]);
      return maker
        ? [
            {
              kind: 'instance',
              maker: { ...maker, factory: factory.async ? 'async' : 'plain' },
              slots: slots(),
            },
          ]
        : [];
    });
  const methods = (isArgument ? membersOf(context, owner) : [])
    .filter((one) => one.access && one.role === 'instance' && !one.async && /^[a-z]/i.test(one.ownName))
    .filter((one) => changesState(context, one) && !effectOf(context, one))
    .slice(0, mostMethods)
    .map((one) => ({ name: one.ownName, slots: slotsOf(context, one, [...trail, owner, one]) }));
  if (isArgument) methods.unshift(...linksOf(context, owner, constructed));
  return unionOf(
    [constructed, ...made].map((shape) =>
      shape.kind === 'instance' && methods.length > 0 ? { ...shape, methods } : shape,
    ),
  );
}

function isAbstract(context: Context, owner: CodeSymbol): boolean {
  return [owner, ...membersOf(context, owner)].some(({ abstract }) => abstract);
}

/** The subclass that takes the fewest arguments. */
function standInFor(context: Context, owner: CodeSymbol, trail: Trail): CodeSymbol | undefined {
  return subclassesOf(context, owner)
    .filter((one) => one.access && !trail.includes(one) && !isAbstract(context, one))
    .sort((one, other) => one.parameters.length - other.parameters.length)[0];
}

/** A node whose constructor leaves its links empty gets them by assignment, two deep. */
function linksOf(
  context: Context,
  owner: CodeSymbol,
  node: Shape,
  depth = 2,
): { name: string; slots: Slot[] }[] {
  const builder = membersOf(context, owner).find(({ role }) => role === 'constructor');
  if (!builder || node.kind !== 'instance' || depth === 0) return [];
  const fields = cluesOf(context, builder).flatMap(({ kind, at: [root, field = ''] }) =>
    kind === 'changed' && root === 'this' && links.test(field) ? [field] : [],
  );
  const shape = { ...node, methods: linksOf(context, owner, node, depth - 1) };
  return [...new Set(fields)]
    .filter((field) => !node.slots.some(({ name }) => name === field))
    .map((field) => ({
      name: `${field} =`,
      slots: [{ name: field, kind: 'positional', optional: false, shape }],
    }));
}

function constructedOf(context: Context, owner: CodeSymbol, trail: Trail): Shape {
  const maker = reach(context, owner);
  const hidden = membersOf(context, owner).some(
    ({ role, signature }) => role === 'constructor' && /^(private|protected) /.test(signature),
  );
  if (!maker || hidden || owner.abstract) return opaque(owner.name);
  return { kind: 'instance', maker, slots: slotsOf(context, constructing(context, owner), trail) };
}

/** The class itself, or the base class from which it inherits its constructor. */
function constructing(context: Context, owner: CodeSymbol, seen: CodeSymbol[] = []): CodeSymbol {
  if (owner.parameters.length > 0 || membersOf(context, owner).some(({ role }) => role === 'constructor'))
    return owner;
  for (const name of owner.bases ?? []) {
    const base = context.target.index.graph.lookup(owner.file, name);
    if (base?.kind === 'class' && base !== owner && !seen.includes(base))
      return constructing(context, base, [...seen, owner]);
  }
  return owner;
}

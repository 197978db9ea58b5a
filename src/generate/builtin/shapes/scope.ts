import { type CodeSymbol, type Declaration, type Definition, isSymbol } from '../../../graph/model.js';
import { opaque, unionOf } from '../../../languages/contract/shapes.js';
import type { Reference, Scope, Shape, Slot } from '../../../languages/contract/values.js';
import type { Context } from '../context.js';
import { changesState, effectOf } from '../reached.js';
import { cluesOf } from './evidence.js';
import { factoriesOf } from './factories.js';
import { links } from './infer.js';
import { slotsOf } from './slots.js';

/** The declarations that are being read, outermost first. */
export type Trail = Declaration[];

const deepest = 4;
const mostMethods = 4;

export function scopeOf(context: Context, node: Declaration, trail: Trail = []): Scope {
  const { graph } = context.target.index;
  const owner =
    isSymbol(node) && node.parent ? graph.symbol({ file: node.file, name: node.parent }) : undefined;
  return {
    signatures: [owner, node].flatMap((one) => (one && isSymbol(one) ? [one.signature] : [])),
    qualify: (name) => qualify(context, node.file, name),
    find(name) {
      const found = graph.lookup(node.file, name);
      // A type may hold itself once, so that a tree can have children.
      if (!found || trail.length >= deepest || trail.filter((one) => one === found).length > 1)
        return undefined;
      const deeper = [...trail, found];
      return {
        node: found,
        text: context.target.index.text(found.file)?.slice(found.span.start, found.span.end) ?? '',
        scope: scopeOf(context, found, deeper),
        reach: () => reach(context, found),
        instances: () => (isSymbol(found) ? instancesOf(context, found, deeper) : opaque(name)),
      };
    },
  };
}

export function qualify(context: Context, file: string, name: string): string {
  const [first, ...members] = name.split('.');
  for (const { specifier, bindings } of context.target.index.graph.file(file)?.imports ?? []) {
    const binding = bindings.find(({ local }) => local === first);
    if (!binding) continue;
    const whole = !binding.name || binding.name === 'default';
    // `import os.path` binds `os`.
    if (whole && specifier.startsWith(`${first}.`)) return name;
    return [specifier, ...(whole ? [] : [binding.name]), ...members].join('.');
  }
  return name;
}

/** As its constructor and its factories make them. Only a whole argument is worth the choice, and preparing. */
export function instancesOf(context: Context, owner: CodeSymbol, trail: Trail = []): Shape {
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
  if (!maker || hidden || /\babstract class /.test(owner.signature)) return opaque(owner.name);
  return { kind: 'instance', maker, slots: slotsOf(context, constructing(context, owner), trail) };
}

export function membersOf(context: Context, owner: CodeSymbol): CodeSymbol[] {
  const symbols = context.target.index.graph.file(owner.file)?.symbols ?? [];
  return symbols.filter(({ parent, kind }) => parent === owner.name && kind === 'method');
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

export function reach(
  { target, values }: Pick<Context, 'target' | 'values'>,
  node: Declaration,
): Reference | undefined {
  const { placement, source, syntax } = target;
  const module =
    node.file === source.path ? placement.module : values.moduleOf(node.file, source.path, placement);
  if (!node.access || module === undefined) return undefined;
  return syntax.reach({
    symbol: isSymbol(node) ? node : asClass(node),
    placement: { ...placement, module },
  });
}

/** An enum is imported as a class is. */
function asClass(node: Definition): CodeSymbol {
  const blank = { ownName: node.name, signature: '', docs: '', shapeHash: '', docsHash: '', parameters: [] };
  return { ...node, ...blank, kind: 'class', body: node.span, async: false, generator: false, stub: false };
}

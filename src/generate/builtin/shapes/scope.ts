import { type CodeSymbol, type Declaration, type Definition, isSymbol } from '../../../graph/model.js';
import { opaque } from '../../../languages/contract/shapes.js';
import type { Reference, Scope, Shape } from '../../../languages/contract/values.js';
import type { Context } from '../context.js';
import { slotsOf } from './slots.js';

/** The declarations that are being read, outermost first. */
export type Trail = Declaration[];

const deepest = 4;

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

export function instancesOf(context: Context, owner: CodeSymbol, trail: Trail = []): Shape {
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

function reach({ target, values }: Context, node: Declaration): Reference | undefined {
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

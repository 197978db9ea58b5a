import { type CodeSymbol, type Declaration, isSymbol } from '../../../contracts/code-model.js';
import type { Scope } from '../../../contracts/values.js';
import { opaque } from '../../../languages/common/values/shapes.js';
import type { Context } from '../context.js';
import { reach } from './reach.js';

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
        instances: () => (isSymbol(found) ? context.instancesOf(context, found, deeper) : opaque(name)),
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

/** Those in the same file. */
export function subclassesOf(context: Context, owner: CodeSymbol): CodeSymbol[] {
  const symbols = context.target.index.graph.file(owner.file)?.symbols ?? [];
  return symbols.filter(({ bases }) => bases?.includes(owner.name));
}

export function membersOf(context: Context, owner: CodeSymbol): CodeSymbol[] {
  const symbols = context.target.index.graph.file(owner.file)?.symbols ?? [];
  return symbols.filter(({ parent, kind }) => parent === owner.name && kind === 'method');
}

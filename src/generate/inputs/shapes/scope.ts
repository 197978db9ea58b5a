// Finds the declarations that the names in a type or a body stand for.
import {
  type CodeSymbol,
  type Declaration,
  type Definition,
  isSymbol,
} from '../../../contracts/code-model.js';
import type { Reference, TypeScope } from '../../../contracts/values.js';
import type { CodeGraph } from '../../../graph/graph.js';
import { qualify } from '../../../graph/qualify.js';
import * as shapes from '../../../languages/common/values/shapes.js';
import type { InputContext } from '../context.js';

/** The declarations that are being read, outermost first. It ends the reading of types that hold each other. */
export type DeclarationStack = Declaration[];

const deepest = 4;

export function openTypeScope(
  context: InputContext,
  node: Declaration,
  stack: DeclarationStack = [],
): TypeScope {
  const { index } = context.target;
  const around = isSymbol(node) ? [findOwner(index.graph, node), node] : [];
  return {
    signatures: around.flatMap((symbol) => symbol?.signature ?? []),
    qualify: (name) => qualify(index.graph, node.file, name),
    find(name) {
      const found = index.graph.lookup(node.file, name);
      // A type may hold itself once, so that a tree can have children.
      if (!found || stack.length >= deepest || stack.filter((one) => one === found).length > 1)
        return undefined;
      const deeper = [...stack, found];
      return {
        node: found,
        text: index.text(found.file)?.slice(found.span.start, found.span.end) ?? '',
        scope: openTypeScope(context, found, deeper),
        reach: () => importDeclaration(context, found),
        instances: () =>
          isSymbol(found) ? context.readInstanceShape(context, found, deeper) : shapes.opaque(name),
      };
    },
  };
}

export function findOwner(graph: CodeGraph, { file, parent }: CodeSymbol): CodeSymbol | undefined {
  return parent ? graph.symbol({ file, name: parent }) : undefined;
}

export const listSymbols = (graph: CodeGraph, file: string): CodeSymbol[] => graph.file(file)?.symbols ?? [];

/** Those in the same file. */
export function listSubclasses(graph: CodeGraph, owner: CodeSymbol): CodeSymbol[] {
  return listSymbols(graph, owner.file).filter(({ bases }) => bases?.includes(owner.name));
}

export function listMethods(graph: CodeGraph, owner: CodeSymbol): CodeSymbol[] {
  return listSymbols(graph, owner.file).filter(
    ({ parent, kind }) => parent === owner.name && kind === 'method',
  );
}

/** Nothing if a test cannot import it. */
export function importDeclaration(
  { target, values }: Pick<InputContext, 'target' | 'values'>,
  node: Declaration,
): Reference | undefined {
  const { placement, source, syntax } = target;
  const module =
    node.file === source.path ? placement.module : values.writeModule(node.file, source.path, placement);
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

// How a test imports and names a declaration.
import {
  type CodeSymbol,
  type Declaration,
  type Definition,
  isSymbol,
} from '../../../contracts/code-model.js';
import type { Reference } from '../../../contracts/values.js';
import type { Context } from '../context.js';

/** Nothing if a test cannot import it. */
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

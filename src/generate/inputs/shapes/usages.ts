// What a body's uses of a value show of its shape.
import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { AccessPath, Usage } from '../../../contracts/values.js';
import type { InputContext, UsageTree } from '../context.js';
import { listMethods, openTypeScope } from './scope.js';

const longestPath = 4;
const deepestCall = 2;
const mostAliases = 3;

export const emptyUsageTree = (): UsageTree => ({ usages: [], parts: new Map() });

/** By parameter name. A class's come from its constructor, and from what its methods do with the fields. */
export function readUsageTrees(context: InputContext, symbol: CodeSymbol): Map<string, UsageTree> {
  const known = context.readings.usageTrees.get(symbol);
  if (known) return known;
  const root = emptyUsageTree();
  for (const usage of readParameterUsages(context, symbol, 0)) {
    let node = root;
    for (const step of usage.at) {
      const part = node.parts.get(step) ?? emptyUsageTree();
      node.parts.set(step, part);
      node = part;
    }
    node.usages.push(usage);
  }
  context.readings.usageTrees.set(symbol, root.parts);
  return root.parts;
}

function readParameterUsages(context: InputContext, symbol: CodeSymbol, depth: number): Usage[] {
  const parameters = new Set<string | undefined>(symbol.parameters.map(({ name }) => name));
  const usages = readUsagesWithFields(context, symbol);
  const aliases = usages.filter((usage) => usage.kind === 'alias').filter(({ at }) => !parameters.has(at[0]));

  /** The paths from a parameter that this one may stand for. */
  function resolve(path: AccessPath, hops: number): AccessPath[] {
    if (parameters.has(path[0])) return path.length <= longestPath ? [path] : [];
    if (hops >= mostAliases) return [];
    return aliases
      .filter(({ at }) => at.every((step, index) => path[index] === step))
      .slice(0, mostAliases)
      .flatMap(({ at, of }) => resolve([...of, ...path.slice(at.length)], hops + 1));
  }

  const resolved = usages.flatMap((usage) =>
    resolve(usage.kind === 'alias' ? usage.of : usage.at, 0).map((at) => ({ ...usage, at })),
  );
  const distinct = [...new Map(resolved.map((usage) => [JSON.stringify(usage), usage])).values()];
  return distinct.flatMap((usage) => [usage, ...followCall(context, symbol, usage, depth)]);
}

/** What the callee knows of its parameter holds for the argument. */
function followCall(context: InputContext, caller: CodeSymbol, usage: Usage, depth: number): Usage[] {
  if (usage.kind !== 'passed' || depth >= deepestCall) return [];
  const { at, position } = usage;
  const [first, ...members] = usage.callee;
  const name = [first === 'this' ? (caller.parent ?? caller.name) : first, ...members].join('.');
  const callee = context.target.index.graph.lookup(caller.file, name);
  if (!callee || !('parameters' in callee) || callee === caller) return [];
  const parameter = callee.parameters.find((one, index) => one.name === position || index === position);
  if (!parameter || parameter.kind === 'rest') return [];
  const usages: Usage[] = [];
  if (parameter.type) {
    // With the stack almost full, only the top of the type is read.
    const shape = context.values.readType(
      parameter.type,
      openTypeScope(context, callee, [callee, callee, callee]),
    );
    if (shape.kind !== 'opaque') usages.push({ kind: 'is', at, shape, strength: 'used' });
  }
  for (const inner of readParameterUsages(context, callee, depth + 1)) {
    const [variable, ...fields] = inner.at;
    if (variable === parameter.name) usages.push({ ...inner, at: [...at, ...fields].slice(0, longestPath) });
  }
  return usages;
}

function readUsagesWithFields(context: InputContext, symbol: CodeSymbol): Usage[] {
  const methods = listMethods(context.target.index.graph, symbol);
  const builder = symbol.kind === 'class' && methods.find(({ role }) => role === 'constructor');
  const onFields = methods
    .flatMap((method) => resolveFieldAliases(readUsages(context, method)))
    .filter(({ at, kind }) => at[0] === 'this' && kind !== 'alias');
  return [...readUsages(context, builder || symbol), ...onFields];
}

/** After `const item = this.items[0]`, what holds for `item` holds for the field's elements. */
function resolveFieldAliases(usages: Usage[]): Usage[] {
  const fields = new Map<string | undefined, AccessPath>();
  for (const usage of usages)
    if (usage.kind === 'alias' && usage.of[0] === 'this' && usage.at.length === 1)
      fields.set(usage.at[0], usage.of);
  return usages.map((usage) => {
    const field = fields.get(usage.at[0]);
    return field ? { ...usage, at: [...field, ...usage.at.slice(1)] } : usage;
  });
}

/** Those in the symbol's own body. */
export function readUsages(context: InputContext, symbol: CodeSymbol): Usage[] {
  const known = context.readings.usages.get(symbol);
  if (known) return known;
  // A type check can name a class whose constructor leads back here.
  context.readings.usages.set(symbol, []);
  const text = context.target.index.text(symbol.file) ?? '';
  const usages = context.values.readUsages(symbol, text, openTypeScope(context, symbol));
  context.readings.usages.set(symbol, usages);
  return usages;
}

import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { Clue, Path } from '../../../contracts/values.js';
import type { Context } from '../context.js';
import { membersOf, scopeOf } from './scope.js';

/** The clues about one value, and about its fields and elements. */
export interface Evidence {
  clues: Clue[];
  parts: Map<string, Evidence>;
}

const longestPath = 4;
const deepestCall = 2;

/** By parameter name. A class's comes from its constructor, and from what its methods do with the fields. */
export function evidenceOf(context: Context, symbol: CodeSymbol): Map<string, Evidence> {
  const known = context.readings.evidence.get(symbol);
  if (known) return known;
  const root: Evidence = { clues: [], parts: new Map() };
  for (const clue of parameterClues(context, symbol, 0)) {
    let node = root;
    for (const step of clue.at) {
      const part = node.parts.get(step) ?? { clues: [], parts: new Map() };
      node.parts.set(step, part);
      node = part;
    }
    node.clues.push(clue);
  }
  context.readings.evidence.set(symbol, root.parts);
  return root.parts;
}

function parameterClues(context: Context, symbol: CodeSymbol, depth: number): Clue[] {
  const parameters = new Set(symbol.parameters.map(({ name }) => name));
  const clues = bodyClues(context, symbol);
  const aliases = clues
    .filter((clue) => clue.kind === 'alias')
    .filter(({ at }) => !parameters.has(at[0] ?? ''));
  const resolve = (path: Path, hops: number): Path[] => {
    if (parameters.has(path[0] ?? '')) return path.length <= longestPath ? [path] : [];
    const matching =
      hops < 3 ? aliases.filter(({ at }) => at.every((step, index) => path[index] === step)) : [];
    return matching.slice(0, 3).flatMap(({ at, of }) => resolve([...of, ...path.slice(at.length)], hops + 1));
  };
  const direct = clues.flatMap((clue) => {
    if (clue.kind === 'alias') return resolve(clue.of, 0).map((at): Clue => ({ ...clue, at }));
    return resolve(clue.at, 0).map((at) => ({ ...clue, at }));
  });
  const distinct = [...new Map(direct.map((clue) => [JSON.stringify(clue), clue])).values()];
  return distinct.flatMap((clue) =>
    clue.kind === 'passed' ? [clue, ...throughCall(context, symbol, clue, depth)] : [clue],
  );
}

/** What the callee knows of its parameter holds for the argument. */
function throughCall(
  context: Context,
  caller: CodeSymbol,
  clue: Clue & { kind: 'passed' },
  depth: number,
): Clue[] {
  const [first, ...members] = clue.callee;
  const name = [first === 'this' ? (caller.parent ?? caller.name) : first, ...members].join('.');
  const callee = context.target.index.graph.lookup(caller.file, name);
  if (!callee || !('parameters' in callee) || callee === caller || depth >= deepestCall) return [];
  const { position } = clue;
  const parameter = callee.parameters.find((one, index) => one.name === position || index === position);
  if (!parameter || parameter.kind === 'rest') return [];
  const shape = parameter.type
    ? context.values.readType(parameter.type, scopeOf(context, callee, [callee, callee, callee]))
    : undefined;
  const declared: Clue[] =
    shape && shape.kind !== 'opaque' ? [{ kind: 'is', at: clue.at, shape, evidence: 'used' }] : [];
  const inner = parameterClues(context, callee, depth + 1).filter(({ at }) => at[0] === parameter.name);
  return [
    ...declared,
    ...inner.map((one) => ({ ...one, at: [...clue.at, ...one.at.slice(1)].slice(0, longestPath) })),
  ];
}

function bodyClues(context: Context, symbol: CodeSymbol): Clue[] {
  const members = membersOf(context, symbol);
  const builder = symbol.kind === 'class' ? members.find(({ role }) => role === 'constructor') : undefined;
  const onFields = members
    .flatMap((member) => throughLocals(cluesOf(context, member)))
    .filter(({ at, kind }) => at[0] === 'this' && kind !== 'alias');
  return [...cluesOf(context, builder ?? symbol), ...onFields];
}

/** After `const item = this.items[0]`, what holds for `item` holds for the field's elements. */
function throughLocals(clues: Clue[]): Clue[] {
  const locals = new Map(
    clues.flatMap((clue) =>
      clue.kind === 'alias' && clue.of[0] === 'this' && clue.at.length === 1
        ? [[clue.at[0], clue.of] as const]
        : [],
    ),
  );
  return clues.map((clue) => ({
    ...clue,
    at: [...(locals.get(clue.at[0]) ?? clue.at.slice(0, 1)), ...clue.at.slice(1)],
  }));
}

export function cluesOf(context: Context, symbol: CodeSymbol): Clue[] {
  const known = context.readings.clues.get(symbol);
  if (known) return known;
  // A type check can name a class whose constructor leads back here.
  context.readings.clues.set(symbol, []);
  const text = context.target.index.text(symbol.file) ?? '';
  const clues = context.values.readClues(symbol, text, scopeOf(context, symbol));
  context.readings.clues.set(symbol, clues);
  return clues;
}

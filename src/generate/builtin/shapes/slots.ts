import type { CodeSymbol, Parameter } from '../../../graph/model.js';
import { listOf, opaque, unknown } from '../../../languages/contract/shapes.js';
import type { Shape, Slot, Value } from '../../../languages/contract/values.js';
import type { Context } from '../context.js';

import { evidenceOf } from './evidence.js';
import { infer } from './infer.js';
import { combine, refine, shapeOfValue } from './merge.js';
import { scopeOf, type Trail } from './scope.js';

/** The declared type comes first. What it leaves open comes from written calls, the default, the body and the name. */
export function slotsOf(context: Context, symbol: CodeSymbol, trail: Trail = []): Slot[] {
  const scope = scopeOf(context, symbol, trail);
  const evidence = evidenceOf(context, symbol);
  const written = writtenArguments(context, symbol);
  return symbol.parameters.map((parameter, position) => {
    const { name, kind, type } = parameter;
    const optional = parameter.optional || kind === 'rest' || kind === 'keyword-rest';
    if (kind === 'keyword-rest') return { name, kind, optional, shape: opaque(name) };
    const fallback =
      parameter.default === undefined ? undefined : context.values.readValue(parameter.default);
    const shown = [...written.map((values) => values[position]), fallback].filter(
      (value) => value !== undefined,
    );
    const seen = combine(shown.filter((value) => value.kind !== 'nothing').map(shapeOfValue));
    const inferred = infer(evidence.get(name), name, { context, symbol, trail });
    const declared = type ? context.values.readType(type, scope) : unknown;
    const shape = refine(asSpread(declared, parameter), refine(seen, inferred));
    return { name, kind, optional, shape };
  });
}

/** One row a call, in the order of the parameters. */
export function writtenArguments(context: Context, symbol: CodeSymbol): (Value | undefined)[][] {
  return context.written
    .filter(({ name }) => name === symbol.ownName)
    .map((call) => {
      const positional = call.arguments.filter(({ name }) => !name).map(({ value }) => value);
      return symbol.parameters.map(({ name, kind }, position): Value | undefined => {
        if (kind === 'rest')
          return {
            kind: 'list',
            form: 'list',
            items: positional.slice(position).flatMap((item) => item ?? []),
          };
        const named = call.arguments.find((argument) => argument.name === name);
        return named ? named.value : kind === 'positional' ? positional[position] : undefined;
      });
    });
}

/** Some languages declare the list of the remaining arguments, and others each of them. */
function asSpread(shape: Shape, { kind }: Parameter): Shape {
  return kind === 'rest' && shape.kind !== 'list' && shape.kind !== 'tuple' ? listOf(shape) : shape;
}

// What a test passes where the code does not say: for a parameter that it ignores, or one that only a framework can fill.
import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { Slot } from '../../../contracts/values.js';
import * as shapes from '../../../languages/common/values/shapes.js';
import { buildSet } from '../../../languages/common/values/tables.js';
import type { InputContext } from '../context.js';
import { ordinary } from '../ordinary.js';

/** No caller passes a number for these. */
const frameworkObjects = buildSet('request req response session db conn connection cursor client app socket');

/** `box[key]` has no way to pass a further argument, so a default there is the method's own business. */
const operatorMethod = /^__(?!call__|round__|pow__)\w+__$/;

/** The docstring that opens a Python body. */
const docstring = /^[rR]?("""|''')[\s\S]*?\1/;

/** A slot that nothing describes, or that cannot be filled, as it is best filled. Any other stays as it is. */
export function settleUndescribed(context: InputContext, symbol: CodeSymbol, slot: Slot): Slot {
  const { name, shape, optional } = slot;
  if (optional)
    return operatorMethod.test(symbol.ownName) && slot.kind === 'positional'
      ? { ...slot, shape: shapes.opaque(name) }
      : slot;
  if (shape.kind === 'unknown') {
    // An earlier version may have used it, so the search still varies it.
    const options = [shapes.nothing, shapes.number, shapes.string];
    if (isUnused(context, symbol, name)) return { ...slot, unused: true, shape: { kind: 'union', options } };
    return frameworkObjects.has(name) ? { ...slot, shape: shapes.opaque('undeclared') } : slot;
  }
  if (shape.kind === 'string' && !shape.hints?.length && isUnused(context, symbol, name))
    return { ...slot, unused: true, shape: { ...shape, hints: [name] } };
  if (ordinary(shape, name, 0) || !isUnused(context, symbol, name)) return slot;
  return { ...slot, unused: true, shape: shapes.choice([context.values.standIn(context.placement)]) };
}

function isUnused({ target }: InputContext, symbol: CodeSymbol, name: string): boolean {
  const { kind, ownName, file, body, stub, parameters } = symbol;
  // A returned function is read in the body of the one around it, under made-up names.
  if (kind === 'class' || ownName === '' || stub || !/^\w+$/.test(name)) return false;
  const code = target.index.text(file)?.slice(body.start, body.end).replace(docstring, '') ?? '';
  const defaults = parameters.map((parameter) => parameter.default ?? '');
  return !new RegExp(`\\b(${name}|arguments|locals)\\b`).test([code, ...defaults].join('\n'));
}

// Fits the library's types to the code at hand: a date gets its neighbours, and a table its columns.
import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { Shape, Slot } from '../../../contracts/values.js';
import type { InputContext } from '../context.js';
import type { Callable, CallPlan } from '../input.js';
import { listReached } from '../reached.js';

const mostDeclarations = 12;

export function adaptPlan(context: InputContext, symbol: CodeSymbol, plan: CallPlan): CallPlan {
  const code = listReached(context, symbol)
    .slice(0, mostDeclarations)
    .map(({ file, span }) => context.target.index.text(file)?.slice(span.start, span.end) ?? '');
  const adapted = new Map(context.values.adaptShapes(code.join('\n')));
  if (adapted.size === 0) return plan;

  const adaptSlots = (slots: Slot[]): Slot[] => slots.map((slot) => ({ ...slot, shape: adapt(slot.shape) }));
  function adapt(shape: Shape): Shape {
    const replacement = adapted.get(shape);
    if (replacement) return replacement;
    switch (shape.kind) {
      case 'union':
        return { ...shape, options: shape.options.map(adapt) };
      case 'list':
        return { ...shape, item: adapt(shape.item) };
      case 'tuple':
        return { ...shape, items: shape.items.map(adapt) };
      case 'map':
        return { ...shape, value: adapt(shape.value) };
      case 'record':
      case 'instance':
        return { ...shape, slots: adaptSlots(shape.slots) };
      default:
        return shape;
    }
  }
  const adaptCallable = (callable: Callable) => ({ ...callable, slots: adaptSlots(callable.slots) });
  return { ...plan, subject: adaptCallable(plan.subject), builders: plan.builders.map(adaptCallable) };
}

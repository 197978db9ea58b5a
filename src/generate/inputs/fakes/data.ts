// The shape of plain data that a fake answers with, where no type declares it.
import type { CodeSymbol } from '../../../contracts/code-model.js';
import type { Shape, Slot } from '../../../contracts/values.js';
import { splitWords } from '../../../graph/words.js';
import * as shapes from '../../../languages/common/values/shapes.js';
import type { InputContext, UsageTree } from '../context.js';
import { inferShape } from '../shapes/infer.js';
import { type CallTree, isCalled } from './trace.js';

/** For an answer that the code only hands on. */
export const someRecord = shapes.record([shapes.field('id', shapes.integer)]);

/** `unknown` if the code shows nothing. A test for truth shows nothing, since it mostly asks whether something was found. */
export function inferData(context: InputContext, symbol: CodeSymbol, tree: CallTree, name: string): Shape {
  const shape = inferShape(withoutCalls(tree), name, { context, symbol, stack: [] });
  const known = shapes.listOptions(shape).filter(({ kind }) => kind !== 'opaque');
  return known.length > 0 ? shapes.union(known.map((option) => settleParts(option, name))) : shapes.unknown;
}

function withoutCalls({ usages, parts }: CallTree): UsageTree {
  const fields = [...parts].filter(([, part]) => !isCalled(part));
  return {
    usages: usages.filter(({ kind }) => kind !== 'method'),
    parts: new Map(fields.map(([step, part]) => [step, withoutCalls(part)])),
  };
}

/** Every field is there, and has one kind of value: to try others would test the fake and not the code. */
function settleParts(shape: Shape, name: string): Shape {
  if (shape.kind === 'list') return { ...shape, item: settleItem(shape.item, name) };
  if (shape.kind === 'map' && shape.value.kind === 'unknown') return someRecord;
  if (shape.kind !== 'record' && shape.kind !== 'instance') return shape;
  const settleSlot = (slot: Slot): Slot => ({
    ...slot,
    guessed: false,
    shape: settleField(slot.shape, slot.name),
  });
  return { ...shape, slots: shape.slots.map(settleSlot) };
}

function settleItem(shape: Shape, name: string): Shape {
  return shape.kind === 'unknown' ? someRecord : settleParts(shape, name);
}

export function settleField(shape: Shape, name: string): Shape {
  if (shape.kind !== 'unknown') return settleParts(shape, name);
  return splitWords(name).at(-1) === 'id' ? shapes.union([shapes.integer, shapes.string]) : shapes.string;
}

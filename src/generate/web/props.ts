// Makes up props for a component.

import type { CodeSymbol } from '../../contracts/code-model.js';
import type { Shape, Slot, Value } from '../../contracts/values.js';
import type { Props } from '../../contracts/web.js';
import type { InstrumentedSource } from '../../gate/instrumented-source.js';
import { string } from '../../languages/common/values/shapes.js';
import { ordinaryRow } from '../inputs/ordinary.js';
import { buildConstantPool } from '../inputs/pool.js';
import type { ValueRow } from '../inputs/rows.js';
import { readSlots } from '../inputs/shapes/slots.js';
import { openInputContext } from '../inputs/subject.js';
import { rowVariants } from '../inputs/variants.js';
import type { ProbeInput } from './replies.js';

const mostVariants = 30;

/** Ordinary props, then those that differ from them in one place. */
export async function proposeProps(target: InstrumentedSource, symbol: CodeSymbol): Promise<ProbeInput[]> {
  const context = await openInputContext(target, symbol, []);
  const slots = findFields(readSlots(context, symbol)[0]?.shape).map(asText);
  const plain = ordinaryRow(slots);
  if (!plain) return [];
  const toProps = (row: ValueRow) =>
    slots.flatMap(({ name }, at): Props => (row[at] ? [[name, row[at]]] : []));
  const variants = rowVariants(slots, plain, buildConstantPool(symbol.constants, [])).filter(needsNoImport);
  return [plain, ...variants.slice(0, mostVariants)].map((row) => {
    const at = row.findIndex((value, place) => value !== plain[place]);
    const value = row[at];
    const input = toProps(row);
    if (at < 0) return { input, words: '' };
    const name = slots[at]?.name;
    return { input, words: value ? `when ${name} is ${describeValue(value)}` : `without ${name}` };
  });
}

function findFields(shape: Shape | undefined): Slot[] {
  if (shape?.kind === 'union') return shape.options.map(findFields).find(({ length }) => length > 0) ?? [];
  return shape?.kind === 'record' ? shape.slots : [];
}

/** What a component shows and says nothing of, such as its children, is most often text. */
function asText(slot: Slot): Slot {
  return slot.shape.kind === 'unknown' || slot.shape.kind === 'opaque' ? { ...slot, shape: string } : slot;
}

const needsNoImport = (row: ValueRow): boolean => !/"imports":\[\{/.test(JSON.stringify(row));

function describeValue(value: Value): string {
  if (value.kind === 'list') return value.items.length === 0 ? 'empty' : `a list of ${value.items.length}`;
  return 'value' in value ? String(value.value).trim().slice(0, 24) || 'empty' : 'given';
}

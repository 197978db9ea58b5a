// Tells a difference in a float's last bits, or in the sign of a zero, from one that matters.
import type { Case } from '../contracts/cases.js';
import type { CallResult } from '../contracts/worker.js';

/** Such as `1.2e-15`. */
const nearlyZero = /-?\d[\d.]{0,20}e-(1[2-9]|[2-9]\d)\b/g;
/** `'a -0'` whole, or a `-0` outside quotes. */
const quotedOrMinusZero = /(['"`])(?:\\.|(?!\1)[^\\])*\1|-0(?![\w.])/g;

/** A worker writes a float with ten digits, so the same text means that only the last bits differ. */
export function isRounding({ expected }: Case, { observation }: CallResult): boolean {
  const now = observation?.expected;
  const plain = (text: string) => text.replace(nearlyZero, '0').replace(/(?<=\d)\.0\b/g, '');
  if (expected.kind === 'raises' || !now || now.kind === 'raises') return false;
  if (now.kind === 'close') return plain(dropZeroSigns(now.value)) === plain(dropZeroSigns(expected.value));
  return now.value !== expected.value && dropZeroSigns(now.value) === dropZeroSigns(expected.value);
}

/** Any rearranged product can turn 0 into -0, which `===` takes for the same. Quoted text stays as it is. */
function dropZeroSigns(value: string): string {
  return value.replace(quotedOrMinusZero, (found) => (found === '-0' ? '0' : found));
}

// Writes logged values briefly, for a finding.
import { type Fields, noise, type Snapshot } from '../../contracts/live.js';
import { shorten } from '../../project/wording.js';
import type { Mismatch } from './mismatch.js';
import { findDifferingLine } from './noise.js';

const maxItems = 4;
const maxTextLength = 60;
/** Of a long text, this much is shown ahead of the first difference. */
const lead = 20;

export function showValue(value: Snapshot | undefined, depth = 2): string {
  if (!value) return 'missing';
  if (value.kind === 'unknown') return value.type && value.type !== noise ? `<${value.type}>` : '…';
  if (value.kind === 'atom') return value.text;
  if (value.kind === 'text') return quote(shorten(value.text, maxTextLength));
  if (value.kind === 'element') return `<${value.type}>`;
  if (value.kind === 'list') {
    const items = value.items.slice(0, depth > 0 ? maxItems : 0).map((item) => showValue(item, depth - 1));
    const rest = value.length - items.length;
    return `[${[...items, ...(rest > 0 ? [items.length > 0 ? `… ${rest} more` : '…'] : [])].join(', ')}]`;
  }
  const fields = value.fields.slice(0, depth > 0 ? maxItems : 0);
  const parts = fields.map(([name, field]) => `${name}: ${showValue(field, depth - 1)}`);
  const inside = [...parts, ...(fields.length < value.fields.length ? ['…'] : [])].join(', ');
  if (value.kind === 'object' && value.type) return `${value.type}(${inside})`;
  return inside ? `{ ${inside} }` : '{}';
}

export function showError(error: Snapshot): string {
  if (error.kind !== 'object') return showValue(error);
  return `${error.type}(${error.fields.map(([, field]) => showValue(field, 0)).join(', ')})`;
}

/** Without the receiver. An object is only named. */
export function showArguments(given: Fields | undefined): string {
  const shown = given?.flatMap(([name, value]) => {
    if (name === 'this') return [];
    const text = showValue(value, value.kind === 'object' ? 0 : 1);
    return /^\d+$/.test(name) ? text : `${name}=${text}`;
  });
  return shown?.join(', ') ?? '…';
}

export function showPath(path: Mismatch['path']): string {
  const showStep = (step: string | number) => {
    if (typeof step === 'number') return `[${step}]`;
    return /^[A-Za-z_$][\w$]*$/.test(step) ? `.${step}` : `[${quote(step)}]`;
  };
  return path.map(showStep).join('');
}

/** The two values, so that the difference is in view. */
export function showBoth({ before, now }: Mismatch): [before: string, now: string] {
  if (before?.kind !== 'text' || now?.kind !== 'text') return [showValue(before), showValue(now)];
  const texts = [before.text, now.text];
  if (texts.every((text) => text.length <= maxTextLength)) return [quote(before.text), quote(now.text)];
  const line = findDifferingLine(before.text, now.text) ?? 0;
  const [one = '', other = ''] = texts.map((text) => text.split('\n').slice(line).join('\n').trimStart());
  let same = 0;
  while (same < one.length && one[same] === other[same]) same++;
  const from = Math.max(0, same - lead);
  const showPart = (text: string) =>
    quote((line + from > 0 ? '…' : '') + shorten(text.slice(from), maxTextLength));
  return [showPart(one), showPart(other)];
}

function quote(text: string): string {
  return `'${JSON.stringify(text.replaceAll(noise, '…')).slice(1, -1).replaceAll('\\"', '"')}'`;
}

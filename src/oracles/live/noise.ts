// Takes out of a value whatever differs between two runs of the same code: clocks, ids, addresses and order.
import { type Fields, noise, type Snapshot } from '../../contracts/live.js';

const unknown: Snapshot = { kind: 'unknown' };
const varying: Snapshot = { kind: 'unknown', type: noise };
/** `0x7f3a9c1d2e50`, `line 12,` and `cart.js:12:5`. The last two move with any edit. */
const place = /\b0x[0-9a-f]{6,}|(?<=", line )\d+|(?<=\.[cm]?[jt]sx?:)\d+(:\d+)?/g;
/** Two runs may well take the same few milliseconds. */
const measuresTime = /elapsed|latency|^took|^(response|run|execution)_?time|^duration_?ms$/i;

/** What two runs agree on. */
export function keepSteady(one: Snapshot, other: Snapshot): Snapshot {
  const fallback = isSomething(one) && isSomething(other) ? varying : unknown;
  if (one.kind === 'atom') return other.kind === 'atom' && one.text === other.text ? one : fallback;
  if (one.kind === 'text')
    return other.kind === 'text'
      ? { ...keepSteadyText(one.text, other.text), isRetyped: one.isRetyped }
      : fallback;
  if (one.kind === 'list') {
    if (other.kind !== 'list' || one.length !== other.length) return fallback;
    return { ...one, items: one.items.map((item, at) => keepSteady(item, other.items[at] ?? unknown)) };
  }
  if (one.kind === 'unknown') return other.kind === 'unknown' && one.type === other.type ? one : fallback;
  if (other.kind !== one.kind || !('fields' in other) || !haveSameNames(one.fields, other.fields))
    return fallback;
  return { ...one, fields: keepSteadyFields(one.fields, other.fields) };
}

export function isNothing(value: Snapshot): boolean {
  return value.kind === 'atom' && /^(None|null|undefined)$/.test(value.text);
}

/** It is known not to be `null`, if no more. */
export function isSomething(value: Snapshot): boolean {
  return value.kind === 'unknown' ? value.type !== undefined : !isNothing(value);
}

export function keepSteadyFields(one: Fields, other: Fields): Fields {
  const others = new Map(other);
  return one.map(([name, value]) => [
    name,
    measuresTime.test(name) ? unknown : keepSteady(value, others.get(name) ?? unknown),
  ]);
}

export function haveSameNames(one: Fields, other: Fields): boolean {
  const names = new Set(one.map(([name]) => name));
  return one.length === other.length && other.every(([name]) => names.has(name));
}

function keepSteadyText(one: string, other: string): Snapshot {
  if (one === other) return { kind: 'text', text: one };
  const lines = one.split('\n');
  const otherLines = other.split('\n');
  if (lines.length !== otherLines.length) return varying;
  return {
    kind: 'text',
    text: lines.map((line, at) => keepSteadyLine(line, otherLines[at] ?? '')).join('\n'),
  };
}

function keepSteadyLine(line: string, other: string): string {
  if (line === other) return line;
  const parts = splitParts(line);
  const otherParts = splitParts(other);
  if (parts.length !== otherParts.length) return noise;
  // A word at an odd place, and what stands between two words at an even one. Where that differs, all is by chance.
  if (parts.some((part, at) => at % 2 === 0 && part !== otherParts[at])) return noise;
  return parts.map((part, at) => (part === otherParts[at] ? part : noise)).join('');
}

function splitParts(line: string): string[] {
  return line.split(/([\w\uFFFF-]+)/);
}

/** The first line on which two texts differ for certain, or nothing. */
export function findDifferingLine(one: string, other: string): number | undefined {
  if (one === other) return undefined;
  const lines = one.replace(place, noise).split('\n');
  const otherLines = other.replace(place, noise).split('\n');
  if (lines.join() === noise || otherLines.join() === noise) return undefined;
  for (let at = 0; at < Math.max(lines.length, otherLines.length); at++)
    if (!mayBeSameLine(lines[at], otherLines[at])) return at;
  return undefined;
}

function mayBeSameLine(line: string | undefined, other: string | undefined): boolean {
  if (line === other) return true;
  if (line === undefined || other === undefined) return false;
  if (line === noise || other === noise) return true;
  if (!/\w/.test(line + other) && line.includes(noise) && other.includes(noise)) return true;
  const parts = splitParts(line);
  const otherParts = splitParts(other);
  const isNoise = (part = '') => part.includes(noise);
  if (parts.length === otherParts.length)
    return parts.every((part, at) => part === otherParts[at] || isNoise(part) || isNoise(otherParts[at]));
  // A made-up name or sentence has any number of words.
  const joinSteady = (all: string[]) => all.filter((part, at) => at % 2 === 1 && !isNoise(part)).join();
  return isNoise(line) && isNoise(other) && joinSteady(parts) === joinSteady(otherParts);
}

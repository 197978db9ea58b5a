// Chooses what a test can assert of a returned value.
import { homedir, tmpdir } from 'node:os';
import type { Evaluation, Observation } from '../../../contracts/worker.js';
import { isError } from './failure.js';
import { isIdentifier, isPublic, toLiteral } from './literal.js';
import type { CallEnding } from './meets.js';
import { isStrict, settings } from './settings.js';

/** A way to look at a value: the expression for it, and what that gives. */
type View = (value: object, expression: string) => [string, unknown] | undefined;

/** Plainest first: the first one that has a literal is taken. */
const views: View[] = [ownFields, withoutPrototypes, items, json, text, publicMembers, itemsAsText];
const machinePaths = [settings.root, tmpdir(), homedir()].filter((path) => path.length > 1);

const maxParameters = 6;

/** What an expression gives. */
export interface Seen extends CallEnding {
  expression: string;
}

const maxItems = 30;
const firstItems = ['a', 'b', 'c', 'd', 'e'];

/** `shown` is the literal of the value itself, where it has one. */
export function observe(
  { value, expression }: Seen,
  evaluation: Evaluation,
  fakes: Record<string, unknown> = {},
): { shown?: string; observation?: Observation } {
  const call = { ...evaluation, fakes };
  const direct = observation(expression, value, call);
  if (direct?.expected.kind === 'equals') return { observation: direct, shown: direct.expected.value };
  if (direct) return { observation: direct };
  if (typeof value !== 'object' || value === null) return {};
  for (const view of views) {
    try {
      const viewed = view(value, expression);
      const found = viewed && observation(...viewed, call);
      if (found) return { observation: found };
    } catch {
      // The value's own code threw; another view may do without it.
    }
  }
  return {};
}

function observation(
  expression: string,
  value: unknown,
  call: Evaluation & { fakes: Record<string, unknown> },
): Observation | undefined {
  const expected = toLiteral(value, isStrict, { fakes: call.fakes, setup: call.setup });
  const given = (path: string) => [...call.setup, call.expression].some((code) => code.includes(path));
  if (!expected || machinePaths.some((path) => expected.value.includes(path) && !given(path)))
    return undefined;
  return { expression, expected, imports: [] };
}

function ownFields(value: object, expression: string): ReturnType<View> {
  const keys = Object.keys(value);
  const isRecord = !(Symbol.iterator in value) && !isError(value) && keys.length > 0 && keys.every(isPublic);
  return isRecord ? [`{ ...${expression} }`, { ...value }] : undefined;
}

/** `deepStrictEqual` tells an instance from a literal, at any depth. */
function withoutPrototypes(value: object, expression: string): ReturnType<View> {
  const isData = isStrict && toLiteral(value, false) !== undefined;
  return isData ? [`structuredClone(${expression})`, structuredClone(value)] : undefined;
}

function items(value: object, expression: string): ReturnType<View> {
  if (!(Symbol.iterator in value)) return undefined;
  const found: unknown[] = [];
  for (const item of value as Iterable<unknown>) if (found.push(item) > 100) return undefined;
  return [`[...${expression}]`, found];
}

function json(value: object, expression: string): ReturnType<View> {
  if (!('toJSON' in value)) return undefined;
  const plain = (value.toJSON as () => unknown)();
  if (toLiteral(plain)) return [`${asOperand(expression)}.toJSON()`, plain];
  return [`JSON.parse(JSON.stringify(${expression}))`, JSON.parse(JSON.stringify(value))];
}

function text(value: object, expression: string): ReturnType<View> {
  return hasText(value) ? [`String(${expression})`, String(value)] : undefined;
}

/** The fields and getters that can be written, when others cannot. */
function publicMembers(value: object, expression: string): ReturnType<View> {
  if (Symbol.iterator in value) return undefined;
  const prototype = Object.getPrototypeOf(value) ?? {};
  const getters = Object.entries(Object.getOwnPropertyDescriptors(prototype)).filter(
    ([, member]) => member.get,
  );
  const members = [...new Set([...Object.keys(value), ...getters.map(([name]) => name)])]
    .filter((name) => isPublic(name) && isIdentifier(name))
    .map((name) => [name, Reflect.get(value, name)] as const)
    .filter(([, member]) => toLiteral(member));
  const [first] = members;
  if (!first) return undefined;
  if (members.length === 1) return [`${asOperand(expression)}.${first[0]}`, first[1]];
  const names = `{ ${members.map(([name]) => name).join(', ')} }`;
  const pick = `((${names}) => (${names}))`;
  // Throws for a reserved word, such as a field named `default`.
  Function(`'use strict'; ${pick}`);
  return [`${pick}(${expression})`, Object.fromEntries(members)];
}

function itemsAsText(value: object, expression: string): ReturnType<View> {
  const fits = Array.isArray(value) && value.length < 100 && value.every(hasText);
  return fits ? [`Array.from(${expression}, String)`, Array.from(value, String)] : undefined;
}

/** A date's text depends on the time zone. */
function hasText(value: unknown): boolean {
  if (typeof value !== 'object' || value === null || Symbol.iterator in value || value instanceof Date)
    return false;
  return typeof value.toString === 'function' && !String(value).includes('[object ');
}

/** The names of a function's parameters, as far as its text shows them. Nothing for any other value, or a class. */
export function readParameterNames(value: unknown): string[] | undefined {
  if (typeof value !== 'function') return undefined;
  const text = Function.prototype.toString.call(value).slice(0, 2000);
  if (text.startsWith('class')) return undefined;
  const [, alone, listed = ''] = /^(?:async )?([\w$]+) ?=>|\(([^)]{0,200})/.exec(text) ?? [];
  const names = (alone ?? listed).split(',').map((part) => part.trim());
  const count = Math.min(
    value.length || Number(/\.\.\./.test(listed) || /\barguments\b/.test(text)),
    maxParameters,
  );
  return Array.from({ length: count }, (_, at) =>
    /^[\w$]+$/.test(names[at] ?? '') ? (names[at] as string) : `value${at || ''}`,
  );
}

/** Awaits a promise and collects an iterator, and says how a test would do the same. */
export function unwind(seen: Seen): Seen | Promise<Seen> {
  const { threw, value, expression } = seen;
  if (threw) return seen;
  try {
    if (has(value, 'then')) return awaited(value, `await ${asOperand(expression)}`);
    if (has(value, 'next') && has(value, Symbol.iterator))
      return collected(value as Iterable<unknown>, expression);
    // A stream may wait for a writer.
    if (has(value, Symbol.asyncIterator) && !has(value, 'pipe') && !has(value, 'getReader')) {
      return collectedAsync(value as AsyncIterable<unknown>, expression);
    }
    return seen;
  } catch {
    // A proxy that throws when asked is no promise or iterator.
    return seen;
  }
}

/** In parentheses, unless it is a chain of calls and members. */
function asOperand(expression: string): string {
  let outline = expression.replace(/'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"/g, '');
  for (let depth = 0; depth < 10; depth++) outline = outline.replace(/\([^()]*\)|\[[^[\]]*\]/g, '');
  return /^(?:new )?[\w$.]+$/.test(outline) ? expression : `(${expression})`;
}

async function awaited(promise: unknown, expression: string): Promise<Seen> {
  try {
    return await unwind({ threw: false, value: await promise, expression });
  } catch (error) {
    return { threw: true, value: error, expression };
  }
}

function collected(iterator: Iterable<unknown>, source: string): Seen {
  const items: unknown[] = [];
  try {
    for (const item of iterator) {
      if (items.push(item) <= maxItems) continue;
      const names = `[${firstItems.join(', ')}]`;
      return {
        threw: false,
        value: items.slice(0, firstItems.length),
        expression: `((${names}) => ${names})(${source})`,
      };
    }
    return { threw: false, value: items, expression: `[...${source}]` };
  } catch (error) {
    return { threw: true, value: error, expression: `[...${source}]` };
  }
}

async function collectedAsync(iterator: AsyncIterable<unknown>, source: string): Promise<Seen> {
  const items: unknown[] = [];
  const collect = (step: string) =>
    `await Promise.resolve().then(async () => { const found = []; for await (const item of ${source}) ${step}; return found; })`;
  try {
    for await (const item of iterator) {
      if (items.push(item) <= maxItems) continue;
      const expression = collect(`if (found.push(item) === ${firstItems.length}) break`);
      return { threw: false, value: items.slice(0, firstItems.length), expression };
    }
    return { threw: false, value: items, expression: collect('found.push(item)') };
  } catch (error) {
    return { threw: true, value: error, expression: collect('found.push(item)') };
  }
}

function has(value: unknown, method: PropertyKey): boolean {
  return typeof value === 'object' && value !== null && typeof Reflect.get(value, method) === 'function';
}

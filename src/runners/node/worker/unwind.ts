import type { CallEnding } from './meets.js';

/** What an expression gives. */
export interface Seen extends CallEnding {
  expression: string;
}

const maxItems = 30;
const firstItems = ['a', 'b', 'c', 'd', 'e'];

/** Awaits a promise and collects an iterator, and says how a test would do the same. */
export function unwind(seen: Seen): Seen | Promise<Seen> {
  const { threw, value, expression } = seen;
  if (threw) return seen;
  try {
    if (has(value, 'then')) return awaited(value, `await ${asOperand(expression)}`);
    if (has(value, 'next') && has(value, Symbol.iterator))
      return collected(value as Iterable<unknown>, expression);
    if (has(value, 'next') && has(value, Symbol.asyncIterator)) {
      return collectedAsync(value as AsyncIterable<unknown>, expression);
    }
    return seen;
  } catch {
    // A proxy that throws when asked is no promise or iterator.
    return seen;
  }
}

/** In parentheses, unless it is a chain of calls and members. */
export function asOperand(expression: string): string {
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

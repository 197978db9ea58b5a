// Writes a value as source text.
import { types } from 'node:util';
import { isCallList } from './mocks.js';
import { isStrict } from './settings.js';

const maxLength = 300;
const shortDigits = 10;
const mostCalls = 6;
const unwritable = Symbol('unwritable');
/** Where the escapes differ from JSON's. */
const inSingleQuotes: Record<string, string> = { '\\"': '"', "'": "\\'" };

const uuid = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

/** What the test has before its call. */
interface Known {
  /** By their variables. */
  fakes: Record<string, unknown>;
  setup: string[];
}

/** Source text for an equal value, if there is a short one. `strict`: an instance differs from a plain object. */
export function toLiteral(
  value: unknown,
  strict = isStrict,
  known: Known = { fakes: {}, setup: [] },
): { kind: 'equals' | 'close'; value: string } | undefined {
  try {
    const writer = new Writer(strict, known);
    const text =
      isCallList(value) && !strict ? writer.writeCalls(value as unknown[][]) : writer.write(value, true);
    return { kind: writer.rounded ? 'close' : 'equals', value: text };
  } catch {
    return undefined;
  }
}

export function isPublic(name: string): boolean {
  return !/^[_$]/.test(name);
}

export function isIdentifier(name: string): boolean {
  return /^[A-Za-z_$][\w$]*$/.test(name);
}

class Writer {
  rounded = false;
  private rounds = true;
  /** Also ends a cycle, and a huge value, early. */
  private parts = 0;

  constructor(
    private readonly strict: boolean,
    private readonly known: Known,
  ) {}

  /** The arguments of a mock's calls, with a matcher for each that has no literal or is new each time. */
  writeCalls(calls: unknown[][]): string {
    this.rounds = false;
    if (calls.length > mostCalls) throw unwritable;
    const written = calls.map((given) => `[${given.map((one) => this.argument(one)).join(', ')}]`);
    return `[${written.join(', ')}]`;
  }

  private argument(value: unknown): string {
    const whole = this.attempt(value);
    if (whole !== undefined) return whole;
    if (typeof value === 'string') return 'expect.any(String)';
    if (typeof value === 'function') return 'expect.any(Function)';
    if (value instanceof URL) return `new URL(${quote(value.href)})`;
    const isRecord = typeof value === 'object' && !(Symbol.iterator in Object(value));
    const fields = (isRecord ? Object.entries(Object(value)) : []).flatMap(([name, field]) => {
      const written = isPublic(name) && field !== undefined ? this.attempt(field) : undefined;
      return written === undefined ? [] : `${writeKey(name)}: ${written}`;
    });
    return fields.length > 0 ? `expect.objectContaining({ ${fields.join(', ')} })` : 'expect.anything()';
  }

  private attempt(value: unknown): string | undefined {
    this.parts = 0;
    try {
      const text = this.write(value);
      const ids = text.split("'").filter((part) => uuid.test(part));
      return ids.every((id) => this.known.setup.some((code) => code.includes(id))) ? text : undefined;
    } catch {
      return undefined;
    }
  }

  write(value: unknown, top = false): string {
    const [variable] = Object.entries(this.known.fakes).find(([, fake]) => fake === value) ?? [];
    if (variable) return variable;
    if (++this.parts > maxLength / 2) throw unwritable;
    const text =
      typeof value === 'object' && value !== null ? this.object(value, top) : this.primitive(value);
    if (text.length > maxLength) throw unwritable;
    return text;
  }

  private primitive(value: unknown): string {
    if (typeof value === 'string') return quote(value);
    if (typeof value === 'bigint') return `${value}n`;
    if (typeof value === 'symbol') {
      const key = Symbol.keyFor(value);
      if (key !== undefined) return `Symbol.for(${quote(key)})`;
    }
    if (typeof value === 'function' || typeof value === 'symbol') throw unwritable;
    if (typeof value !== 'number' || !Number.isFinite(value)) return String(value);
    if (Number.isSafeInteger(value)) return Object.is(value, -0) ? '-0' : String(value);
    const short = this.rounds ? Number(value.toPrecision(shortDigits)) : value;
    if (!Number.isFinite(short)) return String(value);
    // 3.6 may come out as 3.5999999999999996 after a harmless rewrite; a half or a quarter is exact.
    this.rounded ||= short !== value || (this.rounds && !Number.isInteger(value * 1024));
    return String(short);
  }

  private object(value: object, top: boolean): string {
    const prototype = Object.getPrototypeOf(value);
    const symbols = Object.getOwnPropertySymbols(value);
    if (symbols.some((key) => Object.prototype.propertyIsEnumerable.call(value, key))) throw unwritable;
    if (prototype === Array.prototype) return this.array(value as unknown[]);
    if (prototype === Object.prototype && !types.isArgumentsObject(value)) return this.record(value);
    if (Object.prototype.toString.call(value) === '[object Object]' && !(Symbol.iterator in value)) {
      const keys = Object.keys(value);
      const isData = prototype === null || (keys.length > 0 && keys.every(isPublic));
      if (!isData || this.strict || top) throw unwritable;
      return this.record(value);
    }
    return this.builtInObject(value, prototype);
  }

  private array(items: unknown[]): string {
    if (items.length > maxLength / 3 || Object.keys(items).some((key) => !/^\d+$/.test(key)))
      throw unwritable;
    const written = Array.from(items.keys(), (index) => (index in items ? this.write(items[index]) : ''));
    return `[${written.join(', ')}${written.at(-1) === '' ? ',' : ''}]`;
  }

  private record(value: object): string {
    const fields = Object.keys(value).map(
      (name) => `${writeKey(name)}: ${this.write(Reflect.get(value, name))}`,
    );
    return fields.length > 0 ? `{ ${fields.join(', ')} }` : '{}';
  }

  private builtInObject(value: object, prototype: unknown): string {
    if (types.isTypedArray(value)) {
      const name = value[Symbol.toStringTag];
      if (value.length > maxLength / 3) throw unwritable;
      const items = this.array([...value]);
      if (prototype === Buffer.prototype) return `Buffer.from(${items})`;
      if (prototype === globalThis[name].prototype) return `new ${name}(${items})`;
    }
    if (Object.keys(value).length > 0) throw unwritable;
    if (prototype === RegExp.prototype && (value as RegExp).lastIndex === 0) return String(value);
    // An invalid date has no ISO form, and equals no other under `deepStrictEqual`.
    if (prototype === Date.prototype) return `new Date(${quote((value as Date).toISOString())})`;
    if (prototype !== Map.prototype && prototype !== Set.prototype) throw unwritable;
    const { size } = value as Set<unknown>;
    if (size > maxLength / 3) throw unwritable;
    const members =
      value instanceof Map
        ? Array.from(value, ([key, item]) => `[${this.key(key)}, ${this.write(item)}]`)
        : Array.from(value as Set<unknown>, (key) => this.key(key));
    return `new ${value instanceof Map ? 'Map' : 'Set'}(${size > 0 ? `[${members.join(', ')}]` : ''})`;
  }

  /** Two keys could round to one. */
  private key(value: unknown): string {
    const { rounds } = this;
    this.rounds = false;
    const text = this.write(value);
    this.rounds = rounds;
    return text;
  }
}

function writeKey(name: string): string {
  if (name === '__proto__') return `[${quote(name)}]`;
  return isIdentifier(name) ? name : quote(name);
}

function quote(text: string): string {
  if (text.length > maxLength) throw unwritable;
  const escaped = JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\.|'/g, (match) => inSingleQuotes[match] ?? match)
    .replace(/[^\P{Z} ]|\p{C}/gu, (invisible) => `\\u{${invisible.codePointAt(0)?.toString(16)}}`);
  return `'${escaped}'`;
}

// Pins what a JavaScript test reads, with its framework's own fakes, and puts all back in a `finally`.

import { ts } from 'ts-morph';
import type { Import } from '../../../contracts/cases.js';
import { pinNote, type Read } from '../../../contracts/reads.js';
import type { Dialect, PinContext, TestCode } from '../../../contracts/test-syntax.js';
import { collectIdentifiers, distinctImports, freshName } from '../../common/tests/names.js';
import { isAsync, listStatements } from '../tree.js';
import { defaultImport } from './framework.js';
import { innerCode, parseTestCall, tryFinally, withBody } from './test-call.js';
import { quote } from './write-code.js';

interface Pin {
  set: string[];
  restore: string;
  imports?: Import[];
}

/** Gives a variable's name that the test does not use yet. */
type Namer = (wanted: string) => string;

export const someId = '12345678-1234-4234-8234-123456789abc';

export function withPins(test: TestCode, reads: Read[], context: PinContext): TestCode | undefined {
  const { dialect } = context;
  const taken = collectIdentifiers(test.code, ...test.imports.map(({ local }) => local));
  const name: Namer = (wanted) => {
    const fresh = freshName(wanted, taken, (base, count) => `${base}${count}`);
    taken.add(fresh);
    return fresh;
  };
  const has = (kind: Read['kind']) => reads.some((read) => read.kind === kind);
  if (has('locale') || has('constant')) return undefined;

  const pins: (Pin | undefined)[] = [];
  const variables = reads.filter(({ kind }) => kind === 'variable');
  if (has('clock')) pins.push(pinClock(test, has('zone'), context));
  else if (has('zone')) {
    // Jest's tests have a copy of the environment, which moves no time zone.
    if (dialect.framework !== 'vitest') return undefined;
    const value = new Intl.DateTimeFormat().resolvedOptions().timeZone;
    variables.push({ kind: 'variable', name: 'TZ', file: '', value });
  }
  if (variables.length > 0) pins.push(pinVariables(variables, dialect, name));
  const draws = reads.filter(({ kind }) => kind === 'chance' || kind === 'id');
  pins.push(...draws.map((read) => pinDraw(read, dialect, name)));
  if (!pins.every((pin) => pin !== undefined)) return undefined;

  const restore = pins.map((pin) => pin.restore).reverse();
  const pinned = withBody(test, (body) =>
    [`// ${pinNote}`, ...pins.flatMap(({ set }) => set), tryFinally(body, restore.join('\n'))].join('\n'),
  );
  return {
    ...pinned,
    imports: distinctImports([...test.imports, ...pins.flatMap((pin) => pin.imports ?? [])]),
  };
}

export function withoutPins(test: TestCode): TestCode {
  const body = test.code.includes(pinNote) ? parseTestCall(test)?.callback?.body : undefined;
  const last = body && listStatements(body).at(-1);
  return last && ts.isTryStatement(last) ? withBody(test, () => innerCode(last.tryBlock)) : test;
}

/** Code that asks for the hour or the day gets a local time, which reads the same in every zone. */
function pinClock(test: TestCode, isLocal: boolean, { moment, dialect }: PinContext): Pin {
  const parts = [moment.getFullYear(), moment.getMonth(), moment.getDate(), moment.getHours()];
  const now = `new Date(${isLocal ? parts.join(', ') : quote(moment.toISOString().replace('.000', ''))})`;
  const callback = parseTestCall(test)?.callback;
  return writeClockPin(now, callback !== undefined && isAsync(callback), dialect);
}

/** A test that `waits` needs its timers to go on. */
export function writeClockPin(now: string, waits: boolean, dialect: Dialect): Pin {
  switch (dialect.framework) {
    case 'vitest':
      return {
        set: [`vi.useFakeTimers({ now: ${now}, toFake: ['Date'] });`],
        restore: 'vi.useRealTimers();',
      };
    case 'bun':
      return { set: [`jest.setSystemTime(${now});`], restore: 'jest.setSystemTime();' };
    case 'jest': {
      const timers = "'nextTick', 'queueMicrotask', 'setImmediate', 'setTimeout', 'setInterval'";
      const clears = "'clearImmediate', 'clearTimeout', 'clearInterval'";
      const options = waits
        ? `{\n  now: ${now},\n  doNotFake: [\n    ${timers},\n    ${clears},\n  ],\n}`
        : `{ now: ${now} }`;
      return { set: [`jest.useFakeTimers(${options});`], restore: 'jest.useRealTimers();' };
    }
    default:
      return {
        set: [`mock.timers.enable({ apis: ['Date'], now: ${now} });`],
        restore: 'mock.timers.reset();',
      };
  }
}

function pinVariables(variables: Read[], { framework }: Dialect, name: Namer): Pin {
  const toLiteral = ({ value }: Read) => (value === undefined ? 'undefined' : quote(value));
  if (framework === 'vitest') {
    const set = variables.map((read) => `vi.stubEnv(${quote(read.name)}, ${toLiteral(read)});`);
    return { set, restore: 'vi.unstubAllEnvs();' };
  }
  const saved = name('env');
  const toKey = (key: string) => (/^[A-Za-z_]\w*$/.test(key) ? key : quote(key));
  const entries = variables.map((read) => `${toKey(read.name)}: ${toLiteral(read)}`).join(', ');
  return {
    set: [`const ${saved} = process.env;`, `process.env = { ...${saved}, ${entries} };`],
    restore: `process.env = ${saved};`,
  };
}

function pinDraw({ name: drawn, value }: Read, dialect: Dialect, name: Namer): Pin | undefined {
  if (drawn === 'crypto.randomUUID') return spy('crypto', 'randomUUID', quote(someId), dialect, name);
  if (drawn === 'node:crypto.randomUUID') {
    const imports = [defaultImport('node:crypto', 'nodeCrypto', dialect)];
    return { ...spy('nodeCrypto', 'randomUUID', quote(someId), dialect, name), imports };
  }
  if (drawn !== 'Math.random') return undefined;
  if (!value) return spy('Math', 'random', '0.5', dialect, name);
  // Code that draws until it gets something new would never end on a constant.
  const draws = name('draws');
  const pin = spy('Math', 'random', `() => (++${draws} * 0.6180339887) % 1`, dialect, name);
  return { ...pin, set: [`let ${draws} = 0;`, ...pin.set] };
}

/** `gives` is a value, or a function that makes one. */
export function spy(owner: string, method: string, gives: string, { framework }: Dialect, name: Namer): Pin {
  const held = name(method);
  const isFunction = gives.startsWith('() =>');
  const api = { vitest: 'vi', jest: 'jest', bun: 'jest' }[framework];
  if (!api) {
    const made = `mock.method(${owner}, '${method}', ${isFunction ? gives : `() => ${gives}`})`;
    return { set: [`const ${held} = ${made};`], restore: `${held}.mock.restore();` };
  }
  const made = `${api}.spyOn(${owner}, '${method}').${isFunction ? 'mockImplementation' : 'mockReturnValue'}(${gives})`;
  return { set: [`const ${held} = ${made};`], restore: `${held}.mockRestore();` };
}

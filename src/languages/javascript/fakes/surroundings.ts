// Writes the statements that replace `fetch`, an adapter of axios, the clock or chance for the time of a test.
import type { Look, Pin, Statements, Transport, VolatileUse } from '../../../contracts/fakes.js';
import type { Dialect } from '../../../contracts/test-syntax.js';
import { defaultImport, isTypeScript } from '../tests/framework.js';
import { someId, spy, writeClockPin } from '../tests/pins.js';
import { quote } from '../tests/write-code.js';
import { findMockApi, lookAtMock } from './mocks.js';

export const variables = ['fetchMock', 'send', 'adapter', 'request', 'random', 'randomUUID', 'draws'];

export function findTransport(name: string): Transport['library'] | undefined {
  if (/^((globalThis|window)\.)?fetch$/.test(name)) return 'fetch';
  return /^axios(\.|$)/.test(name) ? 'axios' : undefined;
}

export function writeTransport(
  { library, client }: Transport,
  { status, body }: { status: number; body: string },
  dialect: Dialect,
): Statements {
  const api = findMockApi(dialect);
  if (library === 'fetch') {
    // A body can be read only once, so each request gets a new one.
    const reply = `async () => new Response(JSON.stringify(${body})${status === 200 ? '' : `, { status: ${status} }`})`;
    const made = api
      ? `${api}.spyOn(globalThis, 'fetch').mockImplementation(${reply})`
      : `mock.method(globalThis, 'fetch', ${reply})`;
    return { imports: [], setup: [`const fetchMock = ${made};`] };
  }
  const { imports, reference } = client ?? {
    imports: [defaultImport('axios', 'axios', dialect)],
    reference: 'axios',
  };
  return {
    imports,
    setup: [
      `const send = ${writeAdapter(status, body, dialect)};`,
      `const { adapter } = ${reference}.defaults;`,
      `${reference}.defaults.adapter = send;`,
    ],
  };
}

/** It is the adapter that turns a status into an error. */
function writeAdapter(status: number, body: string, dialect: Dialect): string {
  const api = findMockApi(dialect);
  const response = `{ status: ${status}, data: ${body} }`;
  const error = `Object.assign(new Error('Request failed'), { isAxiosError: true, response: ${response} })`;
  if (api)
    return status < 400
      ? `${api}.fn().mockResolvedValue(${response})`
      : `${api}.fn().mockRejectedValue(${error})`;
  const head = isTypeScript(dialect) ? 'async (_request: any): Promise<any>' : 'async ()';
  return `mock.fn(${head} => ${status < 400 ? `(${response})` : `Promise.reject(${error})`})`;
}

export function lookAtWholeRequests({ library }: Transport, dialect: Dialect): Look | undefined {
  if (library !== 'fetch') return undefined;
  return { imports: [], setup: [], expression: lookAtMock('fetchMock', dialect, false).calls };
}

const partsOfFetch = [
  '([url]) => (url instanceof Request ? url.url : String(url))',
  "([url, init]) => init?.method ?? (url instanceof Request ? url.method : 'GET')",
  '([, init]) => init?.body ?? null',
  "([, init]) => new Headers(init?.headers).get('Authorization')",
];

export function lookAtRequest({ library }: Transport, dialect: Dialect): Look[][] {
  const look = (expression: string, setup: string[] = []): Look => ({ imports: [], setup, expression });
  if (library === 'fetch') {
    const { calls, count } = lookAtMock('fetchMock', dialect, false);
    return [[look(count)], ...partsOfFetch.map((part) => [look(`${calls}.map(${part})`)])];
  }
  const { count, arguments: given } = lookAtMock('send', dialect, false);
  const setup = [`const request = ${given[0]};`];
  const parts = [
    ['request.method'],
    ['request.url'],
    ['request.params'],
    ['JSON.parse(request.data)', 'request.data'],
    ['request.headers.Authorization'],
  ];
  return [[look(count)], ...parts.map((ways) => ways.map((way) => look(way, setup)))];
}

const readsNow = /\bDate\.now\b|\bnew Date(\(\)|(?!\())/;
const readsLocalTime = /\.([gs]et(FullYear|Month|Date|Day|Hours|Minutes)|to(Locale\w*|Date|Time)String)\(/;

export function writePin({ name, code }: VolatileUse, moment: Date, dialect: Dialect): Pin | undefined {
  const keepName = (wanted: string) => wanted;
  if (/^Date(\.now)?$/.test(name) && readsNow.test(code)) {
    // A local time reads the same in every zone.
    const local = [moment.getUTCFullYear(), moment.getUTCMonth(), moment.getUTCDate(), moment.getUTCHours()];
    if (moment.getUTCMinutes() > 0) local.push(moment.getUTCMinutes(), moment.getUTCSeconds());
    const now = readsLocalTime.test(code)
      ? local.join(', ')
      : quote(moment.toISOString().replace('.000', ''));
    const waits = /\b(await|async|then)\b/.test(code);
    const setup = writeClockPin(`new Date(${now})`, waits, dialect).set;
    return { kind: 'clock', isGlobal: true, imports: [], setup };
  }
  // Code that draws until it gets something new would never end on a constant.
  if (name === 'Math.random' && !/\bwhile\b/.test(code))
    return { kind: 'chance', imports: [], setup: spy('Math', 'random', '0.5', dialect, keepName).set };
  if (!/^(node:|globalThis\.)?crypto\.randomUUID$/.test(name) || !code.includes('.randomUUID('))
    return undefined;
  const isImported = name.startsWith('node:');
  return {
    kind: 'id',
    imports: isImported ? [defaultImport('node:crypto', 'nodeCrypto', dialect)] : [],
    setup: spy(isImported ? 'nodeCrypto' : 'crypto', 'randomUUID', quote(someId), dialect, keepName).set,
  };
}

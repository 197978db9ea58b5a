// How a test answers the requests of its subject and checks them: on the project's msw server, or with a spy on `fetch`.
import type { Import } from '../../../contracts/cases.js';
import type { Fact } from '../../../contracts/ui.js';
import type { Reference } from '../../../contracts/values.js';
import { namedImport } from '../tests/framework.js';
import { quote } from '../tests/write-code.js';
import { literal } from '../web/write.js';
import type { Server } from './test-support.js';

export type Request = Fact & { kind: 'request' };

export interface Transport {
  imports: Import[];
  /** For `watchRequests` in runners/node/probes/ui/. */
  probeOptions: string[];
  /** Statements that answer these requests with `body`. `checked` is the one that the test checks. */
  answer(requests: Request[], checked: Request | undefined): string[];
  /** An expression that ends the answering, where nothing else does. */
  restore?: string;
  /** Nothing where the answer could not have come by another request. */
  check(request: Request, isAlone: boolean): string | undefined;
}

/** Nothing is answered or checked, and a subject that needs the network gets no test. */
export const noTransport: Transport = {
  imports: [],
  probeOptions: [],
  answer: () => [],
  check: () => undefined,
};

/** The handlers that the project's set-up gives every test. */
export function onOwnHandlers(server: Reference): Transport {
  return { ...noTransport, imports: server.imports, probeOptions: [`server: ${server.reference}`] };
}

export function onServer(server: Server, mocks: string): Transport {
  const writeHandler = (request: Request, isChecked: boolean) => {
    const route = `http.${request.method.toLowerCase()}(${quote(`*${request.path}`)}`;
    if (!isChecked) return `${route}, () => HttpResponse.json(body))`;
    const { parameters, taken } = describeSent(request);
    return `${route}, ${parameters} => {\n  received(${taken});\n  return HttpResponse.json(body);\n})`;
  };
  return {
    imports: [...server.imports, namedImport('msw', 'http'), namedImport('msw', 'HttpResponse')],
    probeOptions: [`server: ${server.reference}`, 'msw: { http, HttpResponse }'],
    restore: server.isReset ? undefined : `${server.reference}.resetHandlers()`,
    answer(requests, checked) {
      const toKey = (request?: Request) => `${request?.method} ${request?.path}`;
      const distinct = new Map(requests.map((request) => [toKey(request), request]));
      const handlers = [...distinct].map(([key, request]) =>
        checked && key === toKey(checked) ? writeHandler(checked, true) : writeHandler(request, false),
      );
      const spy = checked ? [`const received = ${mocks}.fn();`] : [];
      return [...spy, ...handlers.map((handler) => `${server.reference}.use(${handler});`)];
    },
    check(request, isAlone) {
      const { expected } = describeSent(request);
      if (expected) return `expect(received).toHaveBeenCalledWith(${expected})`;
      return request.method === 'GET' && !isAlone ? undefined : 'expect(received).toHaveBeenCalledTimes(1)';
    },
  };
}

/** What a handler takes from the request: its body, or else its query. */
function describeSent({ value, isPartial, query }: Request) {
  if (value !== undefined) {
    const expected = isPartial ? `expect.objectContaining(${literal(value)})` : literal(value);
    return { parameters: 'async ({ request })', taken: 'await request.json()', expected };
  }
  if (query)
    return { parameters: '({ request })', taken: 'new URL(request.url).search', expected: quote(query) };
  return { parameters: '()', taken: '' };
}

/** For vitest, whose tests have Node's `fetch` also beside a DOM. */
export const onFetch: Transport = {
  imports: [namedImport('vitest', 'onTestFinished')],
  probeOptions: ['answersFetch: true'],
  answer: () => [
    "const fetch = vi.spyOn(globalThis, 'fetch').mockImplementation(async () => new Response(JSON.stringify(body)));",
    'onTestFinished(() => fetch.mockRestore());',
  ],
  check({ method, path, query, value, isPartial }) {
    const address = quote(path + query);
    if (method === 'GET') return `expect(String(fetch.mock.lastCall?.[0])).toContain(${address})`;
    const body = value === undefined || isPartial ? '' : `, body: JSON.stringify(${literal(value)})`;
    const options = `expect.objectContaining({ method: ${quote(method)}${body} })`;
    return `expect(fetch).toHaveBeenCalledWith(expect.stringContaining(${address}), ${options})`;
  },
};

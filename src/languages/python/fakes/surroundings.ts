// Writes the patches that replace an HTTP transport, the clock or chance for the time of a test.
import type { Import } from '../../../contracts/cases.js';
import type { Look, Pin, Statements, Transport, VolatileUse } from '../../../contracts/fakes.js';
import { moduleImport } from '../tests/imports.js';
import { startPatch } from '../tests/mock-checks.js';
import { mockImport } from '../tests/patch.js';
import { someId } from '../tests/pins.js';

export const variables = ['send', 'response', 'request', 'clock'];

const senders: Record<string, string> = {
  requests: 'requests.Session.send',
  httpx: 'httpx.HTTPTransport.handle_request',
  'async httpx': 'httpx.AsyncHTTPTransport.handle_async_request',
};

export function findTransport(name: string): Transport['library'] | undefined {
  if (name.startsWith('httpx.AsyncClient')) return 'async httpx';
  return (['requests', 'httpx'] as const).find((library) => name.split('.')[0] === library);
}

export function writeTransport(
  { library, readsRequest }: Transport,
  { status, body }: { status: number; body: string },
): Statements {
  const patch = `send = ${startPatch(senders[library] ?? '', 'return_value=response')}`;
  if (library !== 'requests')
    return {
      imports: [mockImport, moduleImport('httpx')],
      setup: [`response = httpx.Response(${status}, json=${body})`, patch],
    };
  return {
    imports: [mockImport, ...['io', 'json', 'requests'].map(moduleImport)],
    setup: [
      'response = requests.Response()',
      `response.status_code = ${status}`,
      `response.raw = io.BytesIO(json.dumps(${body}).encode())`,
      ...(readsRequest ? ['response.request = requests.PreparedRequest()'] : []),
      patch,
    ],
  };
}

export function lookAtRequest({ library }: Transport): Look[][] {
  const setup = ['request = send.call_args.args[0]'];
  const look = (expression: string, imports: Import[] = []): Look => ({ imports, setup, expression });
  const [url, body] =
    library === 'requests'
      ? ['request.url', 'request.body']
      : ['str(request.url)', 'request.content or None'];
  return [
    [{ imports: [], setup: [], expression: 'send.call_count' }],
    [look('request.method')],
    [look(url)],
    [look(`json.loads(${body.replace(' or None', '')})`, [moduleImport('json')]), look(body)],
    [look('request.headers["Authorization"]')],
  ];
}

/** Another test of the file may import the class, or the module, as `datetime`. */
const dt: Import = { module: 'datetime', local: 'dt' };
const datetimeMethod = /^datetime\.(datetime|date)\.(now|utcnow|today)$/;

export function writePin(use: VolatileUse, moment: Date): Pin | undefined {
  const { name, path, module } = use;
  // A function that was imported by its name is looked up in the module that uses it.
  const target = path.length === 1 ? module && `${module}.${path[0]}` : name;
  if (datetimeMethod.test(name)) return pinDatetime(use, moment);
  if (!target) return undefined;
  const patch = (kind: Pin['kind'], given: string, imports: Import[] = []): Pin => ({
    kind,
    imports: [mockImport, ...imports],
    setup: [startPatch(target, given)],
  });
  if (name === 'time.time') return patch('clock', `return_value=${moment.getTime() / 1000}.0`);
  if (name === 'django.utils.timezone.now')
    return patch('clock', `return_value=${writeMoment(moment, true)}`, [dt]);
  if (/^uuid\.uuid[147]$/.test(name))
    return patch('id', `return_value=uuid.UUID("${someId}")`, [moduleImport('uuid')]);
  // Python promises the same draws in later versions only for `random()`, but has kept these since 3.2.
  const method = /^random\.(random|uniform|randint|randrange|choice|getrandbits)$/.exec(name)?.[1];
  return method ? patch('chance', `random.Random(0).${method}`, [moduleImport('random')]) : undefined;
}

/** A built-in class takes no patch, so the code gets a mock that passes all else on to it. */
function pinDatetime({ name, path, module, code }: VolatileUse, moment: Date): Pin | undefined {
  const [, owner, method] = datetimeMethod.exec(name) ?? [];
  const [local, ...members] = path;
  if (!module || new RegExp(`isinstance\\(.*\\b${local}\\b`).test(code)) return undefined;
  const day = [moment.getUTCFullYear(), moment.getUTCMonth() + 1, moment.getUTCDate()];
  const isAware = method === 'now' && /\.now\([^)]/.test(code);
  // One answer cannot serve both `now()` and `now(UTC)`.
  if (isAware && /\bdatetime\.now\(\)/.test(code)) return undefined;
  const value = owner === 'date' ? `dt.date(${day.join(', ')})` : writeMoment(moment, isAware);
  const wrapped = members.length > 1 ? 'dt' : `dt.${owner}`;
  return {
    kind: 'clock',
    imports: [mockImport, dt],
    setup: [
      `clock = ${startPatch(`${module}.${local}`, `wraps=${wrapped}`)}`,
      `clock.${members.join('.')}.return_value = ${value}`,
    ],
  };
}

function writeMoment(moment: Date, isAware: boolean): string {
  const parts: unknown[] = [
    moment.getUTCFullYear(),
    moment.getUTCMonth() + 1,
    moment.getUTCDate(),
    moment.getUTCHours(),
  ];
  if (moment.getUTCMinutes() > 0) parts.push(moment.getUTCMinutes(), moment.getUTCSeconds());
  if (isAware) parts.push('tzinfo=dt.timezone.utc');
  return `dt.datetime(${parts.join(', ')})`;
}

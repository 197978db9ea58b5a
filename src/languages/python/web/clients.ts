// Writes a test that sends a request, through the test client of FastAPI, Flask or Django.
import type { Route } from '../../../contracts/routes.js';
import type { Dialect } from '../../../contracts/test-syntax.js';
import type { Reference } from '../../../contracts/values.js';
import {
  type Harness,
  type HarnessContext,
  type Json,
  type RouteHarness,
  responseMark,
  type WebAnswer,
  type WebRequest,
} from '../../../contracts/web.js';
import { callIfFactory, fillHarnessFile, jsonLiteral } from '../../common/harnesses.js';
import { writeCheck } from '../tests/from-case.js';
import { quote } from '../tests/literals.js';
import { testName, writeTest } from '../tests/test-function.js';
import { wrapped } from '../tests/write-code.js';

/** How a test comes by its client. */
interface Client extends Pick<Harness, 'imports' | 'support'> {
  name: string;
  fixtures: string;
}

const readers: Record<string, { json: string; text: string }> = {
  fastapi: { json: 'response.json()', text: 'response.text' },
  flask: { json: 'response.get_json()', text: 'response.get_data(as_text=True)' },
  django: { json: 'response.json()', text: 'response.content.decode()' },
};

/** The person's own client comes first, since it brings their test database and overrides. */
export function routeHarnesses(context: HarnessContext, route: Route): RouteHarness[] {
  const { dialect } = context.placement;
  const { framework } = route;
  const inClass = dialect.framework === 'unittest';
  const bare = { imports: [], support: [] };
  const theirs = inClass ? [] : context.fixtures.filter((name) => /^((test|api|http)_)?client$/.test(name));
  const clients: Client[] = theirs.map((name) => ({ ...bare, name, fixtures: name }));
  const app = reachApp(context, route);
  if (framework === 'django') {
    clients.push({ ...bare, name: inClass ? 'self.client' : 'client', fixtures: 'client, db' });
  } else if (app) {
    const testClient = { module: 'fastapi.testclient', name: 'TestClient', local: 'TestClient' };
    const made =
      framework === 'flask'
        ? `${app.reference}.test_client()`
        : `TestClient(${app.reference}, follow_redirects=False)`;
    clients.push({
      imports: [...(framework === 'fastapi' ? [testClient] : []), ...app.imports],
      support: [
        inClass ? `client = ${made}` : fillHarnessFile('python', `${framework}.py`, { APP: app.reference }),
      ],
      name: 'client',
      fixtures: 'client',
    });
  }
  return clients.map((client) => createHarness(client, framework, dialect));
}

function reachApp({ lookup, reach }: HarnessContext, { routers: [app] }: Route): Reference | undefined {
  const declared = app?.isApp ? lookup(app.file, app.factory ?? app.name) : undefined;
  return declared && callIfFactory(declared, reach(declared));
}

function createHarness(
  { imports, support, name: client, fixtures }: Client,
  framework: string,
  dialect: Dialect,
): RouteHarness {
  const { json = '', text = '' } = readers[framework] ?? {};
  const equals = (actual: string, value: Json) =>
    writeCheck(actual, { kind: 'equals', value: literal(value) }, dialect).code;
  const bodyChecks = ({ body }: WebAnswer): string[] => {
    if (!body) return [];
    if ('fields' in body)
      return Object.entries(body.fields).map(([key, value]) => equals(`${json}[${quote(key)}]`, value));
    return ['json' in body ? equals(json, body.json) : equals(text, body.text)];
  };
  const write = (title: string, request: WebRequest, answer?: WebAnswer) => {
    const checks = answer
      ? [equals('response.status_code', answer.status), ...bodyChecks(answer)]
      : [`raise ValueError(f"${responseMark}{response.status_code} {${text}}")`];
    const call = `response = ${client}.${request.method.toLowerCase()}(${writeArguments(request, framework).join(', ')})`;
    const statements = [call, ...checks].map((line) =>
      wrapped(line, dialect.framework === 'unittest' ? 2 : 1),
    );
    const name = testName(title);
    return { name, code: writeTest(name, statements, dialect, fixtures), imports, support };
  };
  return { imports, support, write };
}

function writeArguments({ path, body, asForm, headers }: WebRequest, framework: string): string[] {
  const given = [quote(path)];
  if (body !== undefined) {
    given.push(`${asForm || framework === 'django' ? 'data' : 'json'}=${literal(body)}`);
    if (!asForm && framework === 'django') given.push('content_type="application/json"');
  }
  return headers ? [...given, `headers=${literal(headers)}`] : given;
}

function literal(value: Json): string {
  const constant = (one: null | boolean) =>
    ({ null: 'None', true: 'True', false: 'False' })[`${one}` as const];
  return jsonLiteral(value, { text: quote, key: quote, constant, padding: '' });
}

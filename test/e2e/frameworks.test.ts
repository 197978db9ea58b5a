import { expect, test } from 'vitest';
import { appsPython, createApp, filesOfApp, runOwn } from '../support/apps.js';
import { eventsOf } from '../support/ghost.js';
import { startModelServer } from '../support/model-server.js';

const pytest = [appsPython, '-m', 'pytest', '-p', 'no:cacheprovider'];
const vitest = ['node', 'node_modules/vitest/vitest.mjs', 'run', '--no-cache', '--configLoader', 'native'];

async function generate(project, ...paths) {
  const run = await project.run(['generate', ...paths]);
  expect([run.code, eventsOf(run, 'error'), eventsOf(run, 'finding')]).toEqual([0, [], []]);
  const files = eventsOf(run, 'tests').flatMap(({ testFile, kept }) => (kept > 0 ? [testFile] : []));
  const text = files.sort().map(project.read).join('\n');
  return { text, names: Array.from(text.matchAll(/def test_(\w+)|^test\('(.*?)'/gm), ([, a, b]) => a ?? b) };
}

test('FastAPI gets valid, invalid and unauthenticated cases, and a changed answer is accepted into them', async () => {
  const project = await createApp('fastapi');
  const { text, names } = await generate(project, 'app/orders.py');
  expect(names).toEqual([
    'get_api_orders_order_id_answers_200',
    'get_api_orders_order_id_answers_404_for_an_unknown_id',
    'post_api_orders_answers_201',
    'post_api_orders_answers_422_to_an_empty_body',
    'post_api_orders_order_id_refund_answers_401_without_credentials',
  ]);
  expect(text).toContain('"lines": [{"sku": "apple", "size": "small", "quantity": 5}]');
  // The new order's id is another each time.
  expect(text).toContain('== 201\n    assert response.json()["email"] == "ada@example.com"');
  await runOwn(project, pytest);

  await project.save('app/orders.py', project.read('app/orders.py').replace('No such order', 'Gone'));
  expect(eventsOf(await project.run(['check']), 'finding')).toMatchObject([
    { verdict: 'changed', symbol: 'read_order' },
  ]);
  await project.run(['accept']);
  expect(project.read('tests/test_app_orders_ghost.py')).toContain('{"detail": "Gone"}');
});

test("Flask tests use the team's client, and one that adds a note has notes of its own", async () => {
  const project = await createApp('flask');
  const { text, names } = await generate(project, 'notes/views.py');
  expect(text).not.toContain('fixture');
  expect(names).toEqual([
    'get_notes_note_id_answers_200',
    'get_notes_note_id_answers_404_for_an_unknown_id',
    'post_notes_answers_201',
    'post_notes_answers_400_to_an_empty_body',
    'get_notes_private_answers_401_without_credentials',
    'get_notes_private_answers_200_with_a_made_up_token',
  ]);
  await runOwn(project, pytest);
});

test("Django tests run under manage.py, and a view's save finds them although they import no view", async () => {
  const project = await createApp('django');
  const { text, names } = await generate(project);
  expect(text).toContain('from django.test import TestCase\n');
  expect(text).toContain('\nclass TestDetail(TestCase):');
  expect(names).toEqual([
    'shelf_get_answers_200',
    'shelf_post_creates_a_book',
    'shelf_post_answers_400_to_an_empty_body',
    'detail_answers_200',
    'detail_answers_404_for_an_unknown_pk',
    'loans_answers_200',
    'loans_redirects_without_credentials',
  ]);
  expect((await runOwn(project, [appsPython, 'manage.py', 'test'])).all).toContain('Ran 7 tests');
  await project.save('books/views.py', project.read('books/views.py').replace('status=201', 'status=200'));
  expect(eventsOf(await project.run(['check', 'books/views.py']), 'finding')).toMatchObject([
    { verdict: 'changed', symbol: 'Shelf.post' },
  ]);
});

test('Express handlers that are not exported get tests through the application, and keep them', async () => {
  const project = await createApp('express');
  const { text, names } = await generate(project);
  expect(names).toEqual([
    'GET /api/users/{id} answers 200',
    'GET /api/users/{id} answers 404 for an unknown id',
    'POST /api/users answers 201',
    'POST /api/users answers 400 to an empty body',
    'DELETE /api/users/{id} answers 401 without credentials',
  ]);
  expect(text).toContain("assert.equal(body.name, 'Ada')");
  expect(text).not.toContain('joined');
  expect(text).toContain("forgetModules();\n  const response = await send('POST'");
  await runOwn(project, ['node', '--test']);
  await project.remove('.ghost');
  // Two mutants never answer, and each is waited for.
  await project.save('ghost.toml', '[tests]\ntimeout_seconds = 3\n');
  await generate(project);
  expect(project.read('src/users.ghost.test.js')).toBe(text);
});

test("an Express program that listens on import is left alone, and a model's tests get the harness that works", async () => {
  const server = await startModelServer(
    () => `import request from 'supertest';
      test('refuses a name without an age', async () => {
        const response = await request(express().use(express.json()).use('/api/users', router)).post('/api/users').send({ name: 'Ada' });
        assert.equal(response.status, 400);
      });
      test('asks elsewhere', async () => {
        assert.equal((await request('${server.url}').get('/')).status, 200);
      });`,
  );
  const project = await createApp('express', {
    'package.json': '{"scripts":{"test":"node --test"},"devDependencies":{"supertest":"*"}}',
    'src/app.js': `${filesOfApp('express')['src/app.js']}app.listen(0, '127.0.0.1');\n`,
    'ghost.toml': `[ai]\nprovider = "custom"\nmodel = "test-model"\nbase_url = "${server.baseUrl}"\n`,
  });
  const { text, names } = await generate(project, 'src/users.js', '--symbol', 'POST /');
  expect(names).toEqual([
    'refuses a name without an age',
    'POST /api/users answers 201',
    'POST /api/users answers 400 to an empty body',
  ]);
  expect(text).not.toContain('app.js');
  expect(server.requests.map(({ prompt }) => prompt)).toEqual([
    expect.stringContaining('It answers `POST /api/users`'),
  ]);
  expect(server.listings.filter(({ path }) => path === '/')).toEqual([]);
});

test("a guarded Express route is requested with the token that the team's tests log in for", async () => {
  const project = await createApp('express', {
    'package.json': '{"scripts":{"test":"node --test"},"devDependencies":{"supertest":"*"}}',
    'src/app.js': `const express = require('express');
const app = express();
app.post('/login', (req, res) => res.json({ token: 'staff' }));
app.get('/orders', (req, res) => {
  if (req.headers.authorization !== 'Bearer staff') return res.sendStatus(401);
  res.json([{ total: 20 }]);
});
module.exports = app;
`,
    'test/sign-in.js': `const request = require('supertest');
exports.signIn = async () => (await request(require('../src/app.js')).post('/login')).body.token;
`,
    'test/login.test.js': `const { before, test } = require('node:test');
const request = require('supertest');
const app = require('../src/app.js');
const { signIn } = require('./sign-in.js');
let token;
before(async () => {
  token = await signIn();
});
test('knows the key of the bank', () => void JSON.stringify({ headers: { Authorization: 'Bearer bank' } }));
test('refuses a stranger', () => request(app).get('/orders').set('Authorization', 'Bearer x').expect(401));
test('has no basket', () => request(app).get('/basket').set('Authorization', 'Bearer ' + token).expect(404));
`,
  });
  const { text, names } = await generate(project, 'src/app.js', '--symbol', 'GET /orders');
  expect(names).toEqual(['GET /orders answers 200 when signed in']);
  expect(text).toMatch(/\{ Authorization: await signIn\d\(\) \}/);
  await runOwn(project, ['node', '--test']);
});

test('NestJS tests start the module with the prefix and the pipe of main.ts', async () => {
  const project = await createApp('nest');
  const { names } = await generate(project, 'src/cats.controller.ts');
  expect(names).toEqual([
    'GET /api/cats/{id} answers 200',
    'GET /api/cats/{id} answers 404 for an unknown id',
    'POST /api/cats answers 201',
    'POST /api/cats answers 400 to an empty body',
    'DELETE /api/cats/{id} answers 403 without credentials',
  ]);
  await runOwn(project, ['node', 'node_modules/jest/bin/jest.js']);
});

test('Next.js route handlers and server components get tests outside app/', async () => {
  const project = await createApp('next');
  const { text, names } = await generate(project);
  expect(names).toEqual(
    expect.arrayContaining([
      'GET /api/posts/{slug} answers 200 for welcome',
      'PUT /api/posts/{slug} answers 401 without credentials',
      'POST /api/posts/{slug} answers 400 to an empty body',
    ]),
  );
  expect(text).toContain("expect(markup).toBe('<h1>Welcome aboard</h1>')");
  expect(project.exists('test/app/page.ghost.test.tsx')).toBe(true);
  await runOwn(project, vitest);
});

test('a React component is rendered or clicked once for each of its branches', async () => {
  const project = await createApp('react');
  const { text, names } = await generate(project);
  expect(names).toEqual([
    'Basket shows "apple"',
    'Basket shows "Ada has nothing yet" when items is empty',
    'Basket shows "Locked" when locked is true',
    'Basket hides "apple" when Fold is clicked',
  ]);
  expect(text).toContain(
    `render(<Basket owner="Ada" items={[]} />);\n  expect(screen.getByText('Ada has nothing yet')).toBeTruthy();`,
  );
  await runOwn(project, vitest);
});

test("Nuxt's server routes get what Nuxt would import for them", async () => {
  const project = await createApp('nuxt');
  expect((await generate(project, 'server/api')).names).toEqual([
    'POST /api/orders answers 401 without credentials',
    'POST /api/orders answers 200 with a made-up token',
    'POST /api/orders answers 400 to an empty body',
    // h3 answers 404 for a handler that returns nothing, so that status would prove nothing.
    'GET /api/stock/{id} answers 200',
  ]);
  await runOwn(project, vitest);
});

test("a route's prompt holds its call tree, its models at any depth and its tables, and no body or row", async () => {
  const project = await createApp('fastapi');
  const [{ user }, ...others] = eventsOf(
    await project.run(['context', 'app/orders.py', '--symbol', 'create_order']),
    'prompt',
  );
  expect(others).toEqual([]);
  for (const part of [
    'It answers `POST /api/orders`',
    'create_order\n  def add_order(email: str) -> int',
    'class NewOrder(BaseModel)',
    'class Order(BaseModel)',
    'quantity: int = Field(gt=0)',
    'SMALL = "small"',
    'CREATE TABLE orders',
    'ALTER TABLE orders ADD COLUMN paid',
    'with TestClient(app',
  ])
    expect(user).toContain(part);
  expect(user).not.toMatch(/audits|first@example|lastrowid|return Order/);
});

test("no test is kept that reads .env or the developer's database, or breaks a test of what the route imports", async () => {
  const project = await createApp('flask', {
    '.env': 'REPORT_KEY=abc\n',
    'notes/store.py': 'SEEN = []\n\n\ndef see():\n    SEEN.append(1)\n    return len(SEEN)\n',
    'tests/test_store.py': 'from notes.store import see\n\n\ndef test_see():\n    assert see() == 1\n',
    // The suite opens the database anyway, so that import is not held against the module.
    'tests/conftest.py': `import notes.admin\n${filesOfApp('flask')['tests/conftest.py']}`,
    'notes/admin.py': `import os, sqlite3
from flask import Flask, request
from notes.store import SEEN
app = Flask(__name__)
db = sqlite3.connect("dev.db", check_same_thread=False)

@app.get("/ping")
def ping():
    return "pong"

@app.get("/report")
def report():
    return ("no", 401) if request.headers.get("X-Key") != os.getenv("REPORT_KEY") else "yes"

@app.post("/seen")
def seen():
    SEEN.append(1)
    return "", 204

@app.delete("/users")
def wipe():
    db.execute("drop table if exists users")
    return "", 204
`,
  });
  const { names } = await generate(project, 'notes/admin.py');
  expect(names.filter((name) => !name.includes('401'))).toEqual([
    'get_ping_answers_200',
    'post_seen_answers_204',
  ]);
  await runOwn(project, pytest);
});

test("an Express router that is mounted alone keeps its mount's guard", async () => {
  const project = await createApp('express', {
    'src/guard.js': 'exports.staffOnly = (_request, response) => response.status(403).end();\n',
    'src/app.js': `const express = require('express');
const { staffOnly } = require('./guard');
const app = express();
app.use('/admin', staffOnly, require('./users'));
app.listen(0, '127.0.0.1');\n`,
  });
  const { names } = await generate(project, 'src/users.js', '--symbol', 'show');
  expect(names).toEqual(['GET /admin/{id} answers 403 without credentials']);
});

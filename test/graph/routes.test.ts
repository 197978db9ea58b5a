import { expect, test } from 'vitest';
import { openIndex } from '../../src/analyse/code-index.js';
import { findRoutes } from '../../src/analyse/routes.js';
import { filesOfApp } from '../support/apps.js';
import { projectOf } from '../support/folder.js';

async function routesIn(files) {
  const project = projectOf(files);
  const routes = await findRoutes(project.root, await openIndex(project));
  return routes.map(({ method, path, owner }) => `${method} ${path} ${owner.name}`);
}

test.each([
  ['flask', ['GET /notes/{note_id} show', 'POST /notes/ add', 'GET /notes/private private']],
  [
    'django',
    [
      'GET /books/ Shelf.get',
      'POST /books/ Shelf.post',
      'GET /books/{pk}/ detail',
      'GET /books/loans/ loans',
    ],
  ],
  ['wallets', ['POST /wallets/{code}/rename/ rename', 'DELETE /api/wallets/{pk}/ WalletViewSet.destroy']],
  [
    'nest',
    [
      'GET /api/cats/{id} CatsController.show',
      'POST /api/cats CatsController.add',
      'DELETE /api/cats/{id} CatsController.remove',
    ],
  ],
  ['nuxt', ['POST /api/orders default', 'GET /api/stock/{id} default']],
  ['react', []],
])('finds the routes of the %s application', async (name, routes) => {
  expect(await routesIn(filesOfApp(name))).toEqual(routes);
});

test('follows Express through factories, chains, wrappers and controllers, and takes no cache for a router', async () => {
  const routes = await routesIn({
    'app.ts': `import express from 'express';
      import { shop } from './shop';
      export function createApp() {
        const app = express();
        app.get('/ping', (_, res) => res.send('pong'));
        app.use('/v1', log, shop());
        return app;
      }`,
    'shop.ts': `import { Router } from 'express';
      import * as items from './items';
      const admin = Router();
      admin.route('/stock.json').get(wrap(async (_, res) => res.json([]))).put(items.replace);
      export function shop() {
        const router = Router();
        router.use('/admin/', admin);
        return router;
      }
      cache.get('/key', () => 1);`,
    'items.ts': 'export function replace(req, res) { res.end(); }',
  });
  expect(routes.sort()).toEqual([
    'GET /ping createApp',
    'GET /v1/admin/stock.json GET /stock·json',
    'PUT /v1/admin/stock.json replace',
  ]);
});

test('follows Python through factories, imported applications, rules and regular expressions', async () => {
  const routes = await routesIn({
    'web.py': `from flask import Blueprint, Flask
app = Flask(__name__)
pages = Blueprint("pages", __name__, url_prefix="/own")
app.register_blueprint(pages, url_prefix="/given")
def about(): return "about"
pages.add_url_rule("/about", view_func=about)
def create():
    inner = Flask(__name__)
    @inner.route("/in", methods=["get", "POST"])
    def nested(): return "in"
    return inner
`,
    'more.py': 'from web import app\n@app.get("/more")\ndef more(): return "more"\n',
    'urls.py': `from django.urls import include, path, re_path
@require_POST
def pay(request, year): return year
urlpatterns = [path("a/", include([re_path(r"^pay/(?P<year>\\d+)/$", csrf_exempt(pay))]))]
`,
  });
  expect(routes.sort()).toEqual([
    'GET /given/about about',
    'GET /in create',
    'GET /more more',
    'POST /a/pay/{year}/ pay',
    'POST /in create',
  ]);
});

test('a folder named like a route is one only in a package with that framework', async () => {
  const handler = { 'app/(shop)/items/[...rest]/route.ts': 'export const GET = () => new Response("a");' };
  expect(await routesIn({ ...handler, 'package.json': '{}' })).toEqual([]);
  expect(await routesIn({ ...handler, 'package.json': '{"dependencies":{"next":"*"}}' })).toEqual([
    'GET /items/{rest} GET',
  ]);
});

test('reads a prefix from a constant, and leaves out a route whose prefix it cannot know', async () => {
  const routes = await routesIn({
    'config.py': 'class Settings:\n    API: str = "/api/v1"\n\nsettings = Settings()\n',
    'items.py':
      'from fastapi import APIRouter\nrouter = APIRouter()\n@router.get("/items")\ndef items():\n    return []\n',
    'main.py': `from fastapi import FastAPI\nimport items\nfrom config import settings\nOLD = "/old"\napp = FastAPI()
app.include_router(items.router, prefix=settings.API)
app.include_router(items.router, prefix=f"{OLD}/v0")
app.include_router(items.router, prefix=choose())\n`,
    'app.js': `import express from 'express';
      const PREFIX = '/shop';
      const app = express();
      const router = express.Router();
      router.get('/cart', (_, res) => res.end());
      app.use(PREFIX, router);`,
    'users.ts': `import { Controller, Get } from '@nestjs/common';
      @Controller('users') export class Users { @Get(['me', 'self']) me() { return 1; } }`,
    'package.json': '{"dependencies":{"next":"15"}}',
    'app/notes/route.ts':
      'export const POST = logged(withAuth(async (request) => Response.json({}), { role: 1 }));',
  });
  expect(routes.sort()).toEqual([
    'GET /api/v1/items items',
    'GET /old/v0/items items',
    'GET /shop/cart GET /cart',
    'GET /users/me Users.me',
    'POST /notes POST',
  ]);
});

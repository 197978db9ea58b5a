import { readdirSync, readFileSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openIndex } from '../../src/analyse/code-index.js';
import { findRoutes } from '../../src/analyse/routes.js';
import { findReadLanguage } from '../../src/languages/registry.js';
import { ghostRoot } from '../../src/project/shipped.js';
import { projectOf } from '../support/folder.js';
import { createProject, eventsOf } from '../support/ghost.js';

function filesOf(name) {
  const folder = join(ghostRoot, 'test/fixtures/polyglot', name);
  const paths = readdirSync(folder, { recursive: true }).filter((path) =>
    statSync(join(folder, path)).isFile(),
  );
  return Object.fromEntries(paths.map((path) => [path, readFileSync(join(folder, path), 'utf8')]));
}

async function open(files) {
  const project = projectOf(files);
  const index = await openIndex(project, { alsoReads: () => true });
  const symbols = index.graph.files().flatMap((file) => (file.test ? [] : file.symbols));
  const named = (name) => symbols.find(({ ownName }) => ownName.toLowerCase() === name);
  return { project, index, graph: index.graph, named };
}

describe.each([
  ['go', 'int', ['Base'], []],
  ['java', 'int', ['java.io.Serializable'], ['SuppressWarnings("serial")']],
  ['kotlin', 'Int', ['java.io.Serializable'], ['Suppress("unused")']],
  ['rust', 'u32', ['Default'], ['derive(Debug)']],
  ['ruby', undefined, ['Object'], []],
  ['php', 'int', ['stdClass'], ['\\AllowDynamicProperties']],
  ['csharp', 'int', ['ControllerBase'], ['Route("carts")']],
  ['c', 'int', [], []],
  ['cpp', 'int', ['Base'], []],
  ['scala', 'Int', ['Serializable'], ['nowarn']],
  ['swift', 'Int', ['Codable'], ['frozen']],
])('%s', (language, type, bases, annotations) => {
  test('has types, functions and docs, and calls across files', async () => {
    const { index, graph, named } = await open(filesOf(language));
    const [cart, total, discount] = ['cart', 'total', 'discount'].map(named);
    expect(cart).toMatchObject({ kind: 'class', bases, annotations });
    expect(cart.fields.map((field) => [field.name.toLowerCase(), field.type])).toEqual([['sum', type]]);
    expect(discount.parameters.map((one) => [one.name, one.type])).toEqual([
      ['total', type],
      ['percent', type],
    ]);
    expect([total.returns, total.docs]).toEqual([type, expect.stringContaining('sum after the discount.')]);
    expect(index.text(discount.file).split('\n')[discount.span.line - 1]).toMatch(/discount\(/i);
    expect(graph.callers(discount).map(({ symbol }) => symbol)).toEqual([total]);
    expect(graph.dependents(discount.file)).toContain(total.file);
  });

  test('counts branches, and is moved by code but not by comments or line ends', async () => {
    const { index, named } = await open(filesOf(language));
    const discount = named('discount');
    const [reader, text] = [findReadLanguage(discount.file), index.text(discount.file)];
    const { branches } = (await reader.probes()).instrument(discount.file, text, [discount], {
      firstBranch: 0,
    });
    expect(branches.map(({ kind }) => kind)).toEqual(['entry', 'true', 'false']);
    const { parse } = await reader.analysis();
    const hashOf = (code) =>
      parse(discount.file, code).model.symbols.find(({ name }) => name === discount.name).codeHash;
    expect(hashOf(text.replace('Takes', 'Cuts').replaceAll('\n', '\r\n'))).toBe(discount.codeHash);
    expect(hashOf(text.replace('> 100', '>= 100'))).not.toBe(discount.codeHash);
  });
});

test.each([
  ['protobuf', 'Price'],
  ['thrift', 'list<i32>'],
])('%s has services that use the messages of other files', async (language, returns) => {
  const { graph, named } = await open(filesOf(language));
  expect(named('cart').fields).toMatchObject([{ name: 'sum' }]);
  expect(named('total')).toMatchObject({ parent: 'Carts', returns, docs: 'The sum after the discount.' });
  expect(graph.uses(named('total'))).toContain(named('cart'));
});

const rails = {
  'config/routes.rb': `Rails.application.routes.draw do\n  namespace :api do\n    resources :carts, only: [:show]\n  end\nend\n`,
  'app/controllers/api/carts_controller.rb':
    'class Api::CartsController\n  def show; end\n  def index; end\nend\n',
};
const laravel = {
  'routes/api.php': "<?php\nuse App\\Carts;\nRoute::get('/carts/{id}', [Carts::class, 'show']);\n",
  'app/Carts.php': '<?php\nnamespace App;\nclass Carts { public function show($id) { return $id; } }\n',
};
const axum = {
  'main.rs': 'use axum::routing::get;\nfn show() {}\nfn main() { app.route("/carts/:id", get(show)); }\n',
};

test.each([
  [filesOf('go'), 'GET /carts/{id} show'],
  [filesOf('spring'), 'GET /carts/{id} Carts.show'],
  [filesOf('csharp'), 'GET /carts/{percent} Cart.Total'],
  [filesOf('protobuf'), 'POST /carts/total Carts.Total'],
  [rails, 'GET /api/carts/{id} Api.CartsController.show'],
  [laravel, 'GET /api/carts/{id} Carts.show'],
  [axum, 'GET /carts/{id} show'],
])('finds route %#', async (files, route) => {
  const { project, index } = await open(files);
  const routes = await findRoutes(project.root, index);
  expect(routes.map(({ method, path, handler }) => `${method} ${path} ${handler.name}`)).toEqual([route]);
});

test('a call follows a name that moves to another file of its package', async () => {
  const { project, index, graph, named } = await open(filesOf('go'));
  const total = named('total');
  renameSync(join(project.root, 'shop/pricing.go'), join(project.root, 'shop/rates.go'));
  await index.rescan();
  expect(graph.uses(total).map(({ file }) => file)).toContain('shop/rates.go');
});

test('scan and context take these languages, generate declines them, and other tests do not vouch for them', async () => {
  const project = await createProject({ ...filesOf('rust'), ...filesOf('swift') });
  const gaps = eventsOf(await project.run(['scan', 'Pricing.swift']), 'gap');
  expect(gaps.map(({ file, symbol }) => `${file} ${symbol}`)).toEqual(
    expect.arrayContaining(['Pricing.swift discount']),
  );
  const [prompt] = eventsOf(
    await project.run(['context', 'shop/src/cart.rs', '--symbol', 'total']),
    'prompt',
  );
  expect(prompt.user).toMatch(/The sum after the discount\..*sum: u32.*pub fn discount\(total: u32/s);
  expect(eventsOf(await project.run(['generate', 'Cart.swift']), 'skipped')).toMatchObject([
    { reason: expect.stringContaining('Ghost writes no tests in Swift') },
  ]);
  expect(eventsOf(await project.run(['check', 'Cart.swift']), 'checked')).toMatchObject([
    { file: 'Cart.swift', unimported: true },
  ]);
});

test("scan reads SimpleCov's result set", async () => {
  const branches = {
    '[:if, 0, 5, 6, 5, 31]': { '[:then, 1, 5, 6, 5, 14]': 0, '[:else, 2, 5, 6, 5, 31]': 1 },
  };
  const coverage = {
    '/ci/lib/shop/pricing.rb': { lines: [1, 1, null, 1, 1, null, 1, null, null, null], branches },
  };
  const project = await createProject({
    ...filesOf('ruby'),
    'result.json': JSON.stringify({ RSpec: { coverage } }),
  });
  expect(
    eventsOf(await project.run(['scan', 'lib/shop/pricing.rb', '--coverage', 'result.json']), 'gap'),
  ).toMatchObject([{ symbol: 'Shop.Pricing.discount', state: 'partial' }]);
});

test('follows static imports, typed variables and type arguments', async () => {
  const { graph, named } = await open({
    'a/Util.java': 'package a; public class Util { static int f() { return 1; } void save() { f(); } }',
    'b/Ext.java': 'package b; public class Ext { static int g() { return 1; } }',
    'z/Z.java': `package z; import a.Util; import static a.Util.f; import static b.Ext.*;
      class Z { void all(Util[] list) { f(); g(); for (Util one : list) one.save(); } }`,
    'w.cpp':
      'struct W { int h() { return 1; } };\ntemplate<class T> int k() { return 1; }\nint run() { W w; return w.h() + k<int>(); }',
  });
  for (const [caller, ...callees] of [
    ['all', 'f', 'g', 'save'],
    ['run', 'h', 'k'],
  ])
    for (const name of callees)
      expect(graph.callers(named(name)).map(({ symbol }) => symbol)).toContain(named(caller));
});

test.each([
  ['a.c', 'int f(int (*cb)(int), char *v[]) { return 1; }', ['cb: int (*)(int)', 'v: char *[]']],
  ['a.c', 'struct F { int a, *b; char n[4]; };', ['a: int', 'b: int *', 'n: char[4]']],
  ['a.scala', 'def f(a: Int)(implicit b: String): C = 1', ['a: Int', 'b: String']],
  ['a.proto', 'syntax = "proto3"; message F { map<string, int32> m = 1; }', ['m: map<string, int32>']],
])('reads the types in %s: %s', async (path, text, types) => {
  const { fields, parameters } = (await open({ [path]: text })).named('f');
  expect((fields ?? parameters).map(({ name, type }) => `${name}: ${type}`)).toEqual(types);
});

test('gives whole paths, and no route whose path it cannot know', async () => {
  const { project, index } = await open({
    'A.java': `import org.springframework.web.bind.annotation.*;
      @RequestMapping("/api") class A {
        @GetMapping({"/x", "/y"}) int two() { return 1; }
        @GetMapping(Paths.ID) int unknown() { return 1; }
        @PostMapping(produces = "text/plain") int plain() { return 1; }
      }`,
    'U.cs': `using Microsoft.AspNetCore.Mvc;
      [Route("api/[controller]")] class UsersController {
        [HttpPost][Route("mk")] public int Make() => 1;
        [HttpGet("/health")] public int Health() => 1;
      }`,
    'g.go':
      'package g\nimport "net/http"\nfunc h() {}\nfunc r() {\n\tv := e.Group("/v1")\n\tv.GET("/u/:id", h)\n\tcache.Get("/tmp", h)\n}\n',
  });
  expect((await findRoutes(project.root, index)).map(({ method, path }) => `${method} ${path}`)).toEqual([
    'GET /api/x',
    'GET /api/y',
    'POST /api',
    'POST /api/Users/mk',
    'GET /health',
    'GET /v1/u/{id}',
  ]);
});

test('a half-typed Thrift file leaves the output whole', async () => {
  const project = await createProject({ 'a.thrift': 'service S { void f(1: ' });
  const { stdout } = await project.run(['graph', '--format', 'json'], { json: false });
  expect(JSON.parse(stdout)).toEqual({ nodes: [], edges: [] });
});

test('a companion is a symbol, and its members are those of its class', async () => {
  const { graph } = await open({
    'Cart.kt':
      'class Cart {\n  companion object : Maker {\n    fun empty() = Cart()\n  }\n}\nfun start() = Cart.empty()\n',
  });
  const { symbols } = graph.file('Cart.kt');
  expect(symbols).toMatchObject([
    { name: 'Cart' },
    { name: 'Cart.Companion', kind: 'class', bases: ['Maker'] },
    { name: 'Cart.empty', role: 'static', parent: 'Cart' },
    { name: 'start' },
  ]);
  expect(graph.callers(symbols[2]).map(({ symbol }) => symbol.name)).toEqual(['start']);
});

test('a test is a symbol in a file of tests, and not inside source', async () => {
  const code = 'fn one() {}\n#[test]\nfn works() {}\n';
  const { graph } = await open({ 'src/lib.rs': code, 'tests/it.rs': code });
  const namesIn = (path) => graph.file(path).symbols.map(({ name }) => name);
  expect([namesIn('src/lib.rs'), namesIn('tests/it.rs')]).toEqual([['one'], ['one', 'works']]);
});

import { readdirSync, readFileSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openIndex } from '../../src/analyse/code-index.js';
import { routesOf } from '../../src/analyse/routes.js';
import { readerOf } from '../../src/languages/registry.js';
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
  const index = await openIndex(project, { readsAll: true });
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
    const [reader, text] = [readerOf(discount.file), index.text(discount.file)];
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
  const routes = await routesOf(project.root, index);
  expect(routes.map(({ method, path, handler }) => `${method} ${path} ${handler.name}`)).toEqual([route]);
});

test('a call follows a name that moves to another file of its package', async () => {
  const { project, index, graph, named } = await open(filesOf('go'));
  const total = named('total');
  renameSync(join(project.root, 'shop/pricing.go'), join(project.root, 'shop/rates.go'));
  await index.rescan();
  expect(graph.uses(total).map(({ file }) => file)).toContain('shop/rates.go');
});

test('scan and context take these languages, and check and generate say that they do not', async () => {
  const project = await createProject({ ...filesOf('rust'), ...filesOf('swift') });
  const gaps = eventsOf(await project.run(['scan']), 'gap');
  expect(gaps.map(({ file, symbol }) => `${file} ${symbol}`)).toEqual(
    expect.arrayContaining(['Pricing.swift discount']),
  );
  expect(gaps.filter(({ file, symbol }) => file.endsWith('.rs') && symbol !== 'Cart.default')).toEqual([]);
  const [prompt] = eventsOf(
    await project.run(['context', 'shop/src/cart.rs', '--symbol', 'total']),
    'prompt',
  );
  expect(prompt.user).toMatch(/The sum after the discount\..*sum: u32.*pub fn discount\(total: u32/s);
  for (const command of ['check', 'generate'])
    expect(eventsOf(await project.run([command, 'Cart.swift']), 'skipped')).toMatchObject([
      { reason: expect.stringContaining('of Swift, Ghost gives only') },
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

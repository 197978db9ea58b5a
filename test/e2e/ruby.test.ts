import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { createFolder } from '../support/folder.js';
import { createProject, eventsOf } from '../support/ghost.js';
import { startModelServer } from '../support/model-server.js';
import { fixture, runOwn, settingsFor, testWith } from '../support/polyglot.js';

const test = testWith('ruby', 'rspec');
const files = fixture('ruby');
const pricing = 'lib/shop/pricing.rb';
const check = async (more, ...paths) => (await createProject({ ...files, ...more })).run(['check', ...paths]);
const findingsOf = (run) => eventsOf(run, 'finding').toSorted((a, b) => a.file.localeCompare(b.file));

test('a file that does not load, a test that does not compile and one that exits cost no other', async () => {
  const suite = (name, body) => `require "shop/pricing"\nclass ${name} < Base\n${body}\nend\n`;
  const run = await check(
    {
      Rakefile: 'Rake::TestTask.new do |t|\n  t.libs << "checks"\n  t.ruby_opts << "-rbase"\nend\n',
      'checks/base.rb': 'require "minitest/autorun"\nclass Base < Minitest::Test; end\n',
      'spec/a_spec.rb': 'require "shop/pricing"\nRSpec.describe(Shop::Missing) { it("is") {} }\n',
      'test/b_test.rb': suite('B', '  def test_refused\n    Limit = 1\n  end\n  def test_passes; end'),
      'test/c_test.rb': suite('C', '  def test_exits\n    exit 3\n  end'),
      'test/d é_test.rb': `\ufeff${suite('D', '  parallelize_me!\r\n  def test_é; end\r\n  def test_skips; skip; end')}`,
    },
    pricing,
  );
  expect(eventsOf(run, 'checked'), run.stdout).toMatchObject([{ passed: 3, failed: 3 }]);
  expect(findingsOf(run).filter(({ verdict }) => verdict === 'test-mistake')).toMatchObject([
    { file: 'spec/a_spec.rb', line: 2 },
    { file: 'test/b_test.rb', line: 4 },
  ]);
});

test('source that Ruby refuses is no finding', async () => {
  const run = await check({ [pricing]: files[pricing].replace('return 0', 'Free = 0') });
  expect([run.code, eventsOf(run, 'finding')], run.stdout).toEqual([2, []]);
  expect(eventsOf(run, 'error')).toMatchObject([
    { code: 'does-not-compile', message: expect.stringContaining(`${pricing}:5`) },
  ]);
});

test('Bundler’s gems are used, and one that is missing is the environment’s fault', async () => {
  const project = await createProject({ ...files, Gemfile: 'gem "rspec"\n' });
  expect(runOwn(project.root, ['ruby', '-S', 'bundle', 'lock', '--local']).status).toBe(0);
  expect(eventsOf(await project.run(['check', pricing]), 'checked')).toMatchObject([{ passed: 1 }]);
  await project.save('Gemfile', 'gem "rspec"\ngem "shop-taxes"\n');
  const run = await project.run(['check', pricing]);
  expect(eventsOf(run, 'finding'), run.stdout).toMatchObject([{ verdict: 'environment' }]);
  expect(run.stdout).toContain('bundle install');
});

test('a helper that rescues an error and exits is judged by that error', async () => {
  const helper = 'begin\n  require "shop_taxes"\nrescue LoadError\n  exit 1\nend\n';
  const run = await check({ '.rspec': '-r helper', 'spec/helper.rb': helper }, pricing);
  expect(eventsOf(run, 'finding'), run.stdout).toMatchObject([{ verdict: 'environment' }]);
  expect(run.stdout).not.toContain('<internal');
});

test('rbenv’s shim leads to the version that the project names', async () => {
  const ruby = runOwn('/', ['ruby', '-e', 'print RbConfig.ruby']).output;
  const programs = { 'shims/ruby': 'exit 1', 'versions/9.9.1/bin/ruby': `exec '${ruby}' "$@"` };
  const rbenv = createFolder(
    Object.fromEntries(Object.entries(programs).map(([path, line]) => [path, `#!/bin/sh\n${line}\n`])),
  );
  for (const path of Object.keys(programs)) chmodSync(join(rbenv, path), 0o755);
  const env = { PATH: `${rbenv}/shims:${process.env.PATH}` };
  const project = await createProject({ ...files, '.ruby-version': '9.9\n' });
  expect(eventsOf(await project.run(['check', pricing], { env }), 'checked')).toMatchObject([{ passed: 1 }]);
  await project.save('.ruby-version', '8.8.8\n');
  expect((await project.run(['check', pricing], { env })).stdout).toMatch(/8\.8\.8.*not installed/);
});

test('SimpleCov’s limit fails no partial run, and scan reads what it writes', async () => {
  const project = await createProject({
    ...files,
    '.rspec': '--require spec_helper --fail-fast\n',
    'spec/spec_helper.rb':
      'require "simplecov"\nSimpleCov.start { enable_coverage :branch; minimum_coverage line: 100, branch: 100 }\n',
  });
  const run = await project.run(['check', 'spec/spec_helper.rb']);
  expect([run.code, eventsOf(run, 'checked')], run.stdout).toMatchObject([0, [{ passed: 1, failed: 0 }]]);
  expect(runOwn(project.root, ['rspec']).status).toBe(2);
  const scan = await project.run(['scan', pricing, '--coverage', 'coverage/.resultset.json']);
  expect(eventsOf(scan, 'gap'), scan.stdout).toMatchObject([
    { symbol: 'Shop.Pricing.discount', state: 'partial' },
  ]);
});

const rails = fixture('rails');
const controller = 'app/controllers/carts_controller.rb';
const without = (folder) =>
  Object.fromEntries(Object.entries(rails).filter(([path]) => !path.startsWith(folder)));
const withRails = testWith('ruby', 'rspec', 'rails');

withRails('a Rails action gets a request test', async () => {
  const server = await startModelServer(
    () => `setup { @cart = Cart.create!(sum: 200) }

test "gives the total" do
  get "/carts/#{@cart.id}"
  assert_equal({ "total" => 200 }, response.parsed_body)
end`,
  );
  const project = await createProject({ ...without('spec/'), 'ghost.toml': settingsFor(server) });
  const run = await project.run(['generate', controller, '--symbol', 'CartsController.show']);
  const testFile = 'test/controllers/carts_controller_ghost_test.rb';
  expect(eventsOf(run, 'tests'), run.stdout).toMatchObject([{ testFile, kept: 1, healed: 0 }]);
  expect(server.requests.map(({ prompt }) => prompt).join()).toMatch(
    /require "test_helper"\n\nclass CartsControllerGhostTest < ActionDispatch::IntegrationTest\n.*\n {4}get "\/carts\/ID"/,
  );
  const own = runOwn(project.root, ['ruby', '-Itest', testFile]);
  expect([own.status, own.output]).toEqual([0, expect.stringContaining('1 runs')]);
});

withRails('rspec-rails runs the request specs of a controller', async () => {
  const run = await (await createProject(without('test/'))).run(['check', controller]);
  expect(eventsOf(run, 'checked'), run.stdout).toMatchObject([{ passed: 1, failed: 0 }]);
});

withRails('a database that cannot be reached is the environment’s fault', async () => {
  const project = await createProject({
    ...without('spec/'),
    'config/database.yml': 'test:\n  adapter: sqlite3\n  database: db\n',
  });
  const run = await project.run(['check']);
  expect(eventsOf(run, 'finding'), run.stdout).toMatchObject([{ verdict: 'environment' }]);
  expect(run.stdout).toContain('database that cannot be reached');
});

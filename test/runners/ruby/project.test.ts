import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openIndex } from '../../../src/analyse/code-index.js';
import { outermostSymbols } from '../../../src/graph/outermost.js';
import { ruby } from '../../../src/languages/ruby/index.js';
import { shipped } from '../../../src/project/shipped.js';
import { findToolchain } from '../../../src/runners/registry.js';
import { createFolder, projectOf } from '../../support/folder.js';
import { fixture, runOwn, testWith } from '../../support/polyglot.js';

const { parse } = await ruby.analysis();

test('in Rails, a controller and the routes select request tests, and a model selects all', async () => {
  const { graph } = await openIndex(projectOf(fixture('rails')));
  const testsOf = (file) =>
    graph
      .dependents(file)
      .filter((path) => /_(spec|test)\.rb$/.test(path))
      .sort();
  const requests = ['spec/requests/pages_spec.rb', 'test/controllers/pages_test.rb'];
  expect(testsOf('app/controllers/carts_controller.rb')).toEqual(requests);
  expect(testsOf('config/routes.rb')).toEqual(requests);
  expect(testsOf('app/models/cart.rb')).toEqual([...requests, 'test/models/cart_test.rb']);
});

const withoutMinitests = Object.entries(fixture('rails')).filter(([path]) => !path.startsWith('test/'));

testWith('ruby')('tests are placed and loaded as the person’s are', async () => {
  for (const [files, source, tests, expected] of [
    [
      Object.fromEntries(withoutMinitests),
      'app/controllers/carts_controller.rb',
      {},
      [
        'spec/controllers/carts_controller_ghost_spec.rb',
        'require "rails_helper"',
        'RSpec.describe "Cart", type: :request do',
      ],
    ],
    [
      { Rakefile: '', 'lib/shop.rb': '', 'test/helper.rb': '', 'test/shop/a_test.rb': 'require "helper"' },
      'lib/shop/cart.rb',
      {},
      [
        'test/shop/cart_ghost_test.rb',
        'require "helper"',
        'require "shop"',
        'require "shop/cart"',
        'class ShopCartGhostTest < Minitest::Test',
      ],
    ],
    [
      { Rakefile: 'Rake::TestTask.new { |t| t.pattern = "test/unit/test_*.rb" }' },
      'lib/shop/cart.rb',
      {},
      [
        'test/unit/test_cart_ghost.rb',
        'require "minitest/autorun"',
        'require "shop/cart"',
        'class UnitCartGhostTest < Minitest::Test',
      ],
    ],
    [
      { 'spec/a_spec.rb': 'require "minitest/autorun"' },
      'cart.rb',
      { output_dir: 'spec/ghost' },
      [
        'spec/ghost/cart_ghost_spec.rb',
        'require "minitest/autorun"',
        'require_relative "../../cart"',
        'class GhostCartGhostTest < Minitest::Test',
      ],
    ],
  ]) {
    const toolchain = await findToolchain(projectOf(files, { tests }), source);
    const { testFile, dialect } = toolchain.place(parse(source, 'class Cart\n  def total = 1\nend\n').model);
    const syntax = await ruby.testSyntax();
    const one = syntax.fromCall('loads', { imports: [], setup: [], expression: '' }, dialect);
    const head = syntax.edit('', { add: [{ test: one }] }, dialect).match(/^(require|class|RSpec).*/gm);
    expect([testFile, ...head]).toEqual(expected);
  }
});

testWith('ruby')('probes and mutants change nothing while they are off', async () => {
  const text = `# encoding: iso-8859-1
# frozen_string_literal: true
class Odd < BasicObject
  def empty; end
  def endless(a) = a + 1
  def bare a, b = 1 + 2
    a += 1 until a > 3
    while a < 5 do a += 1 end
    for c in [1] do a += c end
    case a when 0 then 1
    when 6
    else 2
    end
  end
  def conditions(a)
    kept = (1..6).select { |n| true if n == 2..n == 4 }
    kept << 1 if ::Integer === a
    word = "é#{a > 1 ? "b" : "c"}" if /(?<digit>\\d)/ =~ "a1" and not a.nil?
    [kept, digit, word.size, defined?(a && b), (1
      2) + 1, a > 1 ? <<~'ONE' : 0]
      text
    ONE
  rescue
  end
end
odd = Odd.new
p odd.empty, odd.endless(1), odd.bare(1), odd.conditions(2), "".frozen?, __LINE__
`;
  const probed = (await ruby.probes()).instrument(
    'odd.rb',
    text,
    outermostSymbols(parse('odd.rb', text).model),
  );
  const root = createFolder({ 'plain.rb': Buffer.from(text, 'latin1'), 'probed.rb': probed.text });
  const [plain, now] = ['plain.rb', 'probed.rb'].map((file) => runOwn(root, ['ruby', '-W0', file]));
  expect([plain.status, now]).toEqual([0, plain]);
  expect(probed.mutants.length).toBeGreaterThan(10);
});

test.each([
  'Dir[File.join(__dir__, "ext/**/*.rb")].sort.each { |file| require file }',
  'Dir.glob("lib/ext/*.rb").each do |file|\n  require_relative "../#{file}"\nend',
  '%w[cents].each { |name| require "ext/#{name}" }',
  'require File.expand_path("../ext/cents", __FILE__)',
  'require File.dirname(__FILE__) + "/ext/cents"',
])('%s loads a file, and so selects tests', async (line) => {
  const files = {
    'lib/shop.rb': `${line}\n`,
    'lib/ext/cents.rb': 'class Integer\n  def cents = self * 100\nend\n',
    'lib/other.rb': '',
    'spec/a_spec.rb': 'require "shop"\n',
  };
  const { graph } = await openIndex(projectOf(files));
  expect(graph.dependents('lib/ext/cents.rb')).toContain('spec/a_spec.rb');
  expect(graph.dependents('lib/other.rb')).not.toContain('spec/a_spec.rb');
});

testWith('ruby')('an application among the specs is left out until its gems are installed', async () => {
  const spec = 'spec/integration/app/app_spec.rb';
  const files = { Gemfile: '', 'spec/integration/app/Gemfile': '', [spec]: '' };
  const collects = async (more) =>
    (await findToolchain(projectOf({ ...files, ...more }), spec)).runner.collects(spec);
  expect(await collects({})).toBe(false);
  expect(await collects({ 'spec/integration/app/Gemfile.lock': '' })).toBe(true);
});

testWith('ruby', 'rspec')('a misspelt name is no failed assertion, even where an error is expected', () => {
  const root = createFolder({
    'a_spec.rb': 'RSpec.describe("a") { it("b") { expect { crat.total }.to raise_error(KeyError) } }',
    'a_test.rb': 'class ATest < Minitest::Test\n  def test_b = assert_raises(KeyError) { crat.total }\nend',
  });
  for (const [runner, file] of Object.entries({ rspec: 'a_spec.rb', minitest: 'a_test.rb' })) {
    const main = shipped('runners/ruby/sandboxed/main.rb');
    const { output } = runOwn(root, [
      'ruby',
      main,
      shipped(`runners/${runner}/sandboxed/runner.rb`),
      root,
      runner,
      '',
      join(root, file),
    ]);
    expect(readFileSync(join(root, runner), 'utf8'), output).toMatch(/"NameError".*"assertion":false/);
  }
});

import { fixture } from '../../support/polyglot.js';

const block = (head, ...lines) => `${head}\n${lines.map((line) => `  ${line}\n`).join('')}end`;
const inside = (head, tests) => `${head}\n${tests.join('\n\n').replace(/^(?=.)/gm, '  ')}\nend`;
const discount = (given) => `Shop::Pricing.discount(${given})`;

function testsIn(head, check) {
  const free = head('is free above 100');
  return {
    good: block(head('takes a tenth off'), check(discount('200, 10'), 180)),
    mistaken: block(free, check(discount('200, percent'), 0)),
    healed: block(free, 'percent = 101', check(discount('200, percent'), 0)),
    bent: block(free, 'percent = 101', check(discount('200, percent'), 1)),
    empty: block(head('runs'), discount('1, 2')),
    shell: block(head('shells'), 'system("true")', check(discount('1, 0'), 1)),
    unparsed: block(head('is unparsed'), `got = ${discount('1, ')} )`),
  };
}

const files = fixture('ruby');
const common = {
  source: 'lib/shop/pricing.rb',
  symbol: 'Shop.Pricing.discount',
  breaking: ['total * percent / 100', 'total * percent / 100 - 1'],
  unfinished: ['return 0 if percent > 100', 'if percent > 100\n        return 0'],
};

export const samples = [
  {
    ...common,
    name: 'Ruby with RSpec',
    needs: ['ruby', 'rspec'],
    files,
    testFile: 'spec/shop/pricing_ghost_spec.rb',
    command: ['rspec', '--format', 'documentation'],
    reply: (...tests) =>
      `require 'spec_helper'\nrequire_relative '../lib/pricing'\n\n${inside('RSpec.describe Shop::Pricing do', tests)}`,
    tests: testsIn(
      (title) => `it "${title}" do`,
      (call, value) => `expect(${call}).to eq(${value})`,
    ),
  },
  {
    ...common,
    name: 'Ruby with minitest',
    needs: ['ruby'],
    files: {
      ...Object.fromEntries(Object.entries(files).filter(([path]) => path.startsWith('lib/'))),
      'test/test_cart.rb': `require "minitest/autorun"\nrequire_relative "../lib/shop/cart"\n\n${inside(
        'class TestCart < Minitest::Test',
        [block('def test_total', 'assert_equal 200, Shop::Cart.new(200).total(0)')],
      )}\n`,
    },
    testFile: 'test/test_pricing_ghost.rb',
    command: ['ruby', 'test/test_pricing_ghost.rb', '--verbose'],
    reply: (...tests) =>
      `require "minitest/autorun"\n\n${inside('class PricingTest < Minitest::Test', tests)}`,
    tests: testsIn(
      (title) => `def test_${title.replaceAll(' ', '_')}`,
      (call, value) => `assert_equal ${value}, ${call}`,
    ),
  },
];

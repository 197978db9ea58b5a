import { fixture } from '../../support/polyglot.js';

const goTest = (name, ...lines) =>
  `func Test${name}(t *testing.T) {\n${lines.map((line) => `\t${line}\n`).join('')}}`;
const check = (call, want) => `if got := ${call}; got != ${want} {\n\t\tt.Errorf("got %d", got)\n\t}`;

export const samples = [
  {
    name: 'Go',
    needs: ['go'],
    files: fixture('go'),
    source: 'shop/pricing.go',
    symbol: 'Discount',
    testFile: 'shop/pricing_ghost_test.go',
    command: ['go', 'test', '-v', './shop'],
    reply: (...tests) => `package shop\n\nimport (\n\t"os/exec"\n\t"testing"\n)\n\n${tests.join('\n\n')}`,
    tests: {
      good: goTest('TakesATenthOff', check('Discount(200, 10)', 180)),
      mistaken: goTest('IsFreeAbove100', check('Discount(200, percent)', 0)),
      healed: goTest('IsFreeAbove100', 'percent := 101', check('Discount(200, percent)', 0)),
      bent: goTest('IsFreeAbove100', 'percent := 101', check('Discount(200, percent)', 1)),
      empty: goTest('Runs', 'Discount(1, 2)'),
      shell: goTest('Shell', 'exec.Command("true").Run()', check('Discount(1, 0)', 1)),
      unparsed: goTest('Unparsed', 'got := Discount(1, ) )'),
    },
    breaking: ['total - total*percent/100', 'total - total*percent/100 - 1'],
    unfinished: ['return 0\n\t}', 'return 0\n'],
  },
];

import { fixture } from '../../support/polyglot.js';

const files = fixture('php');
const method = (name, ...lines) =>
  `public function test${name}(): void\n{\n${lines.map((line) => `    ${line}\n`).join('')}}`;
const check = (given, value) => `$this->assertSame(${value}, Pricing::discount(${given}));`;

export const samples = [
  {
    name: 'PHP',
    needs: ['php', 'phpunit'],
    files: {
      ...files,
      'phpunit.xml': files['phpunit.xml'].replace('<phpunit', '<phpunit forceCoversAnnotation="true"'),
    },
    source: 'src/Pricing.php',
    symbol: 'Pricing.discount',
    testFile: 'tests/PricingGhostTest.php',
    command: ['phpunit', '--testdox'],
    reply: (...tests) => `<?php

use App\\Pricing;
use PHPUnit\\Framework\\TestCase;

class PricingTest extends TestCase
{
${tests.join('\n\n').replace(/^(?=.)/gm, '    ')}
}`,
    tests: {
      good: method('TakesATenthOff', check('200, 10', 180)),
      mistaken: method('IsFreeAbove100', check('200, $percent', 0)),
      healed: method('IsFreeAbove100', '$percent = 101;', check('200, $percent', 0)),
      bent: method('IsFreeAbove100', '$percent = 101;', check('200, $percent', 1)),
      empty: method('Runs', 'Pricing::discount(1, 2);'),
      shell: method('Shell', "exec('true');", check('1, 0', 1)),
      unparsed: method('Unparsed', '$got = Pricing::discount(1, ) );'),
    },
    breaking: ['$percent, 100)', '$percent, 100) - 1'],
    unfinished: ['return 0;\n        }', 'return 0;\n'],
  },
];

import { fixture } from '../../support/polyglot.js';

const kotlinTest = (name, ...lines) =>
  `@Test\nfun \`${name}\`() {\n${lines.map((line) => `    ${line}\n`).join('')}}`;
const head = 'package shop\n\nimport org.junit.jupiter.api.Assertions.*\nimport org.junit.jupiter.api.Test';

export const samples = [
  {
    name: 'Kotlin',
    needs: ['javac', 'mvn'],
    files: {
      ...fixture('kotlin'),
      'src/main/kotlin/shop/Sale.java':
        'package shop;\n\nclass Sale {\n    int half() {\n        return PricingKt.discount(2, 50);\n    }\n}\n',
    },
    source: 'src/main/kotlin/shop/Pricing.kt',
    symbol: 'discount',
    testFile: 'src/test/kotlin/shop/PricingGhostTest.kt',
    command: ['mvn', '--batch-mode', '--offline', 'test'],
    reply: (...tests) =>
      `${head}\n\nclass PricingTest {\n${tests.join('\n\n').replace(/^(?=.)/gm, '    ')}\n}`,
    tests: {
      good: kotlinTest('takes a tenth off', 'assertEquals(180, discount(200, 10))'),
      mistaken: kotlinTest('is free above 100', 'assertEquals(0, discount(200, percent))'),
      healed: kotlinTest('is free above 100', 'val percent = 101', 'assertEquals(0, discount(200, percent))'),
      bent: kotlinTest('is free above 100', 'val percent = 101', 'assertEquals(1, discount(200, percent))'),
      empty: kotlinTest('runs', 'discount(1, 2)'),
      shell: kotlinTest('shell', 'ProcessBuilder("true").start()', 'assertEquals(1, discount(1, 0))'),
      unparsed: kotlinTest('unparsed', 'val got = discount(1, , ) )'),
    },
    breaking: ['percent / 100', 'percent / 100 - 1'],
    unfinished: ['/ 100\n}', '/ 100\n'],
  },
];

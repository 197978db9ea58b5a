import { fixture } from '../../support/polyglot.js';

const javaTest = (name, ...lines) =>
  `@Test\nvoid ${name}() {\n${lines.map((line) => `    ${line};\n`).join('')}}`;
const head =
  'package shop;\n\nimport org.junit.jupiter.api.Test;\n\nimport static org.junit.jupiter.api.Assertions.*;';

const java = {
  source: 'src/main/java/shop/Pricing.java',
  symbol: 'Pricing.discount',
  testFile: 'src/test/java/shop/PricingGhostTest.java',
  reply: (...tests) =>
    `${head}\n\npublic class PricingTest {\n${tests.join('\n\n').replace(/^(?=.)/gm, '    ')}\n}`,
  tests: {
    good: javaTest('takesATenthOff', 'assertEquals(180, Pricing.discount(200, 10))'),
    mistaken: javaTest('isFreeAbove100', 'assertEquals(0, Pricing.discount(200, percent))'),
    healed: javaTest(
      'isFreeAbove100',
      'int percent = 101',
      'assertEquals(0, Pricing.discount(200, percent))',
    ),
    bent: javaTest('isFreeAbove100', 'int percent = 101', 'assertEquals(1, Pricing.discount(200, percent))'),
    empty: javaTest('runs', 'Pricing.discount(1, 2)'),
    shell: javaTest('shell', 'new ProcessBuilder("true")', 'assertEquals(1, Pricing.discount(1, 0))'),
    unparsed: javaTest('unparsed', 'int got = Pricing.discount(1, ) )'),
  },
  unfinished: ['/ 100;\n    }', '/ 100;\n'],
};

export const samples = [
  {
    ...java,
    name: 'Java with Maven',
    needs: ['javac', 'mvn'],
    files: fixture('java'),
    command: ['mvn', '--batch-mode', '--offline', 'test'],
    breaking: ['percent / 100', 'percent / 100 - 1'],
  },
  {
    ...java,
    name: 'Java with Gradle',
    needs: ['javac', 'gradle'],
    files: fixture('gradle'),
    source: `pricing/${java.source}`,
    testFile: `pricing/${java.testFile}`,
  },
];

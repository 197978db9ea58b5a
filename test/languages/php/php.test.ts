import { expect, test } from 'vitest';
import { openIndex } from '../../../src/analyse/code-index.js';
import { outermostSymbols } from '../../../src/graph/outermost.js';
import { php } from '../../../src/languages/php/index.js';
import { Log } from '../../../src/runners/phpunit/driver/teamcity.js';
import { findToolchain } from '../../../src/runners/registry.js';
import { createFolder, projectOf } from '../../support/folder.js';
import { fixture, runOwn, testWith } from '../../support/polyglot.js';

const { parse } = await php.analysis();
const syntax = await php.testSyntax();
const files = fixture('php');

async function testsOf(project, ...sources) {
  const { graph } = await openIndex(projectOf(project));
  return sources.map((file) =>
    graph
      .dependents(file)
      .filter((path) => path.endsWith('Test.php'))
      .sort(),
  );
}

test('in Laravel, a controller and the routes select feature tests', async () => {
  const feature = 'tests/Feature/PagesTest.php';
  expect(
    await testsOf(
      fixture('laravel'),
      'app/Http/Controllers/CartController.php',
      'routes/web.php',
      'app/Models/Cart.php',
    ),
  ).toEqual([[feature], [feature], [feature, 'tests/Unit/CartTest.php']]);
});

test('a qualified name and a required file select tests', async () => {
  const project = {
    'src/Tax/Rate.php': '<?php namespace Shop\\Tax; class Rate {}',
    'src/setup.php': '<?php define("A", 1);',
    'tests/ATest.php': '<?php new \\Shop\\Tax\\Rate();',
    'tests/BTest.php': '<?php namespace Shop; new Tax\\Rate();',
    'tests/CTest.php': '<?php use Shop\\Tax as T; new T\\Rate();',
    'tests/DTest.php': "<?php require_once dirname(__DIR__) . '/src/setup.php';",
  };
  expect(await testsOf(project, 'src/Tax/Rate.php', 'src/setup.php')).toEqual([
    ['tests/ATest.php', 'tests/BTest.php', 'tests/CTest.php'],
    ['tests/DTest.php'],
  ]);
});

test('the log of PHPUnit 10 and later is read, in which a test can fail without starting', () => {
  const log = new Log(() => {});
  for (const event of [
    "testFailed name='Shop\\ATest' message='Exception: early' details='/p/ATest.php:3|n'",
    "testSuiteFinished name='Shop\\ATest'",
    "testFailed name='testOne' message='Shop\\Closed: it|'s shut' details='/p/a b.php:4|n/p/BTest.php:5|n'",
    "testIgnored name='testTwo' message=''",
    'testStarted name=\'testSets with data set "a"\'',
    "testFailed name='testSets with data set \"a\"' message='Failed asserting that two arrays are equal.' details='' actual='|[1|]' expected='|[2|]'",
    'testFinished name=\'testSets with data set "a"\'',
  ])
    log.read(`F##teamcity[${event} flowId='1']`);
  expect(log.finished).toMatchObject([
    { name: '', error: { type: 'Exception' } },
    {
      name: 'testOne',
      error: {
        assertion: false,
        message: "it's shut",
        frames: [{ file: '/p/a b.php', line: 4 }, { line: 5 }],
      },
    },
    { name: 'testTwo', status: 'skipped' },
    { name: 'testSets', error: { assertion: true, message: expect.stringContaining('Actual: [1]') } },
  ]);
});

testWith('php', 'phpunit')('setUp goes into each test, and what a namespace hides is imported', async () => {
  const { model } = parse('src/Cart.php', files['src/Cart.php']);
  const placement = (await findToolchain(projectOf(files), model.path)).place(model);
  const subject = { symbol: model.symbols.at(-1), placement };
  const { tests, broken } = syntax.extract(
    `<?php
require_once 'vendor/autoload.php';

class CartTest extends \\PHPUnit\\Framework\\TestCase
{
    private Cart $cart;

    protected function setUp(): void
    {
        parent::setUp();
        $this->cart = new Cart(
            200,
        );
    }

    #[Test]
    public function refusesText(): void
    {
        $this->expectException(TypeError::class);
        $this->cart->total('a');
    }

    #[DataProvider('sums')]
    public function testSums(int $sum): void {}
}`,
    subject,
  );
  expect(broken).toMatchObject([{ message: expect.stringContaining('data provider') }]);
  expect(syntax.edit('', { add: tests }, placement.dialect)).toBe(`<?php

namespace Shop\\Tests;

use PHPUnit\\Framework\\TestCase;
use Shop\\Cart;
use TypeError;

final class CartGhostTest extends TestCase
{
    public function testRefusesText(): void
    {
        $cart = new Cart(
            200,
        );
        $this->expectException(TypeError::class);
        $cart->total('a');
    }
}
`);
  expect(syntax.assertions(tests[0].test)).toMatchObject([{ matcher: 'raises', effective: true }]);
});

testWith('php', 'phpunit')('tests go where the suite and Composer’s namespace meet', async () => {
  const project = projectOf({
    ...files,
    'composer.json': files['composer.json'].replace('tests/', 'tests/Shop/'),
  });
  const { model } = parse('src/Tax/Rate.php', '<?php namespace Shop\\Tax; class Rate {}');
  expect((await findToolchain(project, model.path)).place(model)).toMatchObject({
    testFile: 'tests/Shop/Tax/RateGhostTest.php',
    dialect: { scope: 'Shop\\Tests\\Tax' },
  });
});

testWith('php')('probes and mutants change nothing while they are off', async () => {
  const text = `<?php declare(strict_types=1);
namespace Odd {
  function all(int $a = 1 + 2) {
    static $count = 1 + 1;
    foreach ([1, 2] as $one): $a += $one; endforeach;
    for (; $a < 8; $a++);
    while ($a < 9) $a++;
    switch ($a) { case 1; case 9: $count++; default: }
    if ($a > 20): $a = 0; elseif ($a > 5): $a *= 2; endif;
    try { throw new \\Exception(); } catch (\\Exception) {}
    $made = new class { const B = 1 + 2; public $c = 2 * 3; };
    return [$a ?: 0, "{$a}" . ($a - 1), $count, $made->c, (fn () => $a > 1 and true)(), __LINE__];
  }
  function word() { return 'true'; }
  echo json_encode([all(), word()]);
}
`;
  const probed = (await php.probes()).instrument(
    'odd.php',
    text,
    outermostSymbols(parse('odd.php', text).model),
  );
  const root = createFolder({ 'plain.php': text, 'probed.php': probed.text });
  const [plain, now] = ['plain.php', 'probed.php'].map((file) => runOwn(root, ['php', file]));
  expect([plain.status, now]).toEqual([0, plain]);
  expect(probed.mutants.length).toBeGreaterThan(10);
});

test('a class name that is built at run time selects tests', async () => {
  const project = {
    'composer.json': files['composer.json'],
    'src/Rules/Even.php': '<?php namespace Shop\\Rules; class Even {}',
    'src/A.php':
      "<?php namespace Shop; class A { function f($n) { return __NAMESPACE__ . '\\\\Rules\\\\' . $n; } }",
    'tests/ATest.php': '<?php new \\Shop\\A();',
    'tests/BTest.php': '<?php $class = "Shop\\\\Rules\\\\$name";',
    'tests/CTest.php': '<?php $path = "Other\\\\$name";',
  };
  expect(await testsOf(project, 'src/Rules/Even.php')).toEqual([['tests/ATest.php', 'tests/BTest.php']]);
});

test.each([
  ["##teamcity[testFailed name='testA' message='This test printed output: 1']", /printed/, false],
  ['W   1 / 1 (100%)at() is deprecated and will be removed in PHPUnit 10.', /^at\(\)/, false],
  [
    `##teamcity[testFailed name='testA' message='Failed asserting that exception of type "Error" matches expected exception "Full". Message was: "Class "Crat" not found" at|n/p/ATest.php:4|n.']`,
    /^Class "Crat" not found$/,
    true,
  ],
])('%s is an error of the test', (line, message, isAlways) => {
  const errorUnder = (strict) => {
    const log = new Log(() => {}, strict);
    for (const one of ["##teamcity[testStarted name='testA']", line]) log.read(one);
    return log.current.error;
  };
  expect(errorUnder({ risky: true, warnings: true })).toMatchObject({
    assertion: false,
    message: expect.stringMatching(message),
  });
  expect(errorUnder({}) !== undefined).toBe(isAlways);
});

test('a guessed namespace, a print and an old assertion are mended, and a loop’s table is promised', () => {
  const { model } = parse('src/Cart.php', files['src/Cart.php']);
  const subject = { symbol: model.symbols.at(-1), placement: { module: 'Shop', dialect: {} } };
  const [{ test: one }] = syntax.extract(
    `public function testA(): void
{
    echo 'here';
    foreach (['/180/'] as $sum) $this->assertRegExp($sum, (new \\App\\Cart(200))->total(10));
}`,
    subject,
  ).tests;
  expect(one.code).toBe(`public function testA(): void
{
    foreach (['/180/'] as $sum) $this->assertMatchesRegularExpression($sum, (new Cart(200))->total(10));
}`);
  expect(JSON.stringify(syntax.assertions(one))).toContain('180');
});

test.each([
  [
    'try { total(-1); $this->fail("no"); } catch (\\RangeException $e) { $this->assertSame(3, $e->getCode()); }',
    true,
  ],
  [
    'try { total(-1); } catch (\\Exception $e) { $this->assertSame(3, $e->getCode()); return; } self::fail("no");',
    true,
  ],
  ['try { total(-1); $this->fail("no"); } catch (Refused | \\RuntimeException $e) { }', false],
  ['try { total(-1); } catch (Refused $e) { $this->assertSame(3, $e->getCode()); }', false],
  ['try { total(-1); } catch (Refused $e) { $this->fail("no"); }', false],
])('%s checks that the call throws: %s', (body, counts) => {
  const code = `public function testRefuses(): void\n{\n    ${body}\n}`;
  const checks = syntax.assertions({ name: 'testRefuses', code, imports: [], support: [] });
  expect(checks.filter(({ effective }) => effective)).toMatchObject(
    counts ? [{ actual: 'total(-1)', matcher: 'raises', expected: expect.stringContaining('(3,') }] : [],
  );
});

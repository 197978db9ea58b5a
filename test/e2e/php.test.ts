import { expect } from 'vitest';
import { createProject, eventsOf } from '../support/ghost.js';
import { startModelServer } from '../support/model-server.js';
import { fixture, runOwn, settingsFor, testWith } from '../support/polyglot.js';

const test = testWith('php', 'phpunit');
const files = fixture('php');
const pricing = 'src/Pricing.php';
const check = async (more, ...paths) => (await createProject({ ...files, ...more })).run(['check', ...paths]);
const suite = (name, body) =>
  `<?php\nclass ${name} extends PHPUnit\\Framework\\TestCase {\n${body}\npublic function testLast() { $this->assertSame(1, \\Shop\\Pricing::discount(1, 0)); }\n}\n`;

test('a test that does not compile, one that exits and `stopOnFailure` cost no other', async () => {
  const run = await check(
    {
      'phpunit.xml': files['phpunit.xml'].replace('<phpunit', '<phpunit stopOnFailure="true"'),
      'tests/ATest.php': suite('ATest', 'public function testRefused() { break; }'),
      'tests/b é/BTest.php': suite(
        'BTest',
        'public function testExits() { exit(0); }\r\nfunction testIsRisky() {}',
      ),
      'tests/CTest.php': suite(
        'CTest',
        `public static function sums() { return [[1], 'it\\'s two' => [2]]; }
/** @dataProvider sums */
public function testSums($sum) { $this->assertSame(1, $sum); }`,
      ),
      'tests/DTest.php': suite('DTest', '').replace('class', 'abstract class'),
    },
    pricing,
  );
  expect(eventsOf(run, 'checked'), run.stdout).toMatchObject([{ passed: 6, failed: 3 }]);
  expect(eventsOf(run, 'finding')).toContainEqual(
    expect.objectContaining({ verdict: 'test-mistake', file: 'tests/ATest.php', line: 3 }),
  );
  expect(run.stdout).toContain('CTest > testSums');
});

test('source that PHP refuses is no finding', async () => {
  for (const code of ['return 0 0;', 'break;']) {
    const run = await check({ [pricing]: files[pricing].replace('return 0;', code) }, 'src/Cart.php');
    expect([run.code, eventsOf(run, 'finding')], run.stdout).toEqual([2, []]);
    expect(run.stdout).toMatch(/compile.*src\/Pricing.php:13/);
  }
});

test('packages that are not installed are the environment’s fault', async () => {
  const run = await check({
    'phpunit.xml': files['phpunit.xml'].replace('tests/bootstrap', 'vendor/autoload'),
  });
  expect(eventsOf(run, 'finding'), run.stdout).toMatchObject([{ verdict: 'environment' }]);
  expect(run.stdout).toContain('composer install');
});

test('in a copy of the project, the autoloader in vendor/ loads the copy’s source', async () => {
  const project = await createProject({
    ...files,
    'phpunit.xml': files['phpunit.xml'].replace(/ bootstrap="[^"]*"/, ''),
    'vendor/autoload.php': files['tests/bootstrap.php'],
  });
  const run = await project.run(['scan', pricing], { env: { GHOST_SANDBOX: 'none' } });
  expect(eventsOf(run, 'gap'), run.stdout).toMatchObject([{ symbol: 'Pricing.discount', state: 'partial' }]);
});

const laravel = { ...fixture('laravel'), '.env': `APP_KEY=${'k'.repeat(32)}\n` };
const withLaravel = testWith('php', 'phpunit', '/usr/share/php/Illuminate', '/usr/share/php/Mockery');
const controller = 'app/Http/Controllers/CartController.php';

withLaravel('a Laravel action gets an HTTP test, with a made-up APP_KEY', async () => {
  const server = await startModelServer(
    () => `/** @test */
public function it_gives_the_total()
{
    $cart = Cart::create(['sum' => 200]);
    $this->getJson("/carts/{$cart->id}")->assertOk()->assertJson(['total' => 200]);
}`,
  );
  const project = await createProject({ ...laravel, 'ghost.toml': settingsFor(server) });
  const run = await project.run(['generate', controller]);
  const testFile = 'tests/Feature/Http/Controllers/CartControllerGhostTest.php';
  expect(eventsOf(run, 'checked'), run.stdout).toMatchObject([{ passed: 1, failed: 0 }]);
  expect(eventsOf(run, 'tests'), run.stdout).toMatchObject([{ testFile, kept: 1, healed: 0 }]);
  expect(server.requests.map(({ prompt }) => prompt).join()).toContain("$this->getJson('/carts/ID');");
  expect(project.read(testFile)).toContain(`namespace Tests\\Feature\\Http\\Controllers;

use App\\Models\\Cart;
use Illuminate\\Foundation\\Testing\\RefreshDatabase;
use Tests\\TestCase;

final class CartControllerGhostTest extends TestCase
{
    use RefreshDatabase;

    // ghost: CartController.show, inferred`);
  expect(runOwn(project.root, ['phpunit']).output).toContain('OK (3 tests');
});

withLaravel('a database that cannot be reached is the environment’s fault', async () => {
  const project = await createProject({
    ...laravel,
    'phpunit.xml': laravel['phpunit.xml'].replace(':memory:', 'none.sqlite'),
    'tests/Feature/PagesTest.php': laravel['tests/Feature/PagesTest.php'].replace('use RefreshDatabase;', ''),
  });
  const run = await project.run(['check', 'routes/web.php']);
  expect(eventsOf(run, 'finding'), run.stdout).toMatchObject([{ verdict: 'environment' }]);
  expect(run.stdout).toContain('Set DB_CONNECTION to sqlite');
});

import { createServer } from 'node:net';
import { expect, test } from 'vitest';
import { runTests } from '../../src/runners/run-tests.js';
import { startWorker } from '../../src/runners/worker/worker.js';
import { useAppsPython } from '../support/apps.js';
import { projectOf } from '../support/folder.js';
import { outcomesOf, run, runEnvironmentOf } from '../support/runners.js';
import { keepWarm } from '../support/warm.js';

const context = {
  'manage.py': `import os, sys
sys.path.append(os.path.join(os.path.dirname(__file__), "vendored"))
os.environ["SHOP_REGION"] = "north"
if sys.argv[1] == "test":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "conf." + "testing")
os.environ.setdefault("DJANGO_SETTINGS_MODULE", "conf.absent")
from django.core.management import execute_from_command_line
execute_from_command_line(sys.argv)
`,
  'vendored/tariffs.py': 'NAME = "flat"',
  'conf/__init__.py': '',
  'conf/testing.py': `import os, sys, tariffs
TRAIL = [os.environ["SHOP_REGION"], tariffs.NAME, sys.argv[-1]]
INSTALLED_APPS = ["shop"]
DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3"}}
TEST_RUNNER = "conf.runner.Runner"
`,
  'conf/runner.py': `from django.conf import settings
from django.test.runner import DiscoverRunner
class Runner(DiscoverRunner):
    def __init__(self, **options):
        settings.TRAIL.append("init")
        super().__init__(**{**options, "exclude_tags": ["slow"], "failfast": True, "parallel": 2})
    def run_tests(self, labels, **more):
        settings.TRAIL.append("run")
        return super().run_tests(labels or ["shop"], **more)
    def setup_test_environment(self, **more):
        super().setup_test_environment(**more)
        settings.TRAIL.append("environment")
`,
  'shop/__init__.py': '',
  'shop/trail.py': 'from django.conf import settings\ndef trail(): return " ".join(settings.TRAIL)\n',
  'shop/tests/__init__.py': `from django.test import SimpleTestCase
class InPackage(SimpleTestCase):
    def test_in_package(self): pass
`,
  'shop/tests/test_a.py': `from django.conf import settings
from django.test import TestCase, TransactionTestCase, tag
class Flushes(TransactionTestCase):
    def test_comes_last(self): self.assertIn("b", settings.TRAIL)
class RollsBack(TestCase):
    def test_fails_first(self): self.fail(" ".join(settings.TRAIL))
    @tag("slow")
    def test_slow(self): pass
`,
  'shop/tests/test_b.py': `from django.conf import settings
from django.test import TestCase
class B(TestCase):
    def test_b(self): settings.TRAIL.append("b")
`,
  'scripts/test_deploy.py': 'raise SystemExit("not a test")',
};
const trail = 'north flat test init run environment';

function createSite(more = {}) {
  const project = projectOf({ ...context, ...more });
  useAppsPython(project.root);
  return project;
}

test("runs manage.py and the project's runner, with its order and tags, in one warm process", async () => {
  const files = Object.keys(context).filter((file) => /tests\/|test_/.test(file));
  const { runEnvironment, starts } = await keepWarm(createSite(), 'shop/trail.py');
  expect(files.every(runEnvironment.toolchain.runner.collects)).toBe(true);
  const whole = await runTests(runEnvironment, files);
  expect(outcomesOf(whole)).toEqual({
    test_fails_first: 'assertion',
    test_b: 'passed',
    test_comes_last: 'passed',
    test_in_package: 'passed',
  });
  expect(whole.results.find(({ name }) => name === 'test_fails_first').outcome.failure.message).toBe(trail);
  expect(whole.leftOut).toMatchObject([{ file: 'scripts/test_deploy.py', excused: true }]);

  const only = [{ file: 'shop/tests/test_a.py', suite: ['Flushes'], name: 'test_comes_last' }];
  const narrowed = await runEnvironment.toolchain.runner.run({ files: [only[0].file], only }, runEnvironment);
  expect(outcomesOf(narrowed)).toEqual({ test_comes_last: 'assertion' });
  expect(starts).toEqual({ warm: 1, cold: 0, spent: [] });
});

test('finds a manage.py in src/, and tests in a folder that takes a label', async () => {
  const inSource = Object.entries(context).map(([file, text]) => [`src/${file}`, text]);
  const project = projectOf({
    ...Object.fromEntries(inSource),
    'pyproject.toml': '',
    'tests/test_outside.py': `import sys
from django.test import TestCase
class Outside(TestCase):
    def test_outside(self): sys.stdout.buffer.write(b"." * 10_000_000)
`,
  });
  useAppsPython(project.root);
  const inside = 'src/shop/tests/test_b.py';
  expect(outcomesOf(await run(project, [inside]))).toEqual({ test_b: 'passed' });
  expect(outcomesOf(await run(project, [inside, 'tests/test_outside.py']))).toEqual({
    test_b: 'passed',
    test_outside: 'passed',
  });
});

test('a worker sees the settings that the tests see', async () => {
  const runEnvironment = await runEnvironmentOf(createSite(), 'shop/trail.py');
  const dialect = { framework: 'unittest', extension: '.py' };
  const placement = { module: 'shop.trail', testFile: 'shop/tests/test_trail_ghost.py', dialect };
  const worker = startWorker(runEnvironment, placement);
  const imports = [{ module: 'shop.trail', name: 'trail', local: 'trail' }];
  const [{ outcome }] = await worker.evaluate([{ imports, setup: [], expression: 'trail()' }]);
  await worker.close();
  expect(outcome.shown).toContain(trail);
});

test('a database that cannot be reached fails, as the environment, only the files that need it', async () => {
  const server = createServer();
  await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
  const { port } = server.address();
  await new Promise((closed) => server.close(closed));
  const project = createSite({
    'conf/testing.py': `${context['conf/testing.py']}DATABASES["default"]["ENGINE"] = "remote"`,
    'remote/__init__.py': '',
    'remote/base.py': `import socket
from django.db.backends.sqlite3 import base
class DatabaseWrapper(base.DatabaseWrapper):
    def get_new_connection(self, parameters):
        code = socket.socket().connect_ex(("127.0.0.1", ${port}))
        raise base.Database.OperationalError(2002, f"Can't connect to server ({code})")
`,
  });
  const ran = await run(project, ['shop/tests/test_b.py', 'shop/tests/__init__.py']);
  expect(outcomesOf(ran)).toEqual({ 'shop/tests/test_b.py': 'error', test_in_package: 'passed' });
  expect(ran.results[0].outcome.failure.environment).toContain('sandbox');
});

test('a failed system check, and a runner that fails the run by itself, are no pass', async () => {
  const project = createSite();
  const check = `from django.core import checks
checks.register(lambda **_: [checks.Error("no currency")])`;
  const checked = await run(project, ['shop/tests/test_b.py'], { 'shop/__init__.py': check });
  expect(checked.results).toMatchObject([
    { kind: 'file-failed', outcome: { failure: { message: expect.stringContaining('no currency') } } },
  ]);
  const strict = `${context['conf/runner.py']}    def suite_result(self, *args, **more): return 1\n`;
  expect(await run(project, ['shop/tests/test_b.py'], { 'conf/runner.py': strict })).toMatchObject({
    status: 'broken',
  });
});

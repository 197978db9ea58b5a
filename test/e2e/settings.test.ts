import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { createFolder, readFiles } from '../support/folder.js';
import { createProject, eventsOf } from '../support/ghost.js';
import { commitAll } from '../support/git.js';
import { testWith } from '../support/polyglot.js';

const secret = 'walrus8narwhal5orca';
const digest = createHash('sha256').update(secret).digest('hex');
const samplesOf = (run) => eventsOf(run, 'health').filter(({ check }) => check === 'sample');

const settings = `from pathlib import Path

VALUES = dict(line.split("=", 1) for line in (Path(__file__).parent / ".env").read_text().split())
`;
const shop = `from settings import VALUES


def header() -> str:
    return "Key " + VALUES["SHOP_KEY"]


def reversed_key() -> str:
    return VALUES["SHOP_KEY"][::-1]


def accepts(key: str) -> bool:
    return key == VALUES["SHOP_KEY"]


def double(count: int) -> int:
    return count * 2
`;
const application = {
  '.gitignore': '.env\n',
  'ghost.toml': '[notify]\ndesktop = false\n',
  'api/pyproject.toml': '[tool.pytest.ini_options]\npythonpath = ["."]\n',
  'api/.env': `MODE=local\nSHOP_KEY=${secret}\n`,
  'api/settings.py': settings,
  'api/shop.py': shop,
};

test('a setting that only the real .env has is one finding, and a daemon follows the grant and each edit', async () => {
  const check = `import hashlib\nif hashlib.sha256(VALUES["SHOP_KEY"].encode()).hexdigest() != "${digest}":\n    raise ValueError("SHOP_KEY is not licensed")\n`;
  const testOf = (name) =>
    `from shop import VALUES, double\n\n\ndef test_${name}():\n    assert (VALUES["MODE"], double(2)) == ("local", 4)\n`;
  const project = await createProject({
    ...application,
    'api/settings.py': settings + check,
    'api/tests/test_a.py': testOf('a'),
    'api/tests/test_b.py': testOf('b'),
  });
  commitAll(project.root);
  const env = { XDG_CONFIG_HOME: createFolder() };
  const command = 'ghost allow env api/.env';
  const doctor = await project.run(['doctor'], { env });
  expect([doctor.code, samplesOf(doctor)]).toMatchObject([1, [{ status: 'problem', remedy: { command } }]]);
  await project.run(['init', '--yes', '-p', 'builtin'], { env });
  expect(readFiles(env.XDG_CONFIG_HOME)).toEqual({});
  expect(eventsOf(await project.run(['check'], { env }), 'finding')).toMatchObject([
    { verdict: 'environment', detail: expect.stringContaining(command) },
  ]);

  const ghost = await project.watch({ env });
  // It checks the open finding first.
  await ghost.next('idle');
  let saves = 0;
  async function save() {
    const earlier = [...ghost.events];
    await project.save('api/tests/test_a.py', testOf(`a${++saves}`));
    const isThisSave = (event) => event.file === 'api/tests/test_a.py' && !earlier.includes(event);
    return (await ghost.next('checked', isThisSave)).passed;
  }
  expect(await save()).toBe(0);
  await project.run(command.split(' ').slice(1), { env, cwd: 'api' });
  expect(await save()).toBe(1);
  await project.save('api/.env', `MODE=other\nSHOP_KEY=${secret}\n`);
  expect(await save()).toBe(0);
  await project.save('api/.env', application['api/.env']);
  expect(await save()).toBe(1);
  await project.run(['allow', '--revoke'], { env });
  expect(await save()).toBe(0);
});

test('an allowed secret reaches no finding, log, prompt or test', async () => {
  const project = await createProject({
    ...application,
    'api/legacy.py': `def old_header() -> str:\n    return "Key ${secret}"\n`,
    'api/tests/test_shop.py': `import pytest
from shop import VALUES, header


@pytest.mark.parametrize("key", [VALUES["SHOP_KEY"]])
def test_header(key):
    assert key + header() * 3 + key == "none"
`,
  });
  const env = { XDG_CONFIG_HOME: createFolder() };
  await project.run(['allow', 'env'], { env });
  const runs = [
    await project.run(['doctor'], { env }),
    await project.run(['generate', 'api/shop.py', '--verbose'], { env }),
    await project.run(['context', 'api/legacy.py'], { env }),
  ];
  const [, generated, context] = runs;
  expect(JSON.stringify(eventsOf(generated, 'finding'))).toContain('[redacted]');
  expect(context.stdout).toContain('Key [redacted]');
  const { testFile } = eventsOf(generated, 'tests')[0];
  expect(project.read(testFile)).toContain('double(');

  const { 'api/.env': _, 'api/legacy.py': __, ...files } = readFiles(project.root);
  // The index and the last good version of legacy.py hold what the person wrote there.
  const written = Object.entries(files).filter(([path]) => !/^\.ghost\/(index|good)\//.test(path));
  const texts = [...runs.map(({ stdout, stderr }) => ['output', stdout + stderr]), ...written];
  const parts = [secret.slice(0, 7), secret.slice(-7), [...secret].reverse().join('')];
  expect(texts.filter(([, text]) => parts.some((part) => String(text).includes(part))).map(String)).toEqual(
    [],
  );
});

testWith('psql')('init finds the database that the tests need, tries it, and writes the lines', async () => {
  const project = await createProject({
    '.gitignore': '.env\n',
    'pytest.ini': '[pytest]\npythonpath = .\n',
    '.env': 'DATABASE_URL=postgresql://ada:walrus99@127.0.0.1:45871/shop\n',
    'compose.yaml': 'services:\n  cache:\n    image: redis:7\n',
    'schema.sql': 'create table carts (total int);\n',
    'store.py': `import subprocess

URL = open(".env").read().strip().split("=", 1)[1]


def count() -> int:
    run = subprocess.run(["psql", URL, "-Atc", "select count(*) from carts"], capture_output=True, text=True)
    if run.returncode:
        raise RuntimeError(run.stderr)
    return int(run.stdout)
`,
    // As under Django, the runner itself stops.
    'conftest.py': 'import store\n\nstore.count()\n',
    'tests/test_a.py': 'from store import count\n\n\ndef test_a():\n    assert count() == 0\n',
    'tests/test_b.py': 'from store import count\n\n\ndef test_b():\n    assert count() < 1\n',
  });
  commitAll(project.root);
  const service = '[[services]]\nuse = "postgresql"\nurl_from = "DATABASE_URL"';
  const findings = eventsOf(await project.run(['check']), 'finding');
  expect(findings).toMatchObject([{ verdict: 'environment', detail: expect.stringContaining(service) }]);
  expect(findings[0].detail).toContain('ghost allow port 45871');

  const init = await project.run(['init', '--yes', '-p', 'builtin']);
  const toml = `[tests]\nsetup = "psql -v ON_ERROR_STOP=1 -f schema.sql"\n\n${service}`;
  expect(samplesOf(init)).toMatchObject([{ message: expect.stringContaining('With them: 2 tests passed') }]);
  expect(samplesOf(init)[0].remedy).toEqual({ toml });
  const doctor = await project.run(['doctor']);
  expect([doctor.code, samplesOf(doctor)]).toMatchObject([0, [{ status: 'ok' }]]);
  expect(project.read('ghost.toml')).not.toContain('redis');
});

test('the tests get the env files that a wrapper in their script names, also behind `npm run`', async () => {
  const project = await createProject({
    'package.json': JSON.stringify({
      type: 'module',
      scripts: { test: 'dotenv -c test -- npm run unit', unit: 'node --test' },
    }),
    '.env': 'MODE=local\nSHOP=corner\n',
    '.env.test': 'MODE=test\n',
    'shop.js': 'export const title = () => `${process.env.SHOP} ${process.env.MODE}`;\n',
    'shop.test.js': `import assert from 'node:assert';
import test from 'node:test';
import { title } from './shop.js';
test('title', () => assert.equal(title(), 'corner test'));`,
  });
  expect(eventsOf(await project.run(['check']), 'checked')).toMatchObject([{ passed: 1, failed: 0 }]);
});

test('an edit of a tracked .env takes the blame, and its earlier version has no provider key', async () => {
  const project = await createProject({
    'ghost.toml': '[watcher]\nwrite_tests = false\n[notify]\ndesktop = false\n',
    'package.json': JSON.stringify({ type: 'module', scripts: { test: 'node --env-file=.env --test' } }),
    '.env': `GROQ_API_KEY=${secret}\nRATE=20\n`,
    'shop.js': 'export const rate = () => Number(process.env.RATE);\n',
    'test/shop.test.js': `import assert from 'node:assert/strict';
import test from 'node:test';
import { rate } from '../shop.js';
test('rate', () => assert.deepEqual([rate(), process.env.GROQ_API_KEY.includes('narwhal')], [20, false]));`,
  });
  commitAll(project.root);
  const blamed = { verdict: 'bug', file: '.env', line: 2 };
  const ghost = await project.watch();
  await project.save('.env', `GROQ_API_KEY=${secret}\nRATE=21\n`);
  expect(await ghost.next('finding')).toMatchObject(blamed);
  await project.save('.env', `GROQ_API_KEY=${secret}\nRATE=20\n`);
  expect(await ghost.next('resolved')).toMatchObject({ file: '.env' });
});

test('a new migration takes the blame, though the tool refuses an empty one', async () => {
  const project = await createProject({
    'ghost.toml': '[tests]\nsetup = "python migrate.py"\n',
    'pytest.ini': '[pytest]\npythonpath = .\n',
    'migrate.py': `import runpy
from pathlib import Path

for path in sorted(Path("migrations").glob("*.py")):
    Path("schema.txt").write_text(runpy.run_path(str(path))["upgrade"]())
`,
    'migrations/001_first.py': 'def upgrade():\n    return "total"\n',
    'store.py': 'def column() -> str:\n    return open("schema.txt").read()\n',
    'tests/test_store.py':
      'from store import column\n\n\ndef test_column():\n    assert column() == "total"\n',
  });
  commitAll(project.root);
  await project.save('migrations/002_rename.py', 'def upgrade():\n    return "amount"\n');
  for (const paths of [[], ['migrations/002_rename.py']]) {
    expect(eventsOf(await project.run(['check', ...paths]), 'finding')).toMatchObject([
      { verdict: 'bug', file: 'migrations/002_rename.py', symbol: 'upgrade' },
    ]);
  }
});

test('an untouched test that a made-up setting fails without a word is no bug, and another still is', async () => {
  const project = await createProject({
    ...application,
    'api/tests/test_key.py':
      'from shop import header\n\n\ndef test_key():\n    is_known = "narwhal" in header()\n    assert is_known\n',
    'api/tests/test_double.py':
      'from shop import double\n\n\ndef test_double():\n    assert double(2) == 5\n',
  });
  commitAll(project.root);
  const findings = eventsOf(await project.run(['check']), 'finding');
  expect(findings.sort((a, b) => a.verdict.localeCompare(b.verdict))).toMatchObject([
    { verdict: 'bug', symbol: 'double' },
    { verdict: 'environment', file: 'api/tests/test_key.py', detail: expect.stringContaining('SHOP_KEY') },
  ]);
});

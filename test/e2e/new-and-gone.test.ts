/** A change is also the files that it adds and deletes. */
import { expect, test } from 'vitest';
import { createProject, eventsOf } from '../support/ghost.js';
import { commitAll } from '../support/git.js';

async function committed(files) {
  const project = await createProject({ 'pytest.ini': '[pytest]\npythonpath = .\n', ...files });
  commitAll(project.root);
  return project;
}

async function check(project, ...args) {
  const run = await project.run(['check', ...args]);
  return [run.code, ...eventsOf(run, 'finding').map(({ verdict, file }) => `${verdict} ${file}`)];
}

const counting = (column) => `import pathlib, sqlite3


def count():
    database = sqlite3.connect(":memory:")
    for path in sorted(pathlib.Path("db").rglob("*.sql")):
        database.executescript(path.read_text())
    return database.execute("select count(${column}) from items").fetchone()[0]
`;

const cart = {
  'shop/cart.py': 'def add(a, b):\n    return a + b\n',
  'tests/test_cart.py': 'from shop.cart import add\n\n\ndef test_add():\n    assert add(1, 2) == 3\n',
};

test('a new migration is checked, and does not make a test one that failed before', async () => {
  const project = await committed({
    'db/001/up.sql': 'create table items(name);\n',
    'store.py': counting('name'),
    'test_store.py': 'from store import count\n\n\ndef test_count():\n    assert count() == 0\n',
  });
  await project.save('db/002/up.sql', 'alter table items rename name to title;\n');
  expect(await check(project, '--since', 'HEAD')).toEqual([1, 'bug db/002/up.sql']);

  await project.remove('.ghost');
  await project.save('store.py', counting('titel'));
  expect(await check(project)).toEqual([1, 'bug store.py']);
});

test('a new conftest.py takes the blame, and a test that did fail before stays unsure', async () => {
  const project = await committed({
    ...cart,
    'test_old.py': 'from shop.cart import add\n\n\ndef test_old():\n    assert add(1, 2) == 4\n',
  });
  await project.save('shop/cart.py', 'def add(a, b):\n    return b + a\n');
  await project.save(
    'tests/conftest.py',
    'import pytest\n\n\n@pytest.fixture(autouse=True)\ndef ready():\n    assert False\n',
  );
  const [code, ...findings] = await check(project);
  expect([code, ...findings.sort()]).toEqual([1, 'bug tests/conftest.py', 'unsure shop/cart.py']);
});

test('a deleted file is checked with its folder, and takes the blame', async () => {
  const project = await committed({ ...cart, 'shop/other.py': 'limit = 1\n' });
  await project.remove('shop/cart.py');
  expect(await check(project, 'shop')).toEqual([1, 'bug shop/cart.py']);
});

test('a fixture in another language runs the tests that may read it, and needs no toolchain', async () => {
  const project = await committed({
    'tests/fixtures/page.js': 'export const size = 1;\n',
    'tests/fixtures/Main.java': 'class Main {}\n',
    'tests/test_page.py': 'def test_page():\n    assert "1" in open("tests/fixtures/page.js").read()\n',
  });
  expect(await check(project, 'tests/fixtures/page.js')).toEqual([0]);
  await project.save('tests/fixtures/page.js', 'export const size = 2;\n');
  expect(await check(project, '--since', 'HEAD')).toEqual([1, 'bug tests/fixtures/page.js']);
});

test('a test that an upgraded package fails did not fail before', async () => {
  const project = await committed({
    ...cart,
    '.gitignore': 'installed.py\n',
    'requirements.txt': 'installed==1\n',
    'installed.py': 'fee = 0\n',
    'shop/cart.py': 'import installed\n\n\ndef add(a, b):\n    return a + b + installed.fee\n',
  });
  await project.save('requirements.txt', 'installed==2\n');
  await project.save('installed.py', 'fee = 1\n');
  await project.save(
    'shop/cart.py',
    'import installed\n\n\ndef add(a, b):\n    return installed.fee + a + b\n',
  );
  expect(await check(project)).toEqual([1, 'bug shop/cart.py']);
});

test('new settings of a runner are checked, and take the blame', async () => {
  const project = await createProject({ ...cart, 'conftest.py': '' });
  commitAll(project.root);
  await project.save('pytest.ini', '[pytest]\naddopts = --no-such-flag\n');
  expect(await check(project, '--since', 'HEAD')).toEqual([1, 'bug pytest.ini']);
});

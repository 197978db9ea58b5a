import { expect, test } from 'vitest';
import { prepareSymbol } from '../../src/generate/inputs/subject.js';
import { filesOfApp } from '../support/apps.js';
import { appTargetOf, findScenarios } from '../support/scenarios.js';
import { expectToPass } from '../support/target.js';

const wallets = filesOfApp('wallets');
const tasks = filesOfApp('tasks');

test("a Django model's method is called on a stored row, which is then read again", async () => {
  const target = await appTargetOf(wallets, 'bank/models.py');
  const found = await findScenarios(target, ['Wallet.spend', 'Wallet.link']);
  expect(target.placement.dialect.testCase).toMatchObject({ module: 'tests.base', name: 'BankTestCase' });
  expect(found['Wallet.spend'].candidates[0].test.code).toBe(`def test_wallet_spend_saves_cents(self):
    wallet = Wallet.objects.create(owner=self.alice, cents=100)
    self.assertIs(wallet.spend(30), True)
    wallet.refresh_from_db()
    self.assertEqual(wallet.cents, 70)
    new_payment = Payment.objects.get()
    self.assertEqual(new_payment.wallet, wallet)
    self.assertEqual(new_payment.cents, 30)`);
  expect(found['Wallet.link'].code).toContain('self.assertEqual(wallet.link(), f"/wallets/{wallet.code}/")');
  await expectToPass(target, found);
});

test('a service gets a second row, a row that its filter finds, and a value to reset', async () => {
  const source = `from bank.models import Wallet


def merge(source: Wallet, target: Wallet) -> None:
    target.cents += source.cents
    source.cents = 0
    source.save()
    target.save()


def list_rich(least: int):
    return Wallet.objects.filter(cents__gte=least)
`;
  const target = await appTargetOf({ ...wallets, 'bank/services.py': source }, 'bank/services.py');
  const found = await findScenarios(target, ['merge', 'list_rich']);
  expect(found.merge.code).toContain('merge(wallet, target)');
  expect(found.merge.code).toContain('self.assertEqual(wallet.cents, 0)');
  expect(found.list_rich.code).toContain('self.assertEqual(list(result), [wallet])');
});

test('a Django view is requested at its whole URL, signed in, for a row that exists', async () => {
  const target = await appTargetOf(wallets, 'bank/views.py');
  const found = await findScenarios(target, ['rename', 'unrouted', 'WalletViewSet', 'WalletViewSet.destroy']);
  expect(found.rename.candidates.map(({ test }) => test.name).sort()).toEqual(
    [
      'test_rename_answers_400_to_an_empty_body',
      'test_rename_redirects_without_credentials',
      'test_rename_answers_404_as_bob',
      'test_rename_saves_name',
    ].sort(),
  );
  expect(found.rename.code).toContain('self.client.force_login(self.alice)');
  expect(found.rename.code).toContain('self.client.post(f"/wallets/{wallet.code}/rename/"');
  expect(found.unrouted.code).toContain('request = RequestFactory().get("/")');
  expect(found.WalletViewSet.code).toContain('api.get("/api/wallets/")');
  expect(found['WalletViewSet.destroy'].code).toContain(
    'Wallet.objects.filter(id=wallet_id).exists(), False',
  );
  const view = target.source.symbols.find(({ name }) => name === 'unrouted');
  expect(await prepareSymbol(target, view, [])).toEqual({
    reason: expect.stringContaining('takes a request'),
  });
  target.served.set('WalletViewSet', target.served.get('rename'));
  await expectToPass(target, found);
});

test("where rows outlast a test, unique values are new each time, and other tests' rows are left alone", async () => {
  const target = await appTargetOf(tasks, 'todo/service.py');
  const found = await findScenarios(target, ['forget_everyone', 'register', 'finish']);
  expect(found.forget_everyone.reason).toContain('rows that your other tests share');
  expect(found.register.code).toContain('email = f"{uuid4().hex[:12]}@example.com"');
  expect(found.finish.code).toMatch(/db\.rollback\(\).*\n +db\.refresh\(task\)\n +assert task\.done is True/);
  expect(found.finish.code).toContain('pytest.raises(LookupError)');
});

test('no test is kept that could delete rows which it did not store', async () => {
  const source = `from sqlalchemy import create_engine, delete
from sqlalchemy.orm import Session

from todo.models import Task, User


def purge(session: Session) -> int:
    session.execute(delete(Task).where(Task.title == "never stored"))
    session.commit()
    return 1


def count_elsewhere(session: Session) -> int:
    with create_engine("sqlite://").begin() as connection:
        Task.metadata.create_all(connection)
        connection.execute(delete(Task))
    return 1


def give_up(session: Session) -> None:
    session.execute(delete(User))
    session.commit()
    raise LookupError("nobody is left")
`;
  const target = await appTargetOf({ ...tasks, 'todo/admin.py': source }, 'todo/admin.py');
  const found = await findScenarios(target, ['give_up', 'purge', 'count_elsewhere']);
  expect(found.give_up.reason).toContain('your other tests share');
  expect(found.purge.reason).toContain('your other tests share');
  // The standard cases and the search stand back too.
  expect(found.purge.corpus.hasScenarios).toBe(true);
  expect(found.count_elsewhere.reason).toContain('a connection of its own');
});

test('with no session fixture, the tests bring a database of their own', async () => {
  const { 'tests/conftest.py': _, 'tests/test_users.py': __, ...files } = tasks;
  const target = await appTargetOf(files, 'todo/service.py');
  const found = await findScenarios(target, ['register', 'forget_everyone']);
  expect(found.register.candidates[0].test.support[0]).toContain('create_engine("sqlite://")');
  expect(found.forget_everyone.code).toContain('.first() is None');
  await expectToPass(target, found);
});

test('a fixture that fails for every test is given as the reason', async () => {
  const conftest =
    'import pytest\n\n\n@pytest.fixture(autouse=True)\ndef down():\n    raise OSError("no disk")\n';
  const target = await appTargetOf({ ...tasks, 'tests/conftest.py': conftest }, 'todo/service.py');
  expect((await findScenarios(target, ['register'])).register.reason).toBe(
    'the set-up of its tests fails (OSError: no disk)',
  );
});

test('a command of click runs through its group, with each option that matters', async () => {
  const source = `import click


@click.group()
@click.pass_context
def cli(context):
    context.obj = "Hello"


@cli.command()
@click.argument("name")
@click.option("--shout", is_flag=True)
@click.pass_obj
def greet(greeting, name, shout):
    text = f"{greeting}, {name}"
    click.echo(text.upper() if shout else text)
`;
  const target = await appTargetOf({ 'hello.py': source }, 'hello.py');
  const { code } = (await findScenarios(target, ['greet'])).greet;
  expect(code).toContain('CliRunner().invoke(cli, ["greet", "Grace"])');
  expect(code).toContain('assert result.output == "Hello, Grace\\n"');
  expect(code).toContain('assert result.output == "HELLO, GRACE\\n"');
});

test('a module that loads only after conftest.py is called inside pytest, with a fresh fixture each time', async () => {
  const conftest = `import os

import pytest

os.environ["RATE"] = "3"


@pytest.fixture(autouse=True)
def no_calls(monkeypatch):
    monkeypatch.setattr("rates.calls", [])
`;
  const rates = `import os

RATE = int(os.environ["RATE"])
calls = []


def price(amount):
    calls.append(amount)
    return RATE * sum(calls)
`;
  const { worker } = await appTargetOf({ 'rates.py': rates, 'conftest.py': conftest }, 'rates.py');
  const call = {
    imports: [{ module: 'rates', name: 'price', local: 'price' }],
    setup: [],
    expression: 'price(2)',
  };
  expect((await worker.evaluate([call, call])).map(({ outcome }) => outcome.shown)).toEqual(['6', '6']);
});

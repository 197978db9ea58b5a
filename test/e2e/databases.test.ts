import { expect, test } from 'vitest';
import { appsPython, createApp, runOwn } from '../support/apps.js';
import { eventsOf } from '../support/ghost.js';

async function findAfterEdit(project, file, from, to) {
  await project.save(file, project.read(file).replace(from, to));
  return eventsOf(await project.run(['check']), 'finding');
}

test('a lost save() of a Django model is found', async () => {
  const project = await createApp('wallets');
  await project.run(['generate', 'bank/models.py', '--symbol', 'Wallet.spend']);
  expect(project.read('tests/test_bank_models_ghost.py')).toContain('(BankTestCase):');
  expect(await findAfterEdit(project, 'bank/models.py', 'self.save()', 'pass')).toMatchObject([
    { verdict: 'changed', symbol: 'Wallet.spend' },
  ]);
});

test("a route's tests sign in with a token that expires, leave the suite green, and find a lost commit", async () => {
  const project = await createApp('tasks');
  await project.run(['generate', 'todo/api.py', '--symbol', 'remove_task']);
  expect(project.read('tests/test_todo_api_ghost.py')).toContain('headers=token_headers');
  await runOwn(project, [appsPython, '-m', 'pytest', '-p', 'no:cacheprovider']);
  expect(await findAfterEdit(project, 'todo/api.py', 'session.commit()', 'pass')).toMatchObject([
    { verdict: 'changed', symbol: 'remove_task' },
  ]);
});

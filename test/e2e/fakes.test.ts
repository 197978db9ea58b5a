import { expect, test } from 'vitest';
import { createGenerated } from '../support/ghost.js';

const orders = `export class Orders {
  constructor(repo) {
    this.repo = repo;
  }

  async cancel(id) {
    const order = await this.repo.find(id);
    if (!order) return false;
    await this.repo.remove(id);
    return true;
  }
}
`;

const ofType = ({ events }, type) => events.filter((event) => event.type === type);

test('reports a deleted call to a collaborator, and takes a call that the fake lacks for no bug', async () => {
  const { project, run } = await createGenerated({
    'orders.js': orders,
    'package.json': '{ "type": "module" }',
  });
  const [{ testFile }] = ofType(run, 'tests');
  expect(project.read(testFile)).toMatch(/expect\(repo\.remove\)\.toHaveBeenCalledWith\(['\d]/);

  await project.save('orders.js', orders.replace('await this.repo.remove(id);', ''));
  const [deleted] = ofType(await project.run(['check']), 'finding');
  expect(deleted).toMatchObject({ verdict: 'changed', symbol: 'Orders.cancel', change: { now: '[]' } });
  expect(deleted.change.before).toMatch(/^\[\[.+\]\]$/);
  expect(deleted.change.input).toMatch(/repo\.remove\.mock\.calls$/);

  await project.save('orders.js', orders.replace('return true', 'await this.repo.flush();\n    return true'));
  const extended = await project.run(['check']);
  expect([extended.code, ofType(extended, 'finding').map(({ verdict }) => verdict)]).toEqual([
    0,
    ['changed'],
  ]);
});

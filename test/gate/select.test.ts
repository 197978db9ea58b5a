import { expect, test } from 'vitest';
import { keepTestsThatAdd, minimiseTests, Proof } from '../../src/gate/select.js';

const proving = (name: string, branches: number[], kills: number[] = []) => ({
  name,
  strength: { branches, kills },
});
const names = (tests) => tests.map(({ name }) => name);

test('a kept test leaves nothing for a later one that proves the same', async () => {
  const proof = new Proof([{ branches: [1], kills: [] }]);
  const tests = [
    proving('as the suite', [1]),
    proving('new', [1, 2], [7]),
    proving('the same again', [2], [7]),
  ];
  const chosen = await keepTestsThatAdd(tests, proof, (one) => {
    const { branches, kills } = proof.findGain(one.strength);
    return branches.length + kills.length > 0 ? one : undefined;
  });
  expect(names(chosen)).toEqual(['new']);
  expect(proof).toEqual(new Proof([{ branches: [1, 2], kills: [7] }]));
});

test('minimising keeps the ordinary case, and drops a test that later ones make needless', () => {
  const tests = [
    proving('ordinary', [1]),
    proving('broad', [1, 2, 3, 4, 5]),
    proving('left', [2, 3, 6]),
    proving('right', [4, 5, 7]),
  ];
  expect(names(minimiseTests(tests))).toEqual(['ordinary', 'left', 'right']);
});

test('beyond eight tests, a new branch earns one more and a mutant does not', () => {
  const killers = Array.from({ length: 12 }, (_, id) => proving(`mutant ${id}`, [0], [id]));
  expect(minimiseTests(killers)).toHaveLength(8);
  const takers = Array.from({ length: 12 }, (_, id) => proving(`branch ${id}`, [id]));
  expect(minimiseTests(takers)).toHaveLength(12);
});

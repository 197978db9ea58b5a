import { expect, test } from 'vitest';
import { exploreAll, fixtureTarget, targetOf } from '../support/target.js';

async function suspicionsIn(project, file) {
  const found = Object.entries(await exploreAll(await fixtureTarget(project, file)));
  const said = ({ kind, firm, call }) => `${firm ? 'bug' : 'unsure'} ${kind} ${call.expression}`;
  return Object.fromEntries(
    found.flatMap(([name, { suspicions }]) => suspicions.map((one) => [name, said(one)])),
  );
}

test('suspects Python code only on inputs that its types and docs allow', async () => {
  expect(await suspicionsIn('python', 'shop/suspect.py')).toEqual({
    greet: 'bug crash greet(None)',
    price_of: 'bug crash price_of(Size.LARGE)',
    longest: 'bug crash longest([])',
    radius: 'bug crash radius(101)',
    initial: 'unsure crash initial("")',
    half: 'bug type half(5)',
    grade: expect.stringMatching(/^bug type grade\([678]\d\)$/),
    steps_down: 'bug hang steps_down(5)',
    encode_runs: expect.stringMatching(/^bug round-trip decode_runs\(encode_runs\("a{10,}/),
  });
});

test('suspects TypeScript code, but not for a browser name or a null that the compiler let pass', async () => {
  expect(await suspicionsIn('typescript', 'src/suspect.ts')).toEqual({
    initials: "bug crash initials({ name: 'Ada', nickname: null })",
    parseCount: "bug type parseCount('Hello World')",
  });
});

test('does not blame a returned function for the arguments of another', async () => {
  const target = await targetOf({
    'src/filter.ts': `type Entry = { level: string };
export function filterFor(level: 'trace' | 'info' | null): (entry: Entry) => boolean {
  if (level === null) return () => false;
  return level === 'trace' ? () => true : (entry: Entry) => entry.level === 'info';
}`,
  });
  expect((await exploreAll(target)).filterFor.suspicions).toEqual([]);
});

import { expect, test } from 'vitest';
import { createProject, eventsOf } from '../support/ghost.js';
import { startModelServer } from '../support/model-server.js';
import { runOwn, settingsFor } from '../support/polyglot.js';
import { install } from '../support/runners.js';

const fee = (flat) => `/** @example fee(10) // => 5 */
function fee(total) {
  if (total < 0) throw new RangeError('total is negative');
  if (total >= 50) return ${flat};
  return 5;
}

function twice(count) {
  return count * 2;
}

module.exports = { fee, twice };
`;

const reply = `\`\`\`js
const { expect } = require('chai');
const { fee } = require('../lib/fee');
describe('fee', function () {
  this.timeout(500);
  it('says what is wrong with a negative total', function () {
    expect(() => fee(-3)).to.throw('is negative');
  });
});
\`\`\``;

test('under mocha, writes chai tests that its own command passes, and tells a change from a bug', async () => {
  const server = await startModelServer(({ system }) =>
    /write unit tests/.test(system) ? reply : 'I cannot help.',
  );
  const manifest = { scripts: { test: 'mocha' }, devDependencies: { mocha: '11', chai: '6' } };
  const project = await createProject({
    'package.json': JSON.stringify(manifest),
    'ghost.toml': settingsFor(server),
    'lib/fee.js': fee(0),
    'test/twice.spec.js': `const { expect } = require('chai');
const { twice } = require('../lib/fee');
describe('twice', () => {
  it('doubles', () => {
    expect(twice(4)).to.equal(8);
  });
});
`,
  });
  install(project.root, 'mocha', 'chai');
  const ownCommand = () => runOwn(project.root, [process.execPath, 'node_modules/mocha/bin/mocha.js']);

  const generated = await project.run(['generate', 'lib/fee.js', '--symbol', 'fee']);
  expect([generated.code, eventsOf(generated, 'finding')]).toEqual([0, []]);
  const file = 'test/fee.ghost.spec.js';
  expect(project.read(file)).toContain("const { expect } = require('chai');");
  expect(project.read(file)).toMatch(/stated.*\nit\(.*\n {2}expect\(fee\(10\)\)\.to\.equal\(5\);/);
  expect(project.read(file)).toContain('expect(() => fee(-3)).to.throw(/is negative/);');
  expect(ownCommand().status).toBe(0);

  await project.save('lib/fee.js', fee(1));
  const [changed] = eventsOf(await project.run(['check', 'lib/fee.js']), 'finding');
  expect(changed).toMatchObject({ verdict: 'changed', symbol: 'fee' });
  await project.run(['accept', changed.id]);
  expect(project.read(file)).toContain('.to.equal(1);');
  expect(ownCommand().status).toBe(0);

  await project.save('lib/fee.js', fee(1).replace('count * 2', 'count + 2'));
  const checked = await project.run(['check', 'lib/fee.js']);
  expect([checked.code, eventsOf(checked, 'finding')]).toMatchObject([
    1,
    [{ verdict: 'bug', symbol: 'twice' }],
  ]);
}, 240_000);

test('a file that Ghost wrote for its own vitest goes on working beside mocha', async () => {
  const project = await createProject({
    'package.json': '{ "scripts": { "test": "tape test" } }',
    'lib/fee.js': fee(0),
  });
  const [{ testFile }] = eventsOf(await project.run(['generate', 'lib/fee.js', '--symbol', 'fee']), 'tests');
  expect(project.read(testFile)).toContain("from 'vitest'");

  await project.save('package.json', '{ "scripts": { "test": "mocha" } }');
  install(project.root, 'mocha');
  await project.save('lib/fee.js', fee(1));
  const checked = await project.run(['check', 'lib/fee.js']);
  const findings = eventsOf(checked, 'finding');
  expect([checked.code, findings]).toMatchObject([0, [{ verdict: 'changed', symbol: 'fee' }]]);
  await project.run(['accept', findings[0].id]);
  expect(project.read(testFile)).toContain('.toBe(1);');
}, 240_000);

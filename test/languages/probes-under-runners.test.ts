import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ghostRoot } from '../../src/project/shipped.js';
import { runTests } from '../../src/runners/run-tests.js';
import { probedProject } from '../support/probed.js';

const century = 100 * 365.25 * 86_400_000;
const javascript = (exported) => `function climb(to) {
  let n = 0;
  while (n < to) try { n += 1; } catch {}
  return n;
}
function isFuture() { return new Date().getFullYear() > 2110 && Date.now() > 44e11; }
function offset() { return new Date(0).getTimezoneOffset(); }
${exported} { climb, isFuture, offset };
`;
const python = `from datetime import date, datetime
from time import time

def climb(to):
    n = 0
    while n < to:
        try:
            n += 1
        except Exception:
            pass
    return n

def isFuture():
    return min(datetime.now().year, date.today().year) > 2110 and time() > 44e8

def offset():
    return -datetime.fromtimestamp(0).astimezone().utcoffset().total_seconds() / 60
`;

const manifest = (fields) => ({ 'package.json': JSON.stringify(fields) });
const projects = [
  ['vitest', { 'a.js': javascript('export'), ...manifest({ type: 'module' }) }],
  ['jest', { 'a.js': javascript('module.exports ='), ...manifest({ scripts: { test: 'jest' } }) }],
  [
    'node:test',
    { 'a.js': javascript('module.exports ='), ...manifest({ scripts: { test: 'node --test' } }) },
  ],
  ['pytest', { 'a.py': python }],
  ['unittest', { 'a.py': python }],
];

test.each(projects)('each test runs under the conditions that it enters, in %s', async (framework, files) => {
  const { imports, mutants, branches, language, placement, runEnvironment } = await probedProject(files, {
    config: { tests: { framework } },
    prepare: (root) =>
      framework === 'jest' && symlinkSync(join(ghostRoot, 'node_modules'), join(root, 'node_modules')),
  });
  const [{ enter }, syntax, { dialect }] = [await language.probes(), await language.testSyntax(), placement];
  const [yes, no] = language.id === 'python' ? ['True', 'False'] : ['true', 'false'];
  const mutant = (text) => mutants.find(({ replacement }) => replacement === text).id;
  const run = async (trials, env?) => {
    const add = trials.map(([conditions, expression, value], index) => {
      const found = { imports, setup: [], expression, expected: { kind: 'equals', value } };
      const code = syntax.fromCase(`trial ${index}`, found, dialect);
      return {
        test: conditions
          ? syntax.withPrologue(code, enter({ label: `${index}`, ...conditions }), dialect)
          : code,
      };
    });
    const layer = new Map([...runEnvironment.layer, [placement.testFile, syntax.edit('', { add }, dialect)]]);
    const { results, hits } = await runTests({ ...runEnvironment, layer }, [placement.testFile], { env });
    const taken = (label) => [...hits.get(label)].map((id) => branches[id].kind);
    return { outcomes: results.map(({ outcome }) => outcome.failure?.message ?? outcome.status), taken };
  };
  const stopped = expect.stringContaining('Ghost stopped a loop');

  const entered = await run([
    [{}, 'climb(0)', '0'],
    [{ mutant: mutant('n <= to') }, 'climb(2)', '3'],
    [{ mutant: mutant('n -= 1') }, 'climb(2)', '2'],
    [{ clockShiftMs: century }, 'isFuture()', yes],
    [{ timeZone: 'Asia/Kolkata' }, 'offset()', '-330'],
    [{}, '[climb(2), isFuture(), offset() == -330]', `[2, ${no}, ${no}]`],
  ]);
  expect(dialect.framework).toBe(framework);
  expect(entered.outcomes).toEqual(['passed', 'passed', stopped, 'passed', 'passed', 'passed']);
  expect(entered.taken('0')).toEqual(['entry', 'false']);

  // The run's budget is kept by the same code under every framework of a language.
  if (framework !== 'node:test' && framework !== 'unittest') return;
  const whole = await run([[undefined, 'climb(2)', '2']], { GHOST_MUTANT: `${mutant('n -= 1')}` });
  expect([whole.outcomes, whole.taken('')]).toEqual([[stopped], ['entry', 'true', 'block']]);
});

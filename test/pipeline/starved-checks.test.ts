import { expect, onTestFinished, test } from 'vitest';
import { loadProject } from '../../src/languages/open-project.js';
import { Scheduler } from '../../src/pipeline/daemon/scheduler.js';
import { StarvedChecks } from '../../src/pipeline/daemon/starved-checks.js';
import { openSession } from '../../src/pipeline/session.js';
import { createFolder, writeFiles } from '../support/folder.js';
import { commitAll } from '../support/git.js';

test('a check that was starved is taken up once the machine is free, unless its file was checked since', async () => {
  const double = (factor) => `def double(n: int) -> int:\n    return n * ${factor}\n`;
  const root = createFolder({ 'calc.py': double(2), 'other.py': double(2) });
  commitAll(root);
  writeFiles(root, { 'calc.py': double(3), 'other.py': double(3) });
  const events = [];
  const project = await loadProject(root);
  const session = await openSession({ project, emit: (event) => events.push(event), sandbox: true });

  const answers = [false, false, true];
  await new Promise((onIdle, onError) => {
    const scheduler = new Scheduler({
      readSettings: () => project.config.watcher,
      onChecked() {},
      onIdle,
      onError,
    });
    const starvedChecks = new StarvedChecks(session, scheduler, onError, async () => answers.shift());
    onTestFinished(() => starvedChecks.close());
    starvedChecks.noteCheck([], ['calc.py', 'other.py']);
    starvedChecks.noteCheck(['other.py'], []);
  });
  expect(answers).toEqual([]);
  expect(events.filter(({ type }) => type === 'finding')).toMatchObject([
    { file: 'calc.py', verdict: 'changed' },
  ]);
});

import { execa } from 'execa';
import type { Ghost } from '../installed.js';
import { refactored } from './refactor.js';
import { fileOf, type Language, type Task } from './tasks.js';
import { flagged, recalled, share, Workload } from './workload.js';

/** First sight, refactors and regressions with no model. */
export async function measureBuiltIn(
  ghost: Ghost,
  tasks: Task[],
  language: Language,
  firstSightOnly: boolean,
): Promise<Record<string, string>> {
  const of = (files: Set<string>) => share(files, tasks.length);
  const buggy = await new Workload(tasks, language, 'full').save('buggy');
  const correct = await new Workload(tasks, language, 'full').save('correct');
  const peer = language === 'python' ? await doctest(buggy, correct) : undefined;
  const onBuggy = flagged(await ghost(buggy.root, 'generate'), 'bug');
  const first = await ghost(correct.root, 'generate');
  const onCorrect = flagged(first, 'bug');
  console.error(
    `${language}: false alarms in ${[...onCorrect].join(', ') || 'none'}; see ${correct.root} and ${buggy.root}`,
  );
  const firstSight = {
    'First sight: recall': of(recalled(onBuggy, onCorrect)),
    'First sight: false alarms': of(onCorrect),
    'doctest: recall': peer ? of(peer.recalled) : '',
    'doctest: false alarms': peer ? of(peer.alarms) : '',
  };
  if (firstSightOnly) return firstSight;

  const undocumented = await new Workload(tasks, language, 'none').save('correct');
  await ghost(undocumented.root, 'generate');
  const [withDocs, without] = [await afterEdits(ghost, correct), await afterEdits(ghost, undocumented)];
  return {
    ...firstSight,
    'Refactor, with docs: new findings': of(withDocs.refactor),
    'Refactor, no docs: new findings': of(without.refactor),
    'Regression, with docs: caught': of(withDocs.regression),
    'Regression, no docs: caught': of(without.regression),
  };
}

async function afterEdits(
  ghost: Ghost,
  workload: Workload,
): Promise<{ refactor: Set<string>; regression: Set<string> }> {
  const opened = async () =>
    (await ghost(workload.root, 'check')).filter((event) => 'fresh' in event && event.fresh);
  await workload.save('correct', (source) => refactored(source, workload.language));
  const refactor = flagged(await opened());
  await workload.save('buggy');
  return { refactor, regression: flagged(await opened(), 'bug', 'changed') };
}

async function doctest(
  buggy: Workload,
  correct: Workload,
): Promise<{ recalled: Set<string>; alarms: Set<string> }> {
  const failing = async ({ root, tasks, language }: Workload) => {
    const files = new Set<string>();
    for (const file of tasks.map((task) => fileOf(task, language))) {
      const { failed } = await execa('python3', ['-B', '-m', 'doctest', file], {
        cwd: root,
        timeout: 3000,
        reject: false,
      });
      if (failed) files.add(file);
    }
    return files;
  };
  const alarms = await failing(correct);
  return { recalled: recalled(await failing(buggy), alarms), alarms };
}

import { describe, expect } from 'vitest';
import { projectOf } from '../support/folder.js';
import { testWith } from '../support/polyglot.js';
import { runEnvironmentOf } from '../support/runners.js';
import { samples } from './samples/index.js';

describe.each(samples)('$name', (sample) => {
  const { mixed, other, unloadable, support, passes, fails, namesake } = sample;
  const idOf = (title) => ({ file: mixed, suite: title.slice(0, -1), name: title.at(-1) });
  const resultOf = (title, status) => ({
    kind: 'test',
    ...idOf(title),
    outcome: expect.objectContaining({ status }),
  });

  testWith(...sample.needs)('keeps the contract of a runner', async () => {
    const project = projectOf(sample.files, sample.config);
    Object.assign(project.variables.user, sample.env);
    await sample.prepare?.(project.root);
    const runEnvironment = await runEnvironmentOf(project, mixed);
    const { runner } = runEnvironment.toolchain;
    expect(runner.name).toBe(sample.name);
    expect(runner.capabilities.staysWarm).toBe(runner.warmCommand !== undefined);
    expect(runner.collects(mixed)).toBe(true);
    if (support) expect(runner.collects(support)).toBe(false);

    const whole = await runner.run({ files: unloadable ? [unloadable, mixed] : [mixed] }, runEnvironment);
    const resultsOf = (run, file) => run.results.filter((result) => result.file === file);
    expect(whole).toMatchObject({ status: 'ran' });
    expect(resultsOf(whole, mixed)).toHaveLength(3);
    expect(resultsOf(whole, mixed)).toEqual(
      expect.arrayContaining([
        resultOf(passes, 'passed'),
        resultOf(namesake, 'passed'),
        resultOf(fails, 'failed'),
      ]),
    );
    expect(resultsOf(whole, other)).toEqual([]);
    if (unloadable) expect(resultsOf(whole, unloadable)).toMatchObject([{ kind: 'file-failed' }]);
    if (!runner.capabilities.singleTests) return;

    const narrowed = await runner.run({ files: [mixed, other], only: [idOf(passes)] }, runEnvironment);
    const ran = resultsOf(narrowed, mixed).filter(({ outcome }) => outcome.status !== 'skipped');
    expect(ran).toEqual([resultOf(passes, 'passed')]);
    expect(resultsOf(narrowed, other)).toMatchObject([{ kind: 'test', outcome: { status: 'passed' } }]);
  });
});

// The `sample` check of `ghost doctor` and `ghost init`.
import type { CodeIndex } from '../../../analyse/code-index.js';
import type { Project } from '../../../contracts/project.js';
import { GhostError } from '../../../project/error.js';
import { Spinner } from '../../../report/spinner.js';
import { chooseSandbox } from '../../../sandbox/choose.js';
import type { CommonFlags } from '../../parse-arguments.js';
import { stopOnSignals } from '../../stop-signal.js';
import type { Health } from '../health.js';
import { chooseSamples } from './choose.js';
import { examineSamples } from './examine.js';

/** One report for each package that has tests of the person's. */
export async function checkSamples(
  project: Project,
  index: CodeIndex,
  flags: CommonFlags,
): Promise<Health[]> {
  const samples = await chooseSamples(project, index);
  if (samples.length === 0) return [];
  const sandbox = await chooseSandbox({ optOut: !flags.sandbox, variables: project.variables.user }).catch(
    (error) => {
      if (!(error instanceof GhostError)) throw error;
    },
  );
  if (!sandbox)
    return [
      { status: 'warning', message: 'No test was run, since no sandbox works. `ghost doctor` says why.' },
    ];
  const { signal } = stopOnSignals({ whenOutputCloses: false });
  const spinner = new Spinner();
  const onProgress = (message: string) => {
    if (!flags.json) spinner.show({ message });
  };
  return examineSamples({ project, index, sandbox, signal, onProgress }, samples).finally(() =>
    spinner.stop(),
  );
}

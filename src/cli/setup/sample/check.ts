// The `sample` check of `ghost doctor` and `ghost init`.

import type { CodeIndex } from '../../../analyse/code-index.js';
import type { Project } from '../../../contracts/project.js';
import { formatFailure } from '../../../contracts/results.js';
import { GhostError } from '../../../project/error.js';
import { createRedactor } from '../../../project/secrets.js';
import { counted, shorten } from '../../../project/wording.js';
import { Spinner } from '../../../report/spinner.js';
import { findMentions } from '../../../runners/isolation/mentions.js';
import { allowEnvCommand, quoteWord, writeToml } from '../../../runners/isolation/remedy.js';
import { chooseSandbox } from '../../../sandbox/choose.js';
import { isLoadedByTests, viewNearestEnvFiles } from '../../../sandbox/view/env-files.js';
import type { CommonFlags } from '../../parse-arguments.js';
import { stopOnSignals } from '../../stop-signal.js';
import type { Health } from '../health.js';
import { chooseSamples, type Sample } from './choose.js';
import {
  countPassed,
  type FailedResult,
  isGreen,
  listRemedies,
  runSample,
  type SampleRun,
  type Sampling,
} from './run.js';
import { isNotInstalled, type ServiceTrial, tryServices } from './try-services.js';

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

/** No further package is begun after this long. */
const budgetMs = 180_000;

async function examineSamples(sampling: Sampling, samples: Sample[]): Promise<Health[]> {
  const deadline = performance.now() + budgetMs;
  const redact = createRedactor(sampling.project);
  const reports: Health[] = [];
  for (const sample of samples) {
    const { packageDir } = sample.toolchain;
    const report = performance.now() < deadline ? await examine(sampling, sample) : describeUntried(sample);
    reports.push({
      ...report,
      message: redact(packageDir ? `${packageDir}: ${report.message}` : report.message),
    });
  }
  return reports;
}

async function examine(sampling: Sampling, sample: Sample): Promise<Health> {
  sampling.onProgress(`Running ${sample.files.join(', ')}`);
  const run = await runSample(sampling, sample);
  if (isGreen(run)) return describeSuccess(sampling.project, sample, countPassed(run));
  // Without the sandbox, a guessed setup command could change a real database.
  const trial = sampling.sandbox.name === 'none' ? undefined : await tryServices(sampling, sample, run);
  if (trial && !isNotInstalled(trial.run)) return describeTrial(sample, run, trial);
  const [named] = listRemedies(run);
  if (trial?.run.status === 'broken') {
    const message = `${describeRun(sample, run)}\n${describeCause(run)}\n${trial.run.message.replace('ghost.toml asks', 'Those lines ask')}`;
    return { status: 'problem', message, remedy: named?.command ? { command: named.command } : trial.remedy };
  }
  if (run.status === 'timed-out') {
    const advice = `Raise \`timeout_seconds\` under [tests] in ghost.toml, or run \`${checkCommand(sample)}\`.`;
    return { status: 'warning', message: `${describeRun(sample, run)}\n${advice}` };
  }
  const lines = [describeRun(sample, run), describeCause(run)];
  if (!named) lines.push(...suggestRealSettings(sampling.project, sample, run));
  return {
    status: named || couldNotRun(run) ? 'problem' : 'warning',
    message: lines.join('\n'),
    remedy: named,
  };
}

function describeSuccess(project: Project, sample: Sample, passed: number): Health {
  if (passed === 0)
    return {
      status: 'warning',
      message: `No test ran in ${describeFiles(sample)}: they hold none, or skip all.`,
    };
  const lines = [`${counted(passed, 'test')} passed in ${describeFiles(sample)}`];
  const unused = findMentions(project, sample.toolchain.packageDir).find(
    ({ service }) => service.use && !project.config.services.some(({ use }) => use === service.use),
  );
  if (unused && sample.files.length < sample.total)
    lines.push(
      `${unused.source} names ${unused.service.title}. If other tests need it, their finding will say how.`,
    );
  return { status: 'ok', message: lines.join('\n') };
}

function describeTrial(sample: Sample, first: SampleRun, { remedy, run }: ServiceTrial): Health {
  const lines = [
    describeRun(sample, first),
    describeCause(first).split('\n')[0],
    'Ghost tried these lines for ghost.toml, which `ghost init --yes` writes:',
    `\n${writeToml(remedy).replace(/^(?=.)/gm, '  ')}\n`,
    `With them: ${describeRun(sample, run)}`,
  ];
  if (run.status !== 'timed-out' && !isGreen(run)) lines.push(describeCause(run));
  const other = listRemedies(first).find(({ services }) => services)?.command;
  if (other) lines.push(`Or, to let the tests write to a server that already runs: \`${other}\``);
  return { status: 'problem', message: lines.join('\n'), remedy };
}

function describeUntried(sample: Sample): Health {
  return { status: 'warning', message: `Not tried, since the time was up. Run \`${checkCommand(sample)}\`.` };
}

function describeRun(sample: Sample, run: SampleRun): string {
  const files = describeFiles(sample);
  if (run.status === 'timed-out') return `${files} did not finish within ${run.limitSeconds} s.`;
  if (run.status === 'broken' || couldNotLoad(run)) return `${files} could not run.`;
  if (run.failed.length === 0) return `${counted(run.passed, 'test')} passed in ${files}.`;
  return `${counted(run.failed.length, 'test')} failed and ${run.passed} passed in ${files}.`;
}

function describeFiles({ files, total }: Sample): string {
  if (files.length === total) return counted(total, 'test file');
  return `${files.length} of ${total} test files`;
}

function describeCause(run: SampleRun): string {
  if (run.status === 'broken') return run.message;
  if (run.status === 'timed-out') return 'The tests may be waiting for a service that the sandbox hides.';
  const explained = run.failed.map(({ outcome }) => outcome.failure).filter(({ environment }) => environment);
  const [remedy] = listRemedies(run);
  const failure = explained.find((one) => one.remedy === remedy) ?? explained[0];
  return failure?.environment ?? run.failed.slice(0, 1).map(describeFailure).join();
}

function describeFailure(result: FailedResult): string {
  const test = result.kind === 'test' ? `"${result.name}" in ${result.file}` : result.file;
  const lines = formatFailure(result.outcome.failure).split('\n');
  return `${test}: ${shorten(lines.slice(0, 4).join('\n'), 400)}`;
}

/** Ghost cannot try this one, since only the user may show the tests a secret. */
function suggestRealSettings(project: Project, { toolchain }: Sample, run: SampleRun): string[] {
  if (run.status !== 'ran' || run.failed.every(({ outcome }) => outcome.failure.environment)) return [];
  const files = viewNearestEnvFiles(project.root, toolchain.packageDir, project.variables.user);
  const file = files.find((one) => isLoadedByTests(one) && one.withheld.length > 0);
  if (!file) return [];
  return [
    `If your own test command passes, the tests may need the real ${file.path}: \`${allowEnvCommand(file.path)}\``,
  ];
}

/** As opposed to tests that ran, and found fault with the code. */
function couldNotRun(run: SampleRun): boolean {
  if (run.status !== 'ran') return true;
  return (
    run.passed === 0 &&
    run.failed.every(({ kind, outcome }) => kind !== 'test' || outcome.failure.environment)
  );
}

function couldNotLoad(run: SampleRun): boolean {
  return (
    run.status === 'ran' &&
    run.passed === 0 &&
    run.failed.length > 0 &&
    run.failed.every(({ kind }) => kind !== 'test')
  );
}

function checkCommand({ files }: Sample): string {
  return `ghost check ${files.map(quoteWord).join(' ')}`;
}

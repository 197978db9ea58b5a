// The `sample` check of `ghost doctor` and `ghost init`: runs a few tests, and tries the services that they lack.

import { isDeepStrictEqual } from 'node:util';
import type { CodeIndex } from '../../../analyse/code-index.js';
import type { Project } from '../../../contracts/project.js';
import type { Remedy, ServiceTable } from '../../../contracts/results.js';
import { formatFailure } from '../../../contracts/results.js';
import { createRedactor } from '../../../project/secrets.js';
import { counted, shorten } from '../../../project/wording.js';
import { Spinner } from '../../../report/spinner.js';
import { guessSetup } from '../../../runners/isolation/guess-setup.js';
import { findMentions } from '../../../runners/isolation/mentions.js';
import { findServiceRemedy } from '../../../runners/isolation/missing-service.js';
import { allowEnvCommand, quoteWord, writeToml } from '../../../runners/isolation/remedy.js';
import { chooseSandbox } from '../../../sandbox/choose.js';
import { isLoadedByTests, viewNearestEnvFiles } from '../../../sandbox/view/env-files.js';
import type { CommonFlags } from '../../parse-arguments.js';
import { stopOnSignals } from '../../stop-signal.js';
import type { Health } from '../health.js';
import {
  chooseSamples,
  countPassed,
  type FailedResult,
  isGreen,
  listRemedies,
  runSample,
  type Sample,
  type SampleRun,
  type Sampling,
  skipIfReported,
} from './run.js';

interface ServiceTrial {
  remedy: Remedy;
  run: SampleRun;
}

const mostTrials = 6;

/** One report for each package that has tests of the person's. */
export async function checkSamples(
  project: Project,
  index: CodeIndex,
  flags: CommonFlags,
): Promise<Health[]> {
  const samples = await chooseSamples(project, index);
  if (samples.length === 0) return [];
  const sandbox = await chooseSandbox({ optOut: !flags.sandbox, variables: project.variables.user }).catch(
    skipIfReported,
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
    const untried: Health = {
      status: 'warning',
      message: `Not tried, since the time was up. Run \`${checkCommand(sample)}\`.`,
    };
    const report = performance.now() < deadline ? await examine(sampling, sample) : untried;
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

/** The best that was tried. Nothing if there is nothing to try. */
async function tryServices(
  sampling: Sampling,
  sample: Sample,
  first: SampleRun,
): Promise<ServiceTrial | undefined> {
  const { root, config } = sampling.project;
  const isNew = ({ use }: ServiceTable) => !config.services.some((service) => service.use === use);
  const named = listRemedies(first);
  // A client that retries until the test's time is up names no cause, so the settings are asked too.
  const wanted =
    named.length > 0 ? named : findMentionedRemedies(sampling.project, sample.toolchain.packageDir);
  let services = mergeTables(wanted.flatMap((remedy) => remedy.services ?? []).filter(isNew));
  if (services.length === 0 && !named.some(({ setup }) => setup)) return undefined;

  // With a setup first: the rest of the suite may need tables that the sample does not.
  const setups = config.tests.setup ? [] : guessSetup(root, sample.toolchain.packageDir).slice(0, 3);
  let best: ServiceTrial | undefined;
  for (let count = 0; count < mostTrials; count++) {
    const hasDatabase = [...config.services, ...services].some(({ use }) => use === 'postgresql');
    const remedy = { services, setup: hasDatabase ? setups[0] : undefined };
    sampling.onProgress(`Trying the sample with ${listTried(remedy)}`);
    const run = await runSample(sampling, sample, remedy);
    if (!best || rate(run) > rate(best.run)) best = { remedy, run };
    if (isGreen(run) || run.status === 'timed-out' || isNotInstalled(run)) break;
    const more = mergeTables([
      ...services,
      ...listRemedies(run)
        .flatMap((one) => one.services ?? [])
        .filter(isNew),
    ]);
    if (!isDeepStrictEqual(more, services)) services = more;
    else if (remedy.setup) setups.shift();
    else break;
  }
  // What only the settings speak of must prove its use.
  return named.length > 0 || (best && countPassed(best.run) > countPassed(first)) ? best : undefined;
}

function isNotInstalled(run: SampleRun): boolean {
  return run.status === 'broken' && run.code === 'service-missing';
}

function findMentionedRemedies(project: Project, packageDir: string): Remedy[] {
  const mentions = findMentions(project, packageDir);
  return [...new Set(mentions.map(({ service }) => service))].map((service) => {
    const own = mentions.filter((mention) => mention.service === service);
    return findServiceRemedy(service, own[0]?.port ?? service.port, own);
  });
}

/** One table for each kind of server. */
function mergeTables(tables: ServiceTable[]): ServiceTable[] {
  const byKind = new Map<ServiceTable['use'], ServiceTable>();
  for (const table of tables) byKind.set(table.use, { ...byKind.get(table.use), ...table });
  return [...byKind.values()];
}

/** A run in which tests ran at all is better than one whose setup failed. */
function rate(run: SampleRun): number {
  return run.status === 'ran' ? run.passed : -1;
}

function listTried({ services = [], setup }: Remedy): string {
  return [...services.map(({ use }) => use), ...(setup ? [`\`${setup}\``] : [])].join(' and ') || 'no setup';
}

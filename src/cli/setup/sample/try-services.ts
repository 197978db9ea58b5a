// Finds the lines for ghost.toml that make a failing sample pass, by really starting what they name.

import { isDeepStrictEqual } from 'node:util';
import type { Project } from '../../../contracts/project.js';
import type { Remedy, ServiceTable } from '../../../contracts/results.js';
import { guessSetup } from '../../../runners/isolation/guess-setup.js';
import { findMentions } from '../../../runners/isolation/mentions.js';
import { findServiceRemedy } from '../../../runners/isolation/missing-service.js';
import type { Sample } from './choose.js';
import { countPassed, isGreen, listRemedies, runSample, type SampleRun, type Sampling } from './run.js';

export interface ServiceTrial {
  remedy: Remedy;
  run: SampleRun;
}

const mostTrials = 6;

/** The best that was tried. Nothing if there is nothing to try. */
export async function tryServices(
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
    sampling.onProgress(`Trying the sample with ${describeTrial(remedy)}`);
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

export function isNotInstalled(run: SampleRun): boolean {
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

function describeTrial({ services = [], setup }: Remedy): string {
  return [...services.map(({ use }) => use), ...(setup ? [`\`${setup}\``] : [])].join(' and ') || 'no setup';
}

// The check that every hook runs, within a time limit.

import { join, relative, sep } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createSourceFilter } from '../../analyse/source-filter.js';
import type { GhostEvent } from '../../contracts/events.js';
import type { Finding } from '../../contracts/finding.js';
import { loadProject, loadProjectWithToml } from '../../languages/open-project.js';
import { findReadLanguage } from '../../languages/registry.js';
import type { RequestOutcome } from '../../pipeline/requests/contract.js';
import { groupBy } from '../../project/collections.js';
import { GhostError } from '../../project/error.js';
import { ProjectScope } from '../../project/scope.js';
import { createRedactor, redactData } from '../../project/secrets.js';
import { failureEvent } from '../../report/failure.js';
import { hasTestCommand } from '../../runners/registry.js';
import { readFindings } from '../../state/findings.js';
import { ask } from '../ask.js';
import { readChangeTime } from './agent/keys.js';
import { findHookProject } from './projects.js';

export interface CheckOptions {
  sandbox: boolean;
  signal: AbortSignal;
  seconds: number;
  /** A daemon need not end its comparison of versions before it answers. */
  isHurried?: boolean;
  /** Picks the open findings in other files that the outcome is to hold too. */
  alsoReports?(root: string, finding: Finding): boolean;
}

/** Of one project's files, with its secrets masked. */
export interface FilesCheck {
  root: string;
  paths: string[];
  outcome: RequestOutcome;
  isLate: boolean;
}

const cleanUpMs = 4000;
const longestTimerMs = 2 ** 31 - 1;

/** Passes over what is ignored or in no project. Ghost's own trouble is a problem in the outcome. */
export async function checkFiles(paths: string[], options: CheckOptions): Promise<FilesCheck[]> {
  // Node 20 collects an `AbortSignal.timeout` that only `AbortSignal.any` holds, and it then never fires.
  const limit = new AbortController();
  const timer = setTimeout(() => limit.abort(), Math.min(options.seconds * 1000, longestTimerMs));
  const signal = AbortSignal.any([options.signal, limit.signal]);
  const checks: FilesCheck[] = [];
  for (const [root, group] of groupBy(paths, findHookProject)) {
    if (!root) continue;
    const due = await worthChecking(root, group);
    const check = due.length > 0 && (await checkProject(root, due, { ...options, signal }));
    if (check) checks.push(check);
  }
  clearTimeout(timer);
  if (options.signal.aborted)
    throw new GhostError('interrupted', 'The check was interrupted.\n`ghost check` runs it again.');
  return checks;
}

export function inProject(root: string, path: string): string {
  return relative(root, path).split(sep).join('/');
}

/** Any other file than source runs every test, so it is checked only for a bug that is known already. */
async function worthChecking(root: string, paths: string[]): Promise<string[]> {
  const open = paths.every(findReadLanguage) ? [] : await readFindings(root).catch(() => []);
  const blamed = new Set(open.filter(({ verdict }) => verdict === 'bug').map(({ file }) => file));
  return paths.filter((path) => findReadLanguage(path) || blamed.has(inProject(root, path)));
}

async function checkProject(
  root: string,
  all: string[],
  options: CheckOptions,
): Promise<FilesCheck | undefined> {
  const { sandbox, signal, seconds, isHurried, alsoReports } = options;
  let redact: ((text: string) => string) | undefined;
  let paths = all;
  const heard: GhostEvent[] = [];
  try {
    const project = await loadProject(root);
    redact = createRedactor(project);
    const scope = new ProjectScope(
      project,
      createSourceFilter(project.config, (path) => hasTestCommand(project, path)),
    );
    paths = all.filter((path) => !findReadLanguage(path) || scope.indexes(inProject(root, path)));
    if (paths.length === 0) return undefined;
    const onEvent = (event: GhostEvent) => heard.push(event);
    const outcome = await unlessStuck(
      ask(root, { kind: 'check', paths, isHurried }, { sandbox, signal, onEvent }),
      signal,
    );
    for (const finding of alsoReports ? await readFindings(root) : []) {
      const isListed = outcome.findings.some(({ id }) => id === finding.id);
      if (!isListed && alsoReports?.(root, finding)) outcome.findings.push(finding);
    }
    return { root, paths, outcome: redactData(outcome, redact), isLate: false };
  } catch (error) {
    redact ??= createRedactor(await loadProjectWithToml(root, '', process.env));
    const late = {
      code: 'time-limit',
      message: `the check did not end within ${seconds} s, and was stopped.`,
    };
    const problems = [signal.aborted ? late : failureEvent(error)];
    const files = paths.map((path) => inProject(root, path));
    const findings = signal.aborted ? await foundSoFar(root, files, heard) : [];
    const outcome = { checked: [], written: [], skipped: [], notices: [], findings, problems };
    return { root, paths, outcome: redactData(outcome, redact), isLate: signal.aborted };
  }
}

/** Not every step heeds the signal. Those that do get a moment to end their processes. */
function unlessStuck<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const giveUp = () => void sleep(cleanUpMs).then(() => reject(signal.reason));
    if (signal.aborted) giveUp();
    signal.addEventListener('abort', giveUp);
    work.then(resolve, reject);
  });
}

/**
 * For a check that ran out of time. The tests often end, and only the comparison with the last good version does not.
 * A finding that was open already gives no event, and stands unless its file has changed since and no test was seen to fail.
 */
export async function foundSoFar(root: string, files: string[], heard: GhostEvent[]): Promise<Finding[]> {
  const stands = ({ id, file, openedAt }: Finding) =>
    Date.parse(openedAt) >= (readChangeTime(join(root, file)) ?? 0) ||
    heard.some((event) => event.type === 'finding' && event.id === id) ||
    heard.some((event) => event.type === 'checked' && event.file === file && event.failed > 0);
  return (await readFindings(root)).filter((finding) => files.includes(finding.file) && stands(finding));
}

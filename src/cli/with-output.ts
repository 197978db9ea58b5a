// The frame of a command that runs tests: its events go to the display, the log and the desktop.

import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import type { Emit } from '../contracts/events.js';
import type { Project } from '../contracts/project.js';
import { findRoot } from '../languages/find-root.js';
import { loadProject } from '../languages/open-project.js';
import type { RunRequest } from '../pipeline/run-once.js';
import { GhostError } from '../project/error.js';
import { resolveFolder } from '../project/find-root.js';
import { isRoutine } from '../report/display.js';
import { openOutput } from '../report/output.js';
import { printLine } from '../report/print.js';
import type { CommonFlags } from './parse-arguments.js';
import { stopOnSignals } from './stop-signal.js';

export interface LaneFlags extends CommonFlags {
  verbose?: boolean;
  since?: string;
  strict?: boolean;
  list?: boolean;
}

/** Runs a command's work with the display, the log and the desktop listening. */
export async function withOutput<T>(
  project: Project,
  flags: LaneFlags,
  work: (emit: Emit) => Promise<T>,
): Promise<T> {
  const output = await openOutput(project, flags);
  try {
    return await work(output.emit);
  } finally {
    await output.close();
  }
}

/** What `check` and `generate` share. */
export async function runLanes(
  paths: string[],
  flags: LaneFlags,
  write?: RunRequest['write'],
): Promise<0 | 1 | 2> {
  const { signal } = stopOnSignals({ whenOutputCloses: false });
  const project = await loadProjectForPaths(paths);
  const { runOnce } = await import('../pipeline/run-once.js');
  let reported = false;
  const outcome = await withOutput(project, flags, (emit) => {
    const show: Emit = (event) => {
      const beforeWriting = write && event.type === 'checked' && event.passed + event.failed === 0;
      const isOneOfMany = write?.backfill && event.type === 'checked' && event.failed === 0 && !flags.verbose;
      if (!flags.json && (event.type === 'ready' || beforeWriting || isOneOfMany)) return;
      reported ||= !isRoutine(event) && !['idle', 'ran', 'progress', 'notice'].includes(event.type);
      emit(event);
    };
    return runOnce(
      { project, emit: show, sandbox: flags.sandbox, mayLackSandbox: flags.list },
      { paths, since: flags.since, strict: flags.strict, list: flags.list, signal, write },
    );
  }).catch((error) => {
    if (!signal.aborted) throw error;
    throw new GhostError(
      'interrupted',
      'Interrupted. What was finished is saved; run the command again for the rest.',
    );
  });
  if (!reported && !flags.json) printLine(describeNothing(Boolean(write), flags));
  return ({ clean: 0, bug: 1, blocked: 2 } as const)[outcome];
}

function describeNothing(writes: boolean, { since, verbose }: LaneFlags): string {
  if (writes) return verbose ? 'Nothing to write.' : 'Nothing to write. --verbose says why, file by file.';
  if (since === undefined) return 'No tests to run. `ghost generate` writes some.';
  return `Nothing was found in what changed since ${since}, and no test loads it.`;
}

/** The project around the working folder, unless the paths lead out of it. */
export async function loadProjectForPaths([first]: string[]): Promise<Project> {
  if (first === undefined) return loadProject('.');
  const isInside = !relative(findRoot('.'), resolveFolder(first)).startsWith('..');
  const hasOwnSettings = existsSync(join(findRoot(first), 'ghost.toml'));
  return loadProject(isInside && !hasOwnSettings ? '.' : first);
}

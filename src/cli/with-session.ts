// The frame of a command that prints one result, such as `ghost report`, and where that result goes.

import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Emit } from '../contracts/events.js';
import type { Project } from '../contracts/project.js';
import { findReadLanguage } from '../languages/registry.js';
import { isSetting } from '../languages/settings.js';
import { openSession, type Session } from '../pipeline/session.js';
import { GhostError } from '../project/error.js';
import { writeAtomically } from '../project/write-file.js';
import { openDisplay } from '../report/display.js';
import { printJson, printLine } from '../report/print.js';
import type { CommonFlags } from './parse-arguments.js';
import { stopOnSignals } from './stop-signal.js';

/** For a command that only looks: it shows progress and warnings, and works without a sandbox as far as it can. */
export async function withSession<T>(
  project: Project,
  flags: CommonFlags,
  work: (session: Session, signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const { signal } = stopOnSignals({ whenOutputCloses: false });
  const display = openDisplay(flags);
  // Standard output is for the result alone.
  const emit: Emit = (event) => {
    signal.throwIfAborted();
    if (event.type === 'skipped' && !flags.json)
      display.emit({ type: 'notice', message: `${event.file} is skipped: ${event.reason}.` });
    else display.emit(event);
  };
  try {
    for (const message of project.warnings) emit({ type: 'notice', message });
    return await work(
      await openSession({ project, emit, sandbox: flags.sandbox, mayLackSandbox: true, readsAll: true }),
      signal,
    );
  } catch (error) {
    throw signal.aborted ? new GhostError('interrupted', 'Interrupted.') : error;
  } finally {
    await display.close();
  }
}

const isStandardOutput = (path: string): boolean => path === '-' || path === '/dev/stdout';

/** Before any work: a slip of `-o` must not cost the person a file. */
export function checkOutput({ output, history }: { output?: string; history?: string }): void {
  if (output === undefined || isStandardOutput(output)) return;
  const refuse = (what: string) =>
    new GhostError('usage', `${output} is ${what}, so Ghost will not write there.\nGive -o another file.`);
  const stats = statSync(output, { throwIfNoEntry: false });
  if (history !== undefined && resolve(history) === resolve(output)) throw refuse('the history');
  if (stats?.isDirectory()) throw refuse('a folder');
  if (stats && (findReadLanguage(output) || isSetting(resolve(output))))
    throw refuse("one of the project's own files");
}

/** To the file of `-o`, else to standard output: as it is, or under `--json` as `event`. */
export async function deliver(
  text: string,
  event: object,
  { json, output }: CommonFlags & { output?: string },
  print: (text: string) => void = printLine,
): Promise<void> {
  const isPrinted = output === undefined || isStandardOutput(output);
  if (!isPrinted) await writeAtomically(output, `${text}\n`);
  if (json) printJson(event);
  else if (isPrinted) print(text);
}

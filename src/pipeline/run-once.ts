import { resolve } from 'node:path';
import { GhostError } from '../project/error.js';
import { readFindings } from '../state/findings.js';
import { runCheckLane } from './check/check-lane.js';
import type { Emit } from './events.js';
import { findingEvent } from './record-findings.js';
import { insideProject, type Selected, selectFiles } from './select-files.js';
import { openSession, type Session, type SessionOptions } from './session.js';
import { retireTests } from './write/retire-tests.js';
import { writeInTurn } from './write/write-in-turn.js';

export interface RunRequest {
  paths: string[];
  since?: string;
  signal?: AbortSignal;
  /** Without it only the check lane runs. */
  write?: { symbol?: string; force?: boolean; output?: string };
}

/** `bug`: one is open in what was asked about. `blocked`: none is known, but the job could not be done. */
export type RunOutcome = 'clean' | 'bug' | 'blocked';

/** Runs the lanes once, for `ghost check` and `ghost generate`. */
export async function runOnce(options: SessionOptions, request: RunRequest): Promise<RunOutcome> {
  const shown = new Set<string>();
  const emit: Emit = (event) => {
    if (event.type === 'finding') shown.add(event.id);
    options.emit(event);
  };
  const session = await openSession({ ...options, emit });
  const { index, project } = session;
  emit({ type: 'ready', ...index.graph.counts() });
  const selected = await selectFiles(session, request.paths, request.since);
  const writes = request.write ? planWrites(session, selected, request.write) : [];
  const changed = new Map(selected.files.map((file) => [file, index.graph.dependents(file)]));
  const { since, named } = selected;
  const { signal } = request;
  const { problems } = await runCheckLane(session, {
    changed,
    occasion: request.write ? 'generate' : 'check',
    named: (file) => named.has(file),
    since,
    signal,
  });

  const noting = (error: unknown) => {
    if (!(error instanceof GhostError)) throw error;
    problems.push(error);
    session.emitOnce({ type: 'error', code: error.code, message: error.message });
  };
  for (const problem of problems.splice(0)) noting(problem);
  const removed =
    request.write &&
    (await retireTests(
      session,
      writes.map(({ file }) => file),
    ).catch(noting));
  await writeInTurn(
    session,
    writes.map((write) => ({ ...write, removed: removed?.get(write.file), signal })),
    noting,
  );

  const concerned = new Set([...changed].flat(2));
  const findings = (await readFindings(project.root)).filter(({ file, witnesses }) => {
    return (
      changed.has(file) ||
      witnesses.some(({ testFile, held }) => (held ? changed.has(held.file) : concerned.has(testFile)))
    );
  });
  for (const finding of findings) if (!shown.has(finding.id)) emit(findingEvent(finding, false));
  emit({ type: 'idle' });
  if (findings.some(({ verdict }) => verdict === 'bug')) return 'bug';
  const unloadable = findings.some(
    ({ verdict, witnesses }) => verdict === 'environment' && witnesses.some(({ name }) => name === ''),
  );
  return problems.length > 0 || unloadable ? 'blocked' : 'clean';
}

function planWrites(
  { project, index, emit }: Session,
  { files, named }: Selected,
  { symbol, force, output }: NonNullable<RunRequest['write']>,
) {
  const sources = files.flatMap((file) => {
    const model = index.graph.file(file);
    const generates = model && !model.test && index.scope.generates(file);
    if (!generates && named.has(file))
      emit({
        type: 'skipped',
        file,
        reason: model?.test ? 'it is a test file' : 'it is configuration, or ignored by ghost.toml',
        quiet: false,
      });
    const symbols =
      symbol === undefined
        ? undefined
        : model?.symbols
            .map(({ name }) => name)
            .filter((name) => name === symbol || name.endsWith(`.${symbol}`));
    return generates && symbols?.length !== 0 ? [{ file, symbols }] : [];
  });
  if (symbol !== undefined && sources.length === 0) {
    const known = files.flatMap((file) => index.graph.file(file)?.symbols.map(({ name }) => name) ?? []);
    throw new GhostError(
      'no-such-symbol',
      `There is no function, method or class "${symbol}" there.\nGive --symbol one of: ${known.slice(0, 20).join(', ') || '(none found)'}.`,
    );
  }
  if (output !== undefined && sources.length > 1) {
    throw new GhostError(
      'usage',
      `--output names one test file, but ${sources.length} source files were given.\nName one source file, or set [tests] output_dir in ghost.toml.`,
    );
  }
  const testFile = output === undefined ? undefined : insideProject(project.root, resolve(output), output);
  return sources.map((source) => ({ ...source, force, output: testFile }));
}

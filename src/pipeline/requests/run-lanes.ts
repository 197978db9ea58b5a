import { GhostError } from '../../project/error.js';
import { checkExamples } from '../check/check-examples.js';
import { checkSelected, readyToWrite } from '../run-selected.js';
import type { Session } from '../session.js';
import { planWrites } from '../write/plan-writes.js';
import { writeInTurn } from '../write/write-in-turn.js';
import { askedFiles, pathsInProject } from './asked-files.js';
import type { Outcome, Request } from './contract.js';
import { filesToCheck } from './files-to-check.js';
import type { Host } from './host.js';
import { gatherOutcome } from './outcome.js';

export async function check(host: Host, request: Request<'check'>, asking: AbortSignal): Promise<Outcome> {
  const paths = pathsInProject(host, request.paths);
  await host.catchUp();
  const run = (signal: AbortSignal) =>
    gatherOutcome(host.session, async (session, { checked }) => {
      const selected = await filesToCheck(session, paths, request.since);
      const { files, since } = selected;
      const isWhole = since || selected.unlinked?.length;
      // An agent asks right after its edit, which the daemon has already taken for a save.
      const done = new Map(files.map((file) => [file, isWhole ? undefined : host.justChecked(file)]));
      checked.push(...[...done.values()].flatMap((counts) => counts ?? []));
      const due = { ...selected, files: files.filter((file) => !done.get(file)) };
      const steps = { occasion: 'check' as const, signal, onError: reporterFor(session) };
      const isDue = due.files.length > 0 || due.unlinked?.length;
      const ran = isDue ? await checkSelected(session, due, steps) : undefined;
      if (!since) await checkExamples(session, files, { since: 'HEAD', signal });
      signal.throwIfAborted();
      return { files, checked: ran?.changed };
    });
  // After a save of one of the tests, or of what else they load, this run would record what is no longer true.
  const { graph } = host.session.index;
  const restsOn = paths.flatMap((path) => (graph.file(path) ? [path, ...graph.dependents(path)] : ''));
  return host.run({ paths: restsOn, run }, asking);
}

export async function generate(
  host: Host,
  request: Request<'generate'>,
  asking: AbortSignal,
): Promise<Outcome> {
  const paths = pathsInProject(host, request.paths);
  await host.catchUp();
  const run = (signal: AbortSignal) =>
    gatherOutcome(host.session, async (session) => {
      const selected = await askedFiles(session, paths);
      const planned = planWrites(session, selected, { symbol: request.symbol, force: request.force });
      const onError = reporterFor(session);
      await checkSelected(session, selected, { occasion: 'generate', signal, onError });
      await writeInTurn(session, await readyToWrite(session, planned, { signal, onError }), onError);
      signal.throwIfAborted();
      return { files: selected.files };
    });
  return host.run({ paths, writes: true, run }, asking);
}

function reporterFor({ emitOnce }: Session): (error: unknown) => undefined {
  return (error) => {
    if (!(error instanceof GhostError)) throw error;
    emitOnce({ type: 'error', code: error.code, message: error.message });
  };
}

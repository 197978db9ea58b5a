// Answers each kind of request from an editor or an agent, by running the stages that it needs.
import type { Emit } from '../../contracts/events.js';
import { refuseUnlessAcceptable } from '../../findings/accept.js';
import { dismissFinding } from '../../findings/dismiss.js';
import { GhostError } from '../../project/error.js';
import { toProjectPath, withLinksResolved } from '../../project/find-root.js';
import { findImpact } from '../../select/impact.js';
import { selectRequestedFiles } from '../../select/select-files.js';
import { selectForCheckRequest } from '../../select/select-for-check.js';
import { listSymbolTests } from '../../select/symbol-tests.js';
import { pickFinding, readFindings } from '../../state/findings.js';
import { listWaitingFiles } from '../../state/unchecked.js';
import { acceptFindings } from '../accept-findings.js';
import { checkExamples } from '../check/check-examples.js';
import { mendConflicts } from '../mend-conflicts.js';
import { checkSelected, prepareWrites } from '../run-selected.js';
import type { Session } from '../session.js';
import { takeSurvey } from '../survey/take-survey.js';
import { createWriteRequests } from '../write/plan-writes.js';
import { writeInTurn } from '../write/write-in-turn.js';
import type { Request, RequestContext, RequestKind, RequestReply } from './contract.js';
import { gatherOutcome } from './outcome.js';

type Handler<K extends RequestKind> = (
  context: RequestContext,
  request: Request<K>,
  cancel: AbortSignal,
) => Promise<RequestReply<K>>;

/** A project names its root by the empty path. */
const wholeProject = [''];

const handlers: { [K in RequestKind]: Handler<K> } = {
  check,
  generate,
  accept,
  dismiss,
  tests,
  impact,
  survey,
};

export function answer<K extends RequestKind>(
  context: RequestContext,
  request: Request<K>,
  cancel: AbortSignal,
): Promise<RequestReply<K>> {
  if (Object.hasOwn(handlers, request.kind)) return handlers[request.kind](context, request, cancel);
  throw new GhostError(
    'unknown-request',
    `The running daemon knows no request "${request.kind}".\nRestart it with \`ghost stop\` and \`ghost start\`.`,
  );
}

async function check(
  context: RequestContext,
  request: Request<'check'>,
  cancel: AbortSignal,
): Promise<RequestReply<'check'>> {
  const { project, index } = context.session;
  const paths = toProjectPaths(project.root, request.paths);
  await context.catchUp();
  const run = (signal: AbortSignal) =>
    gatherOutcome(context.session, async (session, outcome) => {
      const selected = await selectForCheckRequest(session, paths, request.since);
      const { files, since, unlinked = [] } = selected;
      // An agent asks right after its edit, which the daemon has already taken for a save.
      const mayReuse = !since && unlinked.length === 0;
      const waiting = await listWaitingFiles(project.root);
      const due: string[] = [];
      for (const file of new Set(files)) {
        const first = mayReuse && request.isHurried && context.findFirstAnswer(file);
        if (first) outcome.comparing = [...(outcome.comparing ?? []), file];
        const counts = first ? [first] : mayReuse && !waiting.includes(file) && context.findRecentCheck(file);
        if (counts) outcome.checked.push(...counts);
        else due.push(file);
      }
      const options = { occasion: 'check' as const, signal, onError: createErrorReporter(session.emitOnce) };
      const isDue = due.length > 0 || unlinked.length > 0;
      const ran = isDue ? await checkSelected(session, { ...selected, files: due }, options) : undefined;
      if (!since) await checkExamples(session, files, { since: 'HEAD', signal });
      signal.throwIfAborted();
      return { files, checked: ran?.changed };
    });
  // After a save of one of the tests, or of what else they load, this run would record what is no longer true.
  const { graph } = index;
  const restartPaths = paths.flatMap((path) =>
    graph.file(path) ? [path, ...graph.dependents(path)] : wholeProject,
  );
  return context.run({ paths: restartPaths, hurriedFor: request.isHurried ? paths : undefined, run }, cancel);
}

async function generate(
  context: RequestContext,
  request: Request<'generate'>,
  cancel: AbortSignal,
): Promise<RequestReply<'generate'>> {
  const paths = toProjectPaths(context.session.project.root, request.paths);
  await context.catchUp();
  const run = (signal: AbortSignal) =>
    gatherOutcome(context.session, async (session) => {
      const onError = createErrorReporter(session.emitOnce);
      const unmended = await mendConflicts(session, paths, onError);
      const requested = await selectRequestedFiles(session, paths);
      const selected = { ...requested, files: requested.files.filter((file) => !unmended.includes(file)) };
      const planned = createWriteRequests(session, selected, {
        symbol: request.symbol,
        force: request.force,
      });
      await checkSelected(session, selected, { occasion: 'generate', signal, onError });
      await writeInTurn(session, await prepareWrites(session, planned, { signal, onError }), onError);
      signal.throwIfAborted();
      return { files: selected.files };
    });
  return context.run({ paths, writes: true, run }, cancel);
}

/** No save restarts it, since it looks at the code again itself, and half of it would be worse than none. */
async function accept(
  context: RequestContext,
  { id }: Request<'accept'>,
  cancel: AbortSignal,
): Promise<RequestReply<'accept'>> {
  const finding = pickFinding(await readFindings(context.session.project.root), id);
  refuseUnlessAcceptable(finding);
  await context.catchUp();
  const run = () =>
    gatherOutcome(context.session, async (session) => {
      await acceptFindings(session, [finding]);
      return { files: [finding.file] };
    });
  return context.run({ paths: [], writes: true, run }, cancel);
}

async function dismiss(
  { session }: RequestContext,
  { id }: Request<'dismiss'>,
): Promise<RequestReply<'dismiss'>> {
  const { root } = session.project;
  const finding = pickFinding(await readFindings(root), id);
  return gatherOutcome(session, async ({ emit }) => {
    await dismissFinding(root, emit, finding);
    return { files: [finding.file] };
  });
}

async function tests(
  context: RequestContext,
  { path }: Request<'tests'>,
  cancel: AbortSignal,
): Promise<RequestReply<'tests'>> {
  const [file = ''] = toProjectPaths(context.session.project.root, [path]);
  await context.catchUp([file]);
  return context.run({ paths: [], run: () => listSymbolTests(context.session, file) }, cancel);
}

async function impact(
  context: RequestContext,
  { symbol }: Request<'impact'>,
  cancel: AbortSignal,
): Promise<RequestReply<'impact'>> {
  const { project, index } = context.session;
  await context.catchUp();
  return context.run({ paths: [], run: () => findImpact(project, index, symbol) }, cancel);
}

async function survey(
  context: RequestContext,
  request: Request<'survey'>,
  cancel: AbortSignal,
): Promise<RequestReply<'survey'>> {
  const { session } = context;
  const paths = toProjectPaths(session.project.root, request.paths);
  await context.catchUp();
  const run = async (signal: AbortSignal) => {
    const skipped: string[] = [];
    const emit: Emit = (event) => {
      if (event.type === 'skipped') skipped.push(`${event.file} is skipped: ${event.reason}.`);
    };
    const { files } = await selectRequestedFiles({ ...session, emit }, paths);
    const taken = await takeSurvey(session, {
      files,
      reports: 'fresh',
      run: request.run,
      narrows: true,
      signal,
    });
    return { files: taken.files, notes: [...skipped, ...taken.notes], stamp: taken.stamp };
  };
  return context.run({ paths: wholeProject, run }, cancel);
}

function toProjectPaths(root: string, absolute: string[]): string[] {
  const paths = [...new Set(absolute.map((path) => toProjectPath(root, withLinksResolved(path), path)))];
  return paths.length > 0 ? paths : wholeProject;
}

function createErrorReporter(emitOnce: Session['emitOnce']): (error: unknown) => undefined {
  return (error) => {
    if (!(error instanceof GhostError)) throw error;
    emitOnce({ type: 'error', code: error.code, message: error.message });
  };
}

import { dismissFinding } from '../../findings/dismiss.js';
import { GhostError } from '../../project/error.js';
import { findingWithId, readFindings } from '../../state/findings.js';
import { acceptFindings, refuseUnlessAcceptable } from '../accept-findings.js';
import { takeSurvey } from '../survey/take-survey.js';
import { askedFiles, pathsInProject } from './asked-files.js';
import type { Kind, Reply, Request } from './contract.js';
import type { Host } from './host.js';
import { impactOf } from './impact.js';
import { gatherOutcome } from './outcome.js';
import { check, generate } from './run-lanes.js';
import { symbolTests } from './symbol-tests.js';

type Answerer<K extends Kind> = (host: Host, request: Request<K>, signal: AbortSignal) => Promise<Reply<K>>;

const answerers: { [K in Kind]: Answerer<K> } = { check, generate, accept, dismiss, tests, impact, survey };

export function answer<K extends Kind>(
  host: Host,
  request: Request<K>,
  signal: AbortSignal,
): Promise<Reply<K>> {
  if (Object.hasOwn(answerers, request.kind)) return answerers[request.kind](host, request, signal);
  throw new GhostError(
    'unknown-request',
    `The running daemon knows no request "${request.kind}".\nRestart it with \`ghost stop\` and \`ghost start\`.`,
  );
}

/** No save restarts it, since it looks at the code again itself, and half of it would be worse than none. */
async function accept(host: Host, { id }: Request<'accept'>, signal: AbortSignal): Promise<Reply<'accept'>> {
  const { root } = host.session.project;
  const finding = findingWithId(await readFindings(root), id);
  refuseUnlessAcceptable(finding);
  await host.catchUp();
  const run = () =>
    gatherOutcome(host.session, async (session) => {
      await acceptFindings(session, [finding]);
      return { files: [finding.file] };
    });
  return host.run({ paths: [], writes: true, run }, signal);
}

async function dismiss(host: Host, { id }: Request<'dismiss'>): Promise<Reply<'dismiss'>> {
  const { root } = host.session.project;
  const finding = findingWithId(await readFindings(root), id);
  return gatherOutcome(host.session, async ({ emit }) => {
    await dismissFinding(root, emit, finding);
    return { files: [finding.file] };
  });
}

async function tests(host: Host, { path }: Request<'tests'>, signal: AbortSignal): Promise<Reply<'tests'>> {
  const [file = ''] = pathsInProject(host, [path]);
  await host.catchUp([file]);
  return host.run({ paths: [], run: () => symbolTests(host.session, file) }, signal);
}

async function impact(
  host: Host,
  { symbol }: Request<'impact'>,
  signal: AbortSignal,
): Promise<Reply<'impact'>> {
  await host.catchUp();
  return host.run({ paths: [], run: () => impactOf(host.session, symbol) }, signal);
}

async function survey(host: Host, request: Request<'survey'>, asking: AbortSignal): Promise<Reply<'survey'>> {
  const paths = pathsInProject(host, request.paths);
  await host.catchUp();
  const run = async (signal: AbortSignal) => {
    const skipped: string[] = [];
    const asked = await askedFiles(
      {
        ...host.session,
        emit: (event) =>
          event.type === 'skipped' && skipped.push(`${event.file} is skipped: ${event.reason}.`),
      },
      paths,
    );
    const { files, notes, stamp } = await takeSurvey(host.session, {
      files: asked.files,
      reports: 'fresh',
      run: request.run,
      signal,
    });
    return { files, notes: [...skipped, ...notes], stamp };
  };
  return host.run({ paths: [''], run }, asking);
}

// Runs the command behind a code action or a lens.

import { randomBytes } from 'node:crypto';
import { basename, join } from 'node:path';
import {
  type Command,
  ErrorCodes,
  type ExecuteCommandParams,
  MessageType,
  ResponseError,
} from 'vscode-languageserver/node';
import * as z from 'zod';
import type { Emit } from '../../contracts/events.js';
import type { Request, RequestOutcome } from '../../pipeline/requests/contract.js';
import { groupBy } from '../../project/collections.js';
import { followLines } from '../../project/follow-lines.js';
import { counted, shorten } from '../../project/wording.js';
import { failureEvent } from '../../report/failure.js';
import type { SymbolTests } from '../../select/symbol-tests.js';
import { savedLines, splitLines } from './documents.js';
import type { CommandRequest, Editor } from './editor.js';
import type { OpenProject } from './open-project.js';
import type { Workspace } from './workspace.js';

const ofFinding = z.object({ root: z.string(), id: z.string() });
const ofSymbol = z.object({ uri: z.string(), symbol: z.string().optional() });
const shapes = { accept: ofFinding, dismiss: ofFinding, generate: ofSymbol, showTests: ofSymbol.required() };

type Name = keyof typeof shapes;
type Given<N extends Name> = z.infer<(typeof shapes)[N]>;

/** A client has one table of commands for all its servers, and may refuse a name twice. */
const suffix = randomBytes(4).toString('hex');
const names = Object.keys(shapes) as Name[];
const fullName = (name: Name): string => `ghost.${name}.${suffix}`;

export const commandNames = names.map(fullName);

type Test = SymbolTests['tests'][number];

const mostChoices = 20;
const mostNamed = 3;

export function command<N extends Name>(name: N, title: string, given: Given<N>): Command {
  return { title, command: fullName(name), arguments: [given] };
}

export async function execute(
  workspace: Workspace,
  params: ExecuteCommandParams,
  call: CommandRequest,
): Promise<null> {
  const name = names.find((one) => fullName(one) === params.command);
  if (!name) throw invalid('This Ghost has no such command.');
  await run(name, workspace, params.arguments?.[0], call);
  return null;
}

function run<N extends Name>(
  name: N,
  workspace: Workspace,
  given: unknown,
  call: CommandRequest,
): Promise<void> {
  const { success, data } = shapes[name].safeParse(given);
  if (!success) throw invalid('These are not the arguments of that command.');
  return handlers[name](workspace, data as Given<N>, call);
}

const handlers: {
  [N in Name]: (workspace: Workspace, given: Given<N>, call: CommandRequest) => Promise<void>;
} = {
  accept: (workspace, { root, id }, call) =>
    runRequest(workspace.client.editor, requireFound(workspace.project(root)), call, {
      title: `Accepting ${id}`,
      request: { kind: 'accept', id },
      describe: (outcome) => describeAccepted(id, outcome),
    }),

  dismiss: (workspace, { root, id }, call) =>
    runRequest(workspace.client.editor, requireFound(workspace.project(root)), call, {
      title: `Dismissing ${id}`,
      request: { kind: 'dismiss', id },
      describe: () => `Dismissed ${id}.`,
    }),

  async generate(workspace, { uri, symbol }, call) {
    const { editor, documents } = workspace.client;
    const { project, path } = requireFound(workspace.locate(uri));
    const subject = symbol ?? basename(path);
    const saved = (await savedLines(path)).join('\n');
    const isSaved =
      splitLines(documents.text(uri) ?? saved)
        .join('\n')
        .trim() === saved.trim();
    await runRequest(editor, project, call, {
      title: `Generating tests for ${subject}`,
      request: { kind: 'generate', paths: [path], symbol },
      describe: (outcome) =>
        `${describeGenerated(subject, outcome)}${isSaved ? '' : ' Ghost read the file as it was last saved.'}`,
    });
  },

  async showTests(workspace, { uri, symbol }) {
    const { project, path } = requireFound(workspace.locate(uri));
    await showTests(workspace.client.editor, project, path, symbol);
  },
};

function requireFound<T>(found: T | undefined): T {
  if (found === undefined) throw invalid('That is in no project that is open here.');
  return found;
}

function invalid(cause: string): ResponseError {
  return new ResponseError(ErrorCodes.InvalidParams, `${cause} Ask for the code action or lens again.`);
}

interface UserRequest {
  title: string;
  request: Request<'accept' | 'dismiss' | 'generate'>;
  describe(outcome: RequestOutcome): string;
}

/** Does what the user chose, with progress, and ends with a short result or the error. */
function runRequest(
  editor: Editor,
  project: OpenProject,
  call: CommandRequest,
  chosen: UserRequest,
): Promise<void> {
  const began = performance.now();
  // The daemon tells its listeners too, of whom this editor is one.
  const complain = (message: string) => editor.tellOnce(MessageType.Error, message, began);
  return editor.withProgress(chosen.title, call, async (signal, report) => {
    const onEvent: Emit = (event) => event.type === 'progress' && report(event.message);
    try {
      const outcome = await project.daemon.ask(chosen.request, { signal, onEvent });
      for (const notice of outcome.notices) editor.tellOnce(MessageType.Warning, notice);
      for (const { message } of outcome.problems) complain(message);
      if (outcome.problems.length === 0 || outcome.written.length > 0)
        editor.tell(MessageType.Info, chosen.describe(outcome));
    } catch (error) {
      if (!signal.aborted && !project.daemon.isClosed) complain(failureEvent(error).message);
    }
    await project.refresh();
  });
}

function describeAccepted(id: string, { findings }: RequestOutcome): string {
  return findings.some((finding) => finding.id === id)
    ? `${id} is still open. \`ghost findings ${id}\` says why.`
    : `Accepted ${id}.`;
}

function describeGenerated(subject: string, { written, skipped, findings }: RequestOutcome): string {
  const kept = written.filter(({ kept }) => kept > 0);
  const result =
    kept.length > 0
      ? `Wrote ${kept.map(({ kept, testFile }) => `${counted(kept, 'test')} in ${testFile}`).join(' and ')}.`
      : `No new tests for ${subject}: ${skipped[0]?.reason ?? 'none was worth keeping'}.`;
  return findings.length > 0 ? `${result} ${counted(findings.length, 'open finding')}.` : result;
}

/** Leads to one of a symbol's tests, or says where they are if the client cannot be led. */
async function showTests(editor: Editor, project: OpenProject, path: string, symbol: string): Promise<void> {
  await project.symbols.load(path);
  const tests = project.symbols.listTests(path, symbol);
  const heading = `${symbol} has ${counted(tests.length, 'test')}`;
  if (tests.length === 0) return editor.tell(MessageType.Info, `${symbol} has no tests.`);
  if (!editor.opensFiles) return editor.tell(MessageType.Info, `${heading}: ${listLocations(tests)}`);
  const choices = tests.length > mostChoices ? firstInEachFile(tests) : tests;
  const chosen = choices.length === 1 ? choices[0] : await editor.choose(heading, choices, describeTest);
  if (!chosen) return;
  const saved = await savedLines(join(project.root, chosen.testFile));
  const [{ uri, lines = saved }] = project.files.listViews(chosen.testFile);
  if (!(await editor.open(uri, followLines(saved, lines)(chosen.line - 1))))
    editor.tell(MessageType.Info, describeTest(chosen));
}

function firstInEachFile(tests: Test[]): Test[] {
  return [...groupBy(tests, ({ testFile }) => testFile).values()]
    .sort((a, b) => b.length - a.length)
    .slice(0, mostChoices)
    .flatMap((group) =>
      group.slice(0, 1).map((first) => ({ ...first, name: counted(group.length, 'test') })),
    );
}

function describeTest({ name = '', testFile, line }: Test): string {
  return `${shorten(name, 80)} (${testFile}:${line})`;
}

function listLocations(tests: Test[]): string {
  const named = tests.slice(0, mostNamed).map(({ testFile, line }) => `${testFile}:${line}`);
  return `${named.join(', ')}${tests.length > mostNamed ? ` and ${tests.length - mostNamed} more` : ''}`;
}

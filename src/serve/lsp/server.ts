// The language server's entry: connects the protocol's messages to a `Workspace`.

import { once } from 'node:events';
import type { Readable, Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import {
  type Connection,
  createConnection,
  ErrorCodes,
  ExitNotification,
  type InitializeParams,
  ResponseError,
  type ServerCapabilities,
  StreamMessageReader,
  StreamMessageWriter,
  TextDocumentSyncKind,
} from 'vscode-languageserver/node';
import { findRoot } from '../../languages/find-root.js';
import { actionKinds, codeActions, codeLenses } from './code-actions.js';
import { commandNames, execute } from './commands.js';
import { Documents } from './documents.js';
import { Editor } from './editor.js';
import { Workspace } from './workspace.js';

interface ServerOptions {
  input: Readable;
  output: Writable;
  /** A folder or file of a project, even of one that nothing marks as such. */
  path?: string;
  sandbox: boolean;
  signal: AbortSignal;
}

/** What was read before the input closed is still on its way to the handlers. */
const lastMessagesMs = 200;

/** Gives the exit status that the protocol asks for: 0 only after `shutdown`. */
export async function serveEditor({ input, output, path, sandbox, signal }: ServerOptions): Promise<0 | 1> {
  const named = path === undefined ? undefined : findRoot(path);
  // Given plain streams, the library would end the process without waiting for what still runs.
  const connection = createConnection(new StreamMessageReader(input), new StreamMessageWriter(output));
  const editor = new Editor(connection);
  const documents = new Documents(connection);
  const workspace = new Workspace({ editor, documents, sandbox }, named);
  let state: 'new' | 'serving' | 'shut-down' = 'new';
  let client: InitializeParams | undefined;
  const serving = () => {
    if (state === 'new') throw new ResponseError(ErrorCodes.ServerNotInitialized, 'Send `initialize` first.');
    if (state === 'shut-down') throw new ResponseError(ErrorCodes.InvalidRequest, 'Ghost has shut down.');
    return workspace;
  };

  connection.onInitialize((params) => {
    state = 'serving';
    editor.capabilities = params.capabilities;
    client = params;
    return { capabilities, serverInfo: { name: 'ghost' } };
  });
  connection.onInitialized(() => client && followFolders(connection, workspace, client));
  // In place of the handler of `TextDocuments`, which drops the save of a document that was never opened.
  connection.onDidSaveTextDocument(({ textDocument }) => workspace.saved(textDocument.uri));
  connection.onCodeAction((params) => codeActions(serving(), params));
  connection.onCodeLens(({ textDocument }) => codeLenses(serving(), textDocument.uri));
  connection.onExecuteCommand((params, token, progress) => execute(serving(), params, { token, progress }));
  connection.onShutdown(() => {
    state = 'shut-down';
    return workspace.close();
  });
  const exit = new Promise<void>((resolve) => connection.onNotification(ExitNotification.type, resolve));
  const closed = Promise.race([once(input, 'end'), once(input, 'close')]).catch(() => {});
  connection.listen();

  await Promise.race([exit, closed.then(() => sleep(lastMessagesMs)), once(signal, 'abort')]);
  await workspace.close();
  return (state as string) === 'shut-down' ? 0 : 1;
}

const capabilities: ServerCapabilities = {
  textDocumentSync: {
    openClose: true,
    change: TextDocumentSyncKind.Incremental,
    save: { includeText: false },
  },
  codeActionProvider: { codeActionKinds: actionKinds },
  codeLensProvider: { resolveProvider: false },
  executeCommandProvider: { commands: commandNames, workDoneProgress: true },
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
};

function followFolders(connection: Connection, workspace: Workspace, params: InitializeParams): void {
  const { workspaceFolders, rootUri, rootPath, capabilities } = params;
  const root = rootUri || (rootPath && pathToFileURL(rootPath).href);
  const listUris = (folders: { uri: string }[]) => folders.map(({ uri }) => uri);
  if (workspaceFolders?.length) workspace.changeFolders(listUris(workspaceFolders), []);
  else workspace.changeFolders(root ? [root] : [], []);
  if (!capabilities.workspace?.workspaceFolders) return;
  connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) =>
    workspace.changeFolders(listUris(added), listUris(removed)),
  );
}

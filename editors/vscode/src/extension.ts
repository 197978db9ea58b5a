import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { commands, type ExtensionContext, type WorkspaceFolder, window, workspace } from 'vscode';
import { LanguageClient, ShowMessageRequest, State, TransportKind } from 'vscode-languageclient/node';
import { findGhost } from './find-ghost';

const languages = [
  ...['javascript', 'javascriptreact', 'typescript', 'typescriptreact'],
  ...['python', 'go', 'java', 'kotlin', 'rust', 'ruby', 'php'],
];

const documentSelector = [
  ...languages.map((language) => ({ scheme: 'file', language })),
  // VS Code knows these languages only with their own extensions installed.
  { scheme: 'file', pattern: '**/*.{vue,svelte}' },
];

let client: LanguageClient | undefined;
let last = Promise.resolve();

export function activate({ subscriptions }: ExtensionContext): void {
  subscriptions.push(
    commands.registerCommand('ghost.start', () => inTurn(restart)),
    commands.registerCommand('ghost.stop', () => inTurn(stop)),
    workspace.onDidChangeConfiguration(
      (change) => change.affectsConfiguration('ghost.path') && inTurn(restart),
    ),
  );
  void inTurn(async () => ((await usesGhost()) ? restart() : undefined));
}

export function deactivate(): Promise<void> {
  return inTurn(stop);
}

/** The client shows its own failures. */
function inTurn(step: () => Promise<void>): Promise<void> {
  last = last.then(step).catch(() => {});
  return last;
}

/** Any of its commands wakes the extension too, so being awake shows nothing. */
async function usesGhost(): Promise<boolean> {
  const isMarked = ({ uri }: WorkspaceFolder) =>
    ['ghost.toml', '.ghost'].some((mark) => existsSync(join(uri.fsPath, mark)));
  if (workspace.workspaceFolders?.some(isMarked)) return true;
  return (await workspace.findFiles('*/ghost.toml', undefined, 1)).length > 0;
}

async function restart(): Promise<void> {
  await stop();
  const command = findGhost();
  if (!command) return;
  const started = new LanguageClient(
    'ghost',
    'Ghost',
    { command, args: ['lsp'], transport: TransportKind.stdio },
    { documentSelector },
  );
  started.onDidChangeState(({ newState }) => newState === State.Running && chooseFromList(started));
  client = started;
  await started.start();
}

async function stop(): Promise<void> {
  const running = client;
  client = undefined;
  await running?.dispose().catch(() => {});
}

/** A symbol's tests would otherwise be a row of buttons in a notification. */
function chooseFromList(running: LanguageClient): void {
  running.onRequest(ShowMessageRequest.type, async ({ message, actions = [] }) => {
    const items = actions.map((action) => ({ label: action.title.replaceAll('$(', '\\$('), action }));
    return (await window.showQuickPick(items, { placeHolder: message }))?.action ?? null;
  });
}

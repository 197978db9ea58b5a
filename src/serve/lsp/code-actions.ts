// What the editor offers: actions on findings and symbols, and above each symbol a lens with its tests.

import { relative } from 'node:path';
import type { CodeLens } from 'vscode-languageserver/node';
import {
  type CodeAction,
  CodeActionKind,
  type CodeActionParams,
  type Command,
} from 'vscode-languageserver/node';
import { isTest, needsFrameworkCompiler } from '../../project/file-kinds.js';
import { counted, shorten } from '../../project/wording.js';
import { plainLine } from '../../report/plain-text.js';
import type { SymbolTests } from '../../select/symbol-tests.js';
import { isAcceptable } from '../../state/findings.js';
import { command } from './commands.js';
import { codeRange, splitLines } from './documents.js';
import type { Workspace } from './workspace.js';

/** Not a quick fix, which would light a bulb on every line. */
const generating = `${CodeActionKind.Source}.generate.ghost`;

export const actionKinds = [CodeActionKind.QuickFix, generating];

/** It waits for nothing, since the client holds back every server's actions until the last has answered. */
export function codeActions(workspace: Workspace, params: CodeActionParams): (CodeAction | Command)[] {
  const { only } = params.context;
  const actions = [...onFindings(workspace, params), ...onSymbols(workspace, params)].filter(
    ({ kind }) => !only || only.some((wanted) => `${kind}.`.startsWith(`${wanted}.`)),
  );
  const takesActions =
    workspace.client.editor.capabilities.textDocument?.codeAction?.codeActionLiteralSupport;
  return takesActions ? actions : actions.flatMap((action) => action.command ?? []);
}

/** None is preferred: a client may apply that one unasked. */
function onFindings(workspace: Workspace, { textDocument, range }: CodeActionParams): CodeAction[] {
  return workspace.holding(textDocument.uri).flatMap(({ root, findings }) =>
    findings.in(textDocument.uri).flatMap(({ finding, diagnostic }) => {
      const { line } = diagnostic.range.start;
      if (line < range.start.line || line > range.end.line) return [];
      const { id } = finding;
      const commands = [command('dismiss', `Ghost: dismiss ${id} for good`, { root, id })];
      if (isAcceptable(finding))
        commands.unshift(command('accept', `Ghost: accept ${id} and update its tests`, { root, id }));
      return commands.map((one) => ({
        ...toCodeAction(CodeActionKind.QuickFix, one),
        diagnostics: [diagnostic],
      }));
    }),
  );
}

function onSymbols(workspace: Workspace, { textDocument: { uri }, range }: CodeActionParams): CodeAction[] {
  const located = workspace.locate(uri);
  if (!located || needsFrameworkCompiler(located.path)) return [];
  const { project, path } = located;
  void project.symbols.load(path);
  const symbols = project.symbols.in(path, splitLines(workspace.client.documents.text(uri) ?? ''));
  const { symbol } =
    symbols.findLast(({ line, endLine }) => line <= range.start.line && range.start.line <= endLine) ?? {};
  const mayHaveSome = project.symbols.isKnown(path)
    ? symbols.length > 0
    : !isTest(relative(project.root, path));
  const title = (subject: string) => `Ghost: generate tests for ${plainLine(shorten(subject, 80))}`;
  const commands: Command[] = [];
  if (symbol) commands.push(command('generate', title(symbol), { uri, symbol }));
  if (mayHaveSome) commands.push(command('generate', title('this file'), { uri }));
  return commands.map((one) => toCodeAction(generating, one));
}

function toCodeAction(kind: CodeActionKind, command: Command): CodeAction {
  return { title: plainLine(command.title), kind, command };
}

export async function codeLenses(workspace: Workspace, uri: string): Promise<CodeLens[]> {
  const located = workspace.locate(uri);
  if (!located) return [];
  const { project, path } = located;
  await project.symbols.load(path);
  const lines = splitLines(workspace.client.documents.text(uri) ?? '');
  return project.symbols.in(path, lines).map(({ symbol, line, tests }) => ({
    range: codeRange(lines, line),
    command:
      tests.length > 0
        ? command('showTests', describeTests(tests), { uri, symbol })
        : command('generate', 'no direct tests: generate', { uri, symbol }),
  }));
}

function describeTests(tests: SymbolTests['tests']): string {
  const ghosts = tests.filter(({ basis }) => basis).length;
  const total = counted(tests.length, 'test');
  if (ghosts === 0) return total;
  return ghosts === tests.length ? `${total} by Ghost` : `${total}, ${ghosts} by Ghost`;
}

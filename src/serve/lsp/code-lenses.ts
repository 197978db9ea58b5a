// Shows above each symbol how many tests it has.

import type { CodeLens } from 'vscode-languageserver/node';
import { counted } from '../../project/wording.js';
import type { SymbolTests } from '../../select/symbol-tests.js';
import { command } from './commands.js';
import { codeRange, splitLines } from './lines.js';
import type { Workspace } from './workspace.js';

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

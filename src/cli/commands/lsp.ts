// `ghost lsp`: a language server on standard input and output.

import { printError, reserveOutputForProtocol } from '../../report/print.js';
import { serveEditor } from '../../serve/lsp/server.js';
import type { CommonFlags } from '../parse-arguments.js';
import { stopOnSignals } from '../stop-signal.js';

/** vscode-languageserver reads `--clientProcessId` by itself. */
export function run([path]: string[], { sandbox }: CommonFlags): Promise<0 | 1> {
  const output = reserveOutputForProtocol();
  const { signal } = stopOnSignals({ whenOutputCloses: true });
  if (process.stdin.isTTY)
    printError('This serves an editor on standard input and output. docs/editors.md says how to set one up.');
  return serveEditor({ input: process.stdin, output, path, sandbox, signal });
}

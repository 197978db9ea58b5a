// `ghost mcp`: a Model Context Protocol server on standard input and output.

import { once } from 'node:events';
import { StdioServerTransport, serveStdio } from '@modelcontextprotocol/server/stdio';
import { findRoot } from '../../languages/find-root.js';
import { resolveFolder } from '../../project/find-root.js';
import { printError, reserveOutputForProtocol } from '../../report/print.js';
import { createMcpServer } from '../../serve/mcp/server.js';
import type { CommonFlags } from '../parse-arguments.js';
import { stopOnSignals } from '../stop-signal.js';

export async function run([path = '.']: string[], { sandbox }: CommonFlags): Promise<0> {
  const root = findRoot(path);
  const folder = resolveFolder(path);
  const stop = stopOnSignals({ whenOutputCloses: true });
  process.stdin.once('close', () => stop.abort()).once('end', () => stop.abort());
  if (process.stdin.isTTY)
    printError(
      'This serves a coding agent on standard input and output. Add `ghost mcp` to its MCP servers.',
    );
  const calls = new Set<Promise<unknown>>();
  const onCall = (ended: Promise<unknown>) => {
    calls.add(ended);
    void ended.finally(() => calls.delete(ended));
  };
  const server = serveStdio(() => createMcpServer({ root, folder, sandbox, onCall }), {
    transport: new StdioServerTransport(process.stdin, reserveOutputForProtocol()),
    onerror: (error) => printError(error.message),
  });
  await once(stop.signal, 'abort');
  await server.close();
  await Promise.allSettled(calls);
  return 0;
}

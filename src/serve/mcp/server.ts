// Serves the tools over the Model Context Protocol, with progress, and with secrets masked.

import { type CallToolResult, McpServer, type ServerContext } from '@modelcontextprotocol/server';
import type { Emit } from '../../contracts/events.js';
import { loadProject } from '../../languages/open-project.js';
import { GhostError } from '../../project/error.js';
import { isSharedFolder } from '../../project/find-root.js';
import { createRedactor, redactData } from '../../project/secrets.js';
import { ghostVersion } from '../../project/shipped.js';
import { shorten } from '../../project/wording.js';
import { failureEvent } from '../../report/failure.js';
import { plainText } from '../../report/plain-text.js';
import { openFindings } from '../../state/findings.js';
import { readUncheckedSymbols } from '../../state/unchecked.js';
import { ask } from '../ask.js';
import type { McpFolders } from './tools.js';
import { type McpTool, type ToolContext, tools } from './tools.js';

interface McpOptions extends McpFolders {
  sandbox: boolean;
  /** Hears of each call, so that the process can wait for a cancelled one to clean up. */
  onCall(ended: Promise<unknown>): void;
}

/** About 1,500 tokens. Each tool keeps well below it, unless names and paths are very long. */
const longestReply = 6000;
/** A client's time limit often starts again with each note of progress. */
const heartbeatMs = 10_000;

export function createMcpServer(options: McpOptions): McpServer {
  const server = new McpServer(
    { name: 'ghost', version: ghostVersion() },
    {
      instructions:
        'After editing code, call check_files on it. Mend a bug in the code, never by changing the test that shows it.',
    },
  );
  for (const [name, tool] of Object.entries(tools)) {
    const annotations = { readOnlyHint: !tool.writes, destructiveHint: false, openWorldHint: false };
    server.registerTool(
      name,
      { description: tool.description, inputSchema: tool.input, annotations },
      (input, context) => {
        const result = call(tool, input, context, options);
        options.onCall(result);
        return result;
      },
    );
  }
  return server;
}

async function call(
  tool: McpTool,
  input: Record<string, unknown>,
  { mcpReq }: ServerContext,
  { root, folder, sandbox }: McpOptions,
): Promise<CallToolResult> {
  const progress = openProgress(mcpReq);
  let redact = (text: string) => text;
  // A provider that is down is said once by the model, and is in no reply.
  const errors = new Set<string>();
  const onEvent: Emit = (event) => {
    if (event.type === 'progress') progress.say(event.message);
    if (event.type === 'error' && tool.writes) errors.add(redact(event.message));
  };
  const asking: ToolContext['ask'] = async (request) =>
    redactData(await ask(root, request, { sandbox, signal: mcpReq.signal, onEvent }), redact);
  const findings = async () => redactData(await openFindings(root), redact);
  const unchecked = async () => redactData(await readUncheckedSymbols(root), redact);
  const content = (text: string) => [
    { type: 'text' as const, text: shorten(plainText(redact(text)), longestReply) },
  ];
  try {
    refuseSharedFolder(root);
    redact = createRedactor(await loadProject(root));
    const text = await tool.run(input, { root, folder, ask: asking, findings, unchecked });
    return {
      content: content([text, ...[...errors].filter((one) => !text.includes(one.slice(0, 200)))].join('\n')),
    };
  } catch (error) {
    return { content: content(failureEvent(error).message), isError: true };
  } finally {
    progress.end();
  }
}

function refuseSharedFolder(root: string): void {
  if (!isSharedFolder(root)) return;
  throw new GhostError(
    'no-project',
    `Ghost was started in ${root}, which is no project.\nName the project in the server's settings: \`ghost mcp /path/to/project\`.`,
  );
}

function openProgress({ _meta, notify }: ServerContext['mcpReq']): {
  say(message: string): void;
  end(): void;
} {
  const progressToken = _meta?.progressToken;
  let progress = 0;
  let last = 'Working';
  const tell = () => {
    if (progressToken === undefined) return;
    const params = { progressToken, progress: ++progress, message: plainText(last) };
    notify({ method: 'notifications/progress', params }).catch(() => {});
  };
  const timer = setInterval(tell, heartbeatMs);
  return {
    say(message) {
      if (message === last) return;
      last = message;
      tell();
    },
    end: () => clearInterval(timer),
  };
}

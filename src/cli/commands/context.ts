// `ghost context`: prints the prompts that a model would get for a file, and sends nothing.

import { statSync } from 'node:fs';
import type { FileModel } from '../../contracts/code-model.js';
import { type PromptPreview, previewPrompts } from '../../pipeline/rehearsal.js';
import { createWriteRequests } from '../../pipeline/write/plan-writes.js';
import { GhostError } from '../../project/error.js';
import { counted } from '../../project/wording.js';
import { describeProvider } from '../../providers/endpoint.js';
import { estimateInput } from '../../providers/tokens.js';
import { printJson, printLine } from '../../report/print.js';
import { selectFiles } from '../../select/select-files.js';
import type { CommonFlags } from '../parse-arguments.js';
import { loadProjectForPaths } from '../with-output.js';
import { withSession } from '../with-session.js';

export async function run([typed = '']: string[], flags: CommonFlags & { symbol?: string }): Promise<0> {
  if (statSync(typed, { throwIfNoEntry: false })?.isDirectory())
    throw new GhostError(
      'usage',
      `${typed} is a folder.\nName one source file; \`ghost generate --dry-run\` estimates a folder.`,
    );
  const project = await loadProjectForPaths([typed]);
  const { file, found } = await withSession(project, flags, async (session, signal) => {
    const [request] = createWriteRequests(session, await selectFiles(session, [typed]), flags);
    if (!request)
      throw new GhostError(
        'usage',
        `Ghost sends nothing for ${typed}.\nName a source file that it writes tests for.`,
      );
    const source = session.index.graph.file(request.file) as FileModel;
    return { file: request.file, found: await previewPrompts(session, source, { ...request, signal }) };
  });
  const prompts = typeof found === 'string' ? [] : found.flatMap(listPrompts);
  const tokens = prompts.reduce((sum, prompt) => sum + prompt.tokens, 0);
  if (flags.json) {
    if (typeof found === 'string') printJson({ type: 'skipped', file, reason: found, quiet: false });
    for (const prompt of prompts) printJson({ type: 'prompt', file, ...prompt });
    printJson({ type: 'context', file, prompts: prompts.length, tokens });
    return 0;
  }
  for (const { symbol, purpose, spared, system, user, tokens } of prompts) {
    printLine(
      `==== ${symbol}: ${purpose}, about ${counted(tokens, 'token')}${spared ? `. Not sent as things stand: ${spared}` : ''}`,
    );
    printLine(`${system && `---- system\n${system}\n`}---- user\n${user}\n`);
  }
  if (typeof found === 'string') printLine(`Nothing would be sent for ${file}: ${found}.`);
  else
    printLine(`${counted(prompts.length, 'prompt')}, about ${counted(tokens, 'token')}. Nothing was sent.`);
  if (prompts.some(({ purpose }) => purpose === 'plan'))
    printLine("The calls that a plan gives take the place of the last line of the writer's prompt.");
  printLine(`The provider is ${describeProvider(project)}.`);
  return 0;
}

function listPrompts({ symbol, requests, spared }: PromptPreview) {
  return requests.map((request, at) => ({
    symbol,
    purpose: at === requests.length - 1 ? 'write' : 'plan',
    spared,
    system: request.system,
    user: request.messages.map(({ content }) => content).join('\n'),
    tokens: estimateInput(request),
  }));
}

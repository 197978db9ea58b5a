// Runs a project's formatter or type checker in the sandbox.
import { join } from 'node:path';
import { text as readAll } from 'node:stream/consumers';
import type { RunEnvironment, TypeProblem } from '../contracts/runner.js';
import type { Box } from '../contracts/sandbox.js';
import { relativePath } from '../languages/paths.js';

/** A formatter or a type checker of the project's. */
export interface ProjectTool {
  argv: string[];
  /** The project path where it starts. */
  folder: string;
  /** What it needs outside the project, beyond the toolchain. */
  readable?: string[];
  environment?(box: Box): Record<string, string>;
}

const formatMs = 60_000;
const checkMs = 120_000;

/** A path as an argument that no tool takes for an option. */
export function toPathArgument(folder: string, path: string): string {
  return `./${relativePath(folder, path)}`;
}

/**
 * Lets each tool rewrite the file in a box, and passes over one that fails. On standard input, formatters
 * differ in whether they honour ignore files.
 */
export async function formatFile(
  tools: ProjectTool[],
  runEnvironment: RunEnvironment,
  path: string,
  text: string,
): Promise<string> {
  let current = text;
  for (const tool of tools) {
    const file = toPathArgument(tool.folder, path);
    const script = ['-c', '"$@" 3>&- && cat "$0" >&3', file, ...tool.argv, file];
    const reply = await runShell(runEnvironment, { [path]: current }, tool, script, formatMs);
    if (reply?.code === 0 && reply.text.trim()) current = reply.text;
  }
  return current;
}

/** All of its standard output, of which `Exit.output` has only the end. Empty if it did not finish. */
export async function runTool(
  tool: ProjectTool,
  runEnvironment: RunEnvironment,
  files: Record<string, string>,
): Promise<string> {
  const script = ['-c', 'exec "$@" >&3', 'ghost', ...tool.argv];
  const reply = await runShell(runEnvironment, files, tool, script, checkMs);
  return reply?.text ?? '';
}

async function runShell(
  { project, sandbox, toolchain, layer: below = new Map(), background, signal }: RunEnvironment,
  files: Record<string, string>,
  tool: ProjectTool,
  args: string[],
  timeMs: number,
): Promise<{ code: number; text: string } | undefined> {
  signal?.throwIfAborted();
  const readable = [...toolchain.readable, ...(tool.readable ?? [])];
  const layer = new Map([...below, ...Object.entries(files)]);
  const box = await sandbox.open({ root: project.root, layer, readable });
  try {
    const command = {
      file: '/bin/sh',
      args,
      cwd: join(box.root, tool.folder),
      env: tool.environment?.(box) ?? {},
    };
    const running = box.start(command, { timeMs, background, signal });
    running.input.end();
    const [text, exit] = await Promise.all([readAll(running.replies), running.exit]);
    signal?.throwIfAborted();
    return exit.status === 'exited' ? { code: exit.code, text } : undefined;
  } finally {
    await box.close();
  }
}

/** The errors that a type checker reports for `file`. `pattern` reads the line and the message from what follows the name. */
export function parseProblems(entries: string[], file: string, pattern: RegExp): TypeProblem[] {
  const problems: TypeProblem[] = [];
  for (const entry of entries.filter((one) => one.startsWith(file))) {
    const [, line, message] = pattern.exec(entry.slice(file.length)) ?? [];
    if (message) problems.push({ line: Number(line), message });
  }
  return problems;
}

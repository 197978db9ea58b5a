// Reads the event that a coding agent sends to `ghost hook`, and puts the answer in the form that it reads.

import { resolve } from 'node:path';
import type { Readable } from 'node:stream';
import { GhostError } from '../../../project/error.js';
import { withLinksResolved } from '../../../project/find-root.js';

/** Codex speaks as Claude Code does. Cursor keeps to its own words, even for a hook in Claude's settings. */
export type AgentDialect = 'claude' | 'cursor';

export interface AgentEvent {
  kind: 'prompt' | 'edit' | 'stop';
  dialect: AgentDialect;
  session: string;
  /** Where the agent works. Like the other paths, absolute and with links resolved. */
  folders: string[];
  edited: string[];
  /** The same when one event reaches Ghost through two settings files. */
  call?: string;
  transcript?: string;
  /** False at a stop if the agent was interrupted, or has been sent back already. */
  mayAnswer: boolean;
}

type Fields = Record<string, unknown>;

const kinds = new Map<unknown, AgentEvent['kind']>([
  ['UserPromptSubmit', 'prompt'],
  ['beforeSubmitPrompt', 'prompt'],
  ['PostToolUse', 'edit'],
  ['postToolUse', 'edit'],
  ['afterFileEdit', 'edit'],
  ['Stop', 'stop'],
  ['stop', 'stop'],
]);
const editingTool = /^(Edit|MultiEdit|Write|Delete|StrReplace|apply_patch)$/;
const patchHeader = /^\*\*\* (?:(?:Add|Update|Delete) File|Move to): (.+)$/gm;

/** Nothing for an event that is none of Ghost's business. */
export function parseAgentEvent(payload: unknown): AgentEvent | undefined {
  const fields = asFields(payload);
  const name = asText(fields.hook_event_name) ?? impliedName(fields);
  const kind = kinds.get(name);
  if (!kind) return undefined;
  const isCursor = /^[a-z]/.test(name) || 'cursor_version' in fields;
  const named = [fields.cwd, fields.workspace_roots].flat().flatMap((path) => asText(path) ?? []);
  const folders = (named.length > 0 ? named : ['.']).map((path) => withLinksResolved(resolve(path)));
  const edited = kind === 'edit' ? editedPaths(fields) : [];
  // Cursor reads no answer to `afterFileEdit`, so that must not use up the call.
  const hasCall = isCursor && name !== 'afterFileEdit';
  const wasSentBack = Boolean(fields.stop_hook_active) || Number(fields.loop_count) > 0;
  const wasCutShort = fields.status === 'aborted' || fields.status === 'error';
  return {
    kind,
    dialect: isCursor ? 'cursor' : 'claude',
    session: asText(fields.conversation_id) ?? asText(fields.session_id) ?? '',
    folders,
    edited: [...new Set(edited.map((path) => withLinksResolved(resolve(folders[0] ?? '', path))))],
    call: hasCall ? (asText(fields.tool_use_id) ?? asText(fields.generation_id)) : undefined,
    transcript: asText(fields.transcript_path),
    mayAnswer: kind !== 'stop' || !(wasSentBack || wasCutShort),
  };
}

/** A script that passes an event on, or a person who tries the hook, may leave the name out. */
function impliedName(fields: Fields): string {
  if ('stop_hook_active' in fields) return 'Stop';
  if ('loop_count' in fields) return 'stop';
  if ('file_path' in fields) return 'afterFileEdit';
  if ('tool_input' in fields) return 'conversation_id' in fields ? 'postToolUse' : 'PostToolUse';
  return '';
}

function editedPaths({ tool_name: tool, tool_input: given, file_path: direct }: Fields): string[] {
  if (tool !== undefined && !editingTool.test(String(tool))) return [];
  const input = asFields(given);
  const path = [direct, input.file_path, input.path, input.target_file].map(asText).find(Boolean);
  if (path) return [path];
  const patch = [given, input.command].flat().filter((part) => typeof part === 'string');
  return [...patch.join('\n').matchAll(patchHeader)].flatMap(([, file]) => asText(file?.trim()) ?? []);
}

function asFields(value: unknown): Fields {
  return typeof value === 'object' && value !== null ? (value as Fields) : {};
}

/** No path or id is longer, or holds a NUL. */
function asText(value: unknown): string | undefined {
  return typeof value === 'string' && /^[^\0]{1,4096}$/.test(value) ? value : undefined;
}

const mostInputBytes = 32 * 1024 * 1024;
const silenceMs = 3000;

/** The JSON on standard input, or nothing if that is empty. A caller that leaves its pipe open is not waited for. */
export async function readInput(input: Readable): Promise<unknown> {
  const bytes = await readAll(input);
  // PowerShell pipes UTF-16.
  const text = bytes.toString(bytes[0] === 0xff || bytes[1] === 0 ? 'utf16le' : 'utf8').trim();
  try {
    return text === '' ? undefined : JSON.parse(text);
  } catch {
    throw refusal('is not JSON');
  }
}

function readAll(input: Readable): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const finish = () => {
      clearTimeout(silence);
      resolve(Buffer.concat(chunks));
    };
    const silence = setTimeout(() => setImmediate(finish), silenceMs);
    input.on('end', finish).on('error', finish);
    input.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size > mostInputBytes) return reject(refusal('is larger than 32 MB'));
      chunks.push(chunk);
      silence.refresh();
    });
  });
}

function refusal(cause: string): GhostError {
  return new GhostError(
    'hook-input',
    `The event on standard input ${cause}, so Ghost checked nothing.\n\`ghost hook\` is for a coding agent to call; see \`ghost hook install\`.`,
  );
}

export interface HookAnswer {
  /** After an edit the agent reads it; at a stop it sends the agent back. */
  toAgent?: string;
  toPerson?: string;
}

/** Claude Code takes 10,000 characters, and Codex about 2,500 tokens. */
const mostReplyBytes = 6000;
const cutMark = '\n… `ghost findings` lists the rest.';

/** The JSON for standard output. Nothing if the agent has no field for what there is to say. */
export function formatReply(
  { kind, dialect }: AgentEvent,
  { toAgent, toPerson }: HookAnswer,
): object | undefined {
  if (!toAgent) return toPerson && dialect === 'claude' ? { systemMessage: capped(toPerson) } : undefined;
  const text = capped(toAgent);
  if (dialect === 'cursor')
    return kind === 'stop' ? { followup_message: text } : { additional_context: text };
  if (kind === 'stop') return { decision: 'block', reason: text };
  return { hookSpecificOutput: { hookEventName: 'PostToolUse', additionalContext: text } };
}

function capped(text: string): string {
  if (Buffer.byteLength(text) <= mostReplyBytes) return text;
  const { read } = new TextEncoder().encodeInto(
    text,
    new Uint8Array(mostReplyBytes - Buffer.byteLength(cutMark)),
  );
  return text.slice(0, read) + cutMark;
}

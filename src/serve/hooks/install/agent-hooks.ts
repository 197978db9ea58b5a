// Adds Ghost's hooks to an agent's settings file, or removes them.

import { lstatSync } from 'node:fs';
import { readdir, readFile, rm, rmdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import iconv from 'iconv-lite';
import type { Node } from 'jsonc-parser';
import { type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import { encodeLike } from '../../../project/decode.js';
import { GhostError } from '../../../project/error.js';
import { readSettingsFile } from '../../../project/settings-file.js';
import { writeAtomically } from '../../../project/write-file.js';
import { emptyBeforeHooks } from '../../../state/hook-records.js';
import { prepareStateFolder } from '../../../state/state-folder.js';
import { agentCommand, isGhostCommand } from './command.js';
import {
  appendValue,
  findMember,
  isEmpty,
  listItems,
  parseJsonTree,
  removeValue,
  replaceValue,
} from './json-text.js';
import { type Agent, type AgentName, agents, graceSeconds, type HookChange, timeLimits } from './targets.js';

export interface InstallOptions {
  local?: boolean;
  timeLimit?: number;
}

export async function installForAgent(
  root: string,
  target: AgentName,
  options: InstallOptions,
): Promise<HookChange> {
  const agent = agents[target];
  const file = agent.files.at(options.local ? -1 : 0) as string;
  const path = join(root, file);
  const settings = await readSettingsText(path);
  const before = settings.text.trim() === '' ? blankSettings(agent) : settings.text;
  refuseUnlessSound(path, before, agent);
  const after = withEntries(before, agent, agentCommand(root, target, options.timeLimit), options.timeLimit);
  if (after === before) return { target, file, status: 'unchanged' };
  const isNew = ghostEntries(before).length === 0;
  const keys = emptyKeys(before);
  if (isNew && keys.length > 0) {
    await prepareStateFolder(root);
    await emptyBeforeHooks.write(root, file, { keys });
  }
  await writeAtomically(path, settings.encode(after));
  return { target, file, status: isNew ? 'installed' : 'updated', message: agent.next };
}

export async function uninstallForAgent(root: string, target: AgentName, file: string): Promise<HookChange> {
  const agent = agents[target];
  const path = join(root, file);
  const { text, isLink, encode } = await readSettingsText(path);
  if (text.trim() !== '') refuseUnlessSound(path, text, agent);
  if (ghostEntries(text).length === 0) return { target, file, status: 'absent' };
  const after = withoutEntries(text, (await emptyBeforeHooks.read(root, file))?.keys ?? []);
  if (isLink || after.replace(/\s/g, '') !== blankSettings(agent).replace(/\s/g, '')) {
    await writeAtomically(path, encode(after));
  } else {
    await rm(path);
    // Left behind, it would pass for a sign that the project uses this agent.
    if ((await readdir(dirname(path))).length === 0) await rmdir(dirname(path)).catch(() => {});
  }
  await emptyBeforeHooks.remove(root, file);
  return { target, file, status: 'removed' };
}

function blankSettings({ blank = {} }: Agent): string {
  return `${JSON.stringify(blank, null, 2)}\n`;
}

interface SettingsText {
  /** With each line end as it is. Empty if there is no file. */
  text: string;
  isLink: boolean;
  encode(text: string): Buffer;
}

async function readSettingsText(path: string): Promise<SettingsText> {
  const decoded = await readSettingsFile(path);
  const isLink = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
  if (isLink && !decoded) throw refusal(path, 'it is a link to a file that is not there');
  const bytes = decoded ? await readFile(path) : Buffer.of();
  const text = iconv.decode(bytes, decoded?.encoding ?? 'utf8');
  const encode = (changed: string) => encodeLike(decoded && { ...decoded, crlf: false }, changed);
  if (!encode(text).equals(bytes)) throw refusal(path, 'its encoding is not clear. Save it as UTF-8');
  return { text, isLink, encode };
}

function refuseUnlessSound(path: string, text: string, agent: Agent): void {
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { disallowComments: !agent.allowsComments });
  const [first] = errors;
  if (first) {
    const line = text.slice(0, first.offset).split('\n').length;
    const code = printParseErrorCode(first.error);
    let what = code.replace(/\B[A-Z]/g, ' $&').toLowerCase();
    if (code === 'InvalidCommentToken') what = `${agent.title} allows no comments`;
    throw refusal(path, `it is not JSON at line ${line} (${what})`);
  }
  if (tree?.type !== 'object') throw refusal(path, 'it holds no JSON object');
  const key = misshapenKey(text, agent);
  if (key) throw refusal(path, `its "${key}" is not ${key === 'hooks' ? 'an object' : 'a list'}`);
}

function refusal(path: string, cause: string): GhostError {
  return new GhostError(
    'hook-settings',
    `Ghost left ${path} as it is: ${cause}.\nRepair it, and run this again.`,
  );
}

/** An entry that is there already keeps its place and whatever the person added to it. */
function withEntries(original: string, agent: Agent, command: string, timeLimit?: number): string {
  let text = original;
  for (const kind of ['prompt', 'edit', 'stop'] as const) {
    const event = agent.events[kind];
    const timeout = ((kind !== 'prompt' && timeLimit) || timeLimits[kind]) + graceSeconds;
    const matcher = kind === 'edit' ? { matcher: agent.editTools } : {};
    const entry = agent.isFlat
      ? { command, ...matcher, timeout }
      : { ...matcher, hooks: [{ type: 'command', command, timeout }] };
    text = withEntry(text, event, entry, { command, timeout });
  }
  return text;
}

function withEntry(
  text: string,
  event: string,
  entry: object,
  fields: { command: string; timeout: number },
): string {
  const hooks = findHooks(text);
  const list = findMember(hooks, event);
  if (!hooks) return appendValue(text, parseJsonTree(text), { [event]: [entry] }, 'hooks');
  if (!list) return appendValue(text, hooks, [entry], event);
  const ownField = (within: string, key: string) =>
    findMember(findGhostEntries(findMember(findHooks(within), event))[0], key);
  const command = ownField(text, 'command');
  if (!command) return appendValue(text, list, entry);
  if (command.value === fields.command) return text;
  const updated = replaceValue(text, command, fields.command);
  const timeout = ownField(updated, 'timeout');
  return timeout ? replaceValue(updated, timeout, fields.timeout) : updated;
}

/** What only held Ghost's entries goes with them, but for the keys in `kept`. */
function withoutEntries(text: string, kept: string[]): string {
  let [node] = ghostEntries(text);
  if (!node) return text;
  for (let holder = findEmptiedParent(node, text); holder?.parent; holder = findEmptiedParent(node, text)) {
    if (holder.parent.type === 'property' && kept.includes(keyPath(holder))) break;
    node = holder;
  }
  return withoutEntries(removeValue(text, node), kept);
}

function ghostEntries(text: string): Node[] {
  return eventLists(text).flatMap(findGhostEntries);
}

/** The keys that Ghost's entries will fill, and that the person had left empty. */
function emptyKeys(text: string): string[] {
  const empty = [findHooks(text), ...eventLists(text)].filter((node) => isEmpty(node, text));
  return empty.flatMap((node) => (node ? keyPath(node) : []));
}

/** The first key whose value is not of the shape that the agents read. */
function misshapenKey(text: string, agent: Agent): string | undefined {
  const hooks = findHooks(text);
  if (hooks && hooks.type !== 'object') return 'hooks';
  return Object.values(agent.events).find((event) => (findMember(hooks, event)?.type ?? 'array') !== 'array');
}

/** What would be left with no purpose if the node went: its list, the list's group, or `hooks`. */
function findEmptiedParent(node: Node, text: string): Node | undefined {
  const member = node.parent?.type === 'property' ? node.parent : node;
  const holder = member.parent;
  if (!holder) return undefined;
  if (member !== node && holder.parent?.type === 'array') return holder;
  const rest =
    text.slice(holder.offset, member.offset) +
    text.slice(member.offset + member.length, holder.offset + holder.length);
  return /^[[{]\s*[\]}]$/.test(rest) ? holder : undefined;
}

/** With the keys above it, since a group has a `hooks` too. */
function keyPath({ parent }: Node): string {
  if (!parent) return '';
  return parent.type === 'property' ? `${keyPath(parent)}/${parent.children?.[0]?.value}` : keyPath(parent);
}

function findHooks(text: string): Node | undefined {
  return findMember(parseJsonTree(text), 'hooks');
}

function eventLists(text: string): Node[] {
  return findHooks(text)?.children?.flatMap(({ children }) => children?.[1] ?? []) ?? [];
}

function findGhostEntries(list: Node | undefined): Node[] {
  return listItems(list)
    .flatMap((item) => [item, ...listItems(findMember(item, 'hooks'))])
    .filter((entry) => isGhostCommand(findMember(entry, 'command')?.value));
}

// Finds, adds and removes Ghost's entries in the text of an agent's settings.

import type { Node } from 'jsonc-parser';
import { graceSeconds, timeLimits } from '../time-limits.js';
import { isGhostCommand } from './command.js';
import {
  appendValue,
  findMember,
  isEmpty,
  listItems,
  parseJsonTree,
  removeValue,
  replaceValue,
} from './json-text.js';
import type { Agent } from './targets.js';

/** An entry that is there already keeps its place and whatever the person added to it. */
export function withEntries(original: string, agent: Agent, command: string, timeLimit?: number): string {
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
export function withoutEntries(text: string, kept: string[]): string {
  let [node] = ghostEntries(text);
  if (!node) return text;
  for (let holder = findEmptiedParent(node, text); holder?.parent; holder = findEmptiedParent(node, text)) {
    if (holder.parent.type === 'property' && kept.includes(keyPath(holder))) break;
    node = holder;
  }
  return withoutEntries(removeValue(text, node), kept);
}

export function ghostEntries(text: string): Node[] {
  return eventLists(text).flatMap(findGhostEntries);
}

/** The keys that Ghost's entries will fill, and that the person had left empty. */
export function emptyKeys(text: string): string[] {
  const empty = [findHooks(text), ...eventLists(text)].filter((node) => isEmpty(node, text));
  return empty.flatMap((node) => (node ? keyPath(node) : []));
}

/** The first key whose value is not of the shape that the agents read. */
export function misshapenKey(text: string, agent: Agent): string | undefined {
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

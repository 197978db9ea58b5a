// Adds Ghost's hooks to an agent's settings file, or removes them.

import { lstatSync } from 'node:fs';
import { readdir, readFile, rm, rmdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import iconv from 'iconv-lite';
import { type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import { encodeLike } from '../../../project/decode.js';
import { GhostError } from '../../../project/error.js';
import { readSettingsFile } from '../../../project/settings-file.js';
import { writeAtomically } from '../../../project/write-file.js';
import { emptyBeforeHooks } from '../../../state/hook-records.js';
import { prepareStateFolder } from '../../../state/state-folder.js';
import { emptyKeys, ghostEntries, misshapenKey, withEntries, withoutEntries } from './agent-entries.js';
import { agentCommand } from './command.js';
import { type Agent, type AgentName, agents, type HookChange } from './targets.js';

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

export interface SettingsText {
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
    const what =
      code === 'InvalidCommentToken'
        ? `${agent.title} allows no comments`
        : code.replace(/\B[A-Z]/g, ' $&').toLowerCase();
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

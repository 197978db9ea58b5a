// Desktop notifications: which events become one, and the system's program that shows it.

import { execFile } from 'node:child_process';
import { accessSync, constants, existsSync, readFileSync, statSync } from 'node:fs';
import { basename, delimiter, isAbsolute, join } from 'node:path';
import { promisify } from 'node:util';
import type { FindingEvent, GhostEvent } from '../../contracts/events.js';
import type { Project, Variables } from '../../contracts/project.js';
import { errorMessage } from '../../project/error.js';
import { createRedactor } from '../../project/secrets.js';
import { shipped } from '../../project/shipped.js';
import { counted, shorten } from '../../project/wording.js';
import type { EventSink } from '../display.js';
import { plainLine, plainText } from '../plain-text.js';
import { formatLocation } from '../render-finding.js';

type NotifierCheck = { available: true; tool: string } | { available: false; problem: string };
type Notify = (notification: Notification) => Promise<void>;

interface Notification {
  title: string;
  body: string;
}

/** A system's own program for notifications, and how to hand it text so that it stays text. */
interface NotifierProgram {
  name: string;
  args(notification: Notification): string[];
  variables?: Variables;
}

const burstSize = 3;
const burstMs = 10_000;
const optOut = 'or set `desktop = false` under [notify] in ghost.toml.';

/** Notifies of each new bug. Past the first few of a burst, one summary stands for the rest. */
export function openDesktop(project: Project, onFailure: (message: string) => void): EventSink {
  const notify = createNotifier(project.variables.user);
  const redact = createRedactor(project);
  const sending = new Set<Promise<unknown>>();
  let burst: { shown: number; held: Set<string>; timer: NodeJS.Timeout } | undefined;

  function emit(event: GhostEvent): void {
    if (event.type === 'resolved') burst?.held.delete(event.id);
    if (event.type !== 'finding' || event.verdict !== 'bug' || !event.fresh || event.quiet) return;
    burst ??= { shown: 0, held: new Set(), timer: setTimeout(endBurst, burstMs).unref() };
    if (burst.shown++ < burstSize) announce(event);
    else burst.held.add(event.id);
  }

  function announce(bug: FindingEvent): void {
    const summary = shorten(plainText(redact(bug.summary)), 300);
    send(`bug in ${bug.symbol || bug.file}`, `${summary}\n${formatLocation(bug)}  ghost findings ${bug.id}`);
  }

  function endBurst(): void {
    clearTimeout(burst?.timer);
    if (burst?.held.size) {
      const name = project.config.project.name ?? basename(project.root);
      send(`${counted(burst.held.size, 'more bug')} in ${name}`, 'Run `ghost findings` to see them all.');
    }
    burst = undefined;
  }

  function send(title: string, body: string): void {
    const sent: Promise<unknown> = notify({ title: `Ghost: ${shorten(plainLine(title), 100)}`, body })
      .catch((error) => onFailure(`No desktop notification: ${errorMessage(error)}`))
      .finally(() => sending.delete(sent));
    sending.add(sent);
  }

  return {
    emit,
    async close() {
      endBurst();
      await Promise.all(sending);
    },
  };
}

/** Whether a notification could be shown, with the remedy if not. Shows none. */
export function checkNotifier(
  variables: Variables = process.env,
  platform = process.platform,
): NotifierCheck {
  const found = findTool(variables, platform);
  if (!found) return { available: false, problem: missingTool(variables, platform) };
  if (found.tool === notifySend && !hasSessionBus(variables)) {
    const problem = `There is no desktop session to notify.\nRun Ghost from your desktop, ${optOut}`;
    return { available: false, problem };
  }
  return { available: true, tool: found.tool.name };
}

/** The function rejects when the tool is missing, fails or hangs. */
export function createNotifier(variables: Variables, platform = process.platform, limitMs = 10_000): Notify {
  return async (notification) => {
    const found = findTool(variables, platform);
    if (!found) throw new Error(missingTool(variables, platform));
    const { tool, path } = found;
    await promisify(execFile)(path, tool.args(notification), {
      env: { ...variables, ...tool.variables },
      timeout: limitMs,
      killSignal: 'SIGKILL',
      windowsHide: true,
    }).catch((error) => {
      const cause = error.killed ? 'did not answer' : `failed: ${error.stderr?.trim() || error.code}`;
      throw new Error(`${tool.name} ${cause}`);
    });
  };
}

function findTool(
  variables: Variables,
  platform: string,
): { tool: NotifierProgram; path: string } | undefined {
  // A relative entry would run a program from the project, outside the sandbox.
  const folders = (variables.PATH ?? variables.Path ?? '').split(delimiter).filter(isAbsolute);
  return listTools(variables, platform)
    .flatMap((tool) => folders.map((folder) => ({ tool, path: join(folder, tool.name) })))
    .find(({ path }) => isProgram(path));
}

function listTools(variables: Variables, platform: string): NotifierProgram[] {
  if (platform === 'darwin') return [terminalNotifier, osascript];
  if (platform === 'win32') return [powershell];
  return variables.WSL_DISTRO_NAME || variables.WSL_INTEROP ? [powershell, notifySend] : [notifySend];
}

function missingTool(variables: Variables, platform: string): string {
  const tools = listTools(variables, platform);
  const remedy = tools[0] === notifySend ? 'Install libnotify (libnotify-bin on Debian)' : 'Add it to PATH';
  return `Desktop notifications need ${tools.map(({ name }) => name).join(' or ')}.\n${remedy}, ${optOut}`;
}

function hasSessionBus({ DBUS_SESSION_BUS_ADDRESS, DISPLAY, XDG_RUNTIME_DIR }: Variables): boolean {
  if (DBUS_SESSION_BUS_ADDRESS) return !DBUS_SESSION_BUS_ADDRESS.startsWith('disabled:');
  return Boolean(DISPLAY || (XDG_RUNTIME_DIR && existsSync(join(XDG_RUNTIME_DIR, 'bus'))));
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

const notifySend: NotifierProgram = {
  name: 'notify-send',
  // The body passes two readers: notify-send expands backslashes, and the server reads markup.
  args: ({ title, body }) => [
    '--app-name=Ghost',
    '--icon=dialog-error',
    '--',
    title,
    body.replaceAll('\\', '\\\\').replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;'),
  ],
  // Under another locale it refuses or garbles all but ASCII.
  variables: { LC_ALL: 'C.UTF-8' },
};

const terminalNotifier: NotifierProgram = {
  name: 'terminal-notifier',
  // A value that starts with a bracket, quote or dash is parsed, unless a backslash comes first.
  args: ({ title, body }) => ['-title', `\\${title}`, '-message', `\\${body}`],
};

export const osascript: NotifierProgram = {
  name: 'osascript',
  args: ({ title, body }) => [shipped('report/desktop/notify.applescript'), title, body],
};

export const powershell: NotifierProgram = {
  name: 'powershell.exe',
  // Inline, since a script file needs a policy and a Windows path. Base64 has no quote to escape.
  args({ title, body }) {
    const script = readFileSync(shipped('report/desktop/toast.ps1'), 'utf8');
    const values = [title, body].map((text) => `'${Buffer.from(text).toString('base64')}'`);
    const command = Buffer.from(`& {\n${script}} ${values.join(' ')}`, 'utf16le');
    return ['-NoProfile', '-NonInteractive', '-EncodedCommand', command.toString('base64')];
  },
};

// Finds and runs the system's program for notifications.

import { execFile } from 'node:child_process';
import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { promisify } from 'node:util';
import type { Variables } from '../../contracts/project.js';
import {
  type Notification,
  type NotifierProgram,
  notifySend,
  osascript,
  powershell,
  terminalNotifier,
} from './programs.js';

export type NotifierCheck = { available: true; tool: string } | { available: false; problem: string };
export type Notify = (notification: Notification) => Promise<void>;

const optOut = 'or set `desktop = false` under [notify] in ghost.toml.';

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

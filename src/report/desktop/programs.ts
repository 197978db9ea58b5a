// Each system's program for notifications, and its arguments.

import { readFileSync } from 'node:fs';
import type { Variables } from '../../contracts/project.js';
import { shipped } from '../../project/shipped.js';

export interface Notification {
  title: string;
  body: string;
}

/** A system's own program for notifications, and how to hand it text so that it stays text. */
export interface NotifierProgram {
  name: string;
  args(notification: Notification): string[];
  variables?: Variables;
}

export const notifySend: NotifierProgram = {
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

export const terminalNotifier: NotifierProgram = {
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

import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';

/** One line of `ghost --json`. */
export interface Event {
  type: string;
  file?: string;
  verdict?: string;
  evidence?: string[];
  message?: string;
  summary?: string;
  kept?: number;
  healed?: number;
  dropped?: number;
  id?: string;
  passed?: number;
  failed?: number;
  spared?: number;
  files?: number;
  symbol?: string;
  line?: number;
  skipped?: number;
  reason?: string;
  root?: string;
  remedy?: { toml?: string; command?: string };
}

export type Ghost = (project: string, ...args: string[]) => Promise<Event[]>;

export function scratchFolder(name: string): string {
  return mkdtempSync(join(tmpdir(), `ghost-bench-${name}-`));
}

export function writeFiles(root: string, files: Record<string, string>): void {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
}

/** The command as users get it: packed and installed outside the checkout, unless one is named. */
export async function installedGhost(command?: string): Promise<Ghost> {
  const ghost = command ?? (await install());
  return async (project, ...args) => {
    const { stdout } = await execa(ghost, [...args, '--json'], { cwd: project, reject: false, lines: true });
    const events: Event[] = stdout.map((line) => JSON.parse(line));
    for (const { type, message } of events) if (type === 'error') console.error(`ghost: ${message}`);
    return events;
  };
}

export async function install(): Promise<string> {
  const prefix = scratchFolder('install');
  const checkout = fileURLToPath(new URL('../..', import.meta.url));
  const { stdout } = await execa('npm', ['pack', '--silent', '--pack-destination', prefix], {
    cwd: checkout,
    lines: true,
  });
  await execa('npm', ['install', '--global', '--prefix', prefix, join(prefix, stdout.at(-1) ?? '')]);
  return join(prefix, 'bin/ghost');
}

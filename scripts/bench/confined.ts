import { tmpdir } from 'node:os';
import { execa } from 'execa';
import { toolsHome } from './tools.js';

interface Options {
  env?: Record<string, string>;
  timeout?: number;
  /** The path at which the command sees `folder`. */
  mountPoint?: string;
  cwd?: string;
  /** The user that the command takes itself for. */
  uid?: number;
}

/** Runs a tool that runs a package's code: in bubblewrap, with no network, and with only `folder` writable. */
export async function confined(
  folder: string,
  command: string[],
  options: Options = {},
): Promise<{ passed: boolean; timedOut: boolean; output: string }> {
  const { args, env } = confine(folder, command, options);
  const { failed, timedOut, all, code } = await execa('bwrap', args, {
    env,
    extendEnv: false,
    stdin: 'ignore',
    all: true,
    reject: false,
    timeout: options.timeout,
  });
  if (code === 'ENOENT')
    throw new Error('This benchmark needs bubblewrap. Install it, as in `apt-get install bubblewrap`.');
  return { passed: !failed, timedOut, output: all };
}

/** The arguments and the variables for `bwrap`. */
export function confine(
  folder: string,
  command: string[],
  { env = {}, mountPoint = folder, cwd = mountPoint, uid }: Options,
): { args: string[]; env: NodeJS.ProcessEnv } {
  const view = [
    '--ro-bind',
    '/',
    '/',
    '--dev',
    '/dev',
    '--proc',
    '/proc',
    '--tmpfs',
    '/run',
    '--tmpfs',
    tmpdir(),
    // The checkout may lie in the temporary folder.
    '--ro-bind-try',
    toolsHome,
    toolsHome,
    '--bind',
    folder,
    mountPoint,
  ];
  const isolation = ['--unshare-all', '--die-with-parent', '--new-session', '--cap-drop', 'ALL'];
  if (uid !== undefined) isolation.push('--unshare-user', '--uid', String(uid));
  return {
    args: [...view, ...isolation, '--chdir', cwd, ...command],
    env: { PATH: process.env.PATH, HOME: tmpdir(), LANG: 'C.UTF-8', NO_COLOR: '1', CI: 'true', ...env },
  };
}

// Says why no sandbox works here, and what to do.
import { existsSync, readFileSync } from 'node:fs';
import { GhostError } from '../project/error.js';
import type { Probe } from './probe.js';

export interface Machine {
  platform: string;
  inContainer: boolean;
  /** A value under /proc/sys. */
  setting(name: string): string | undefined;
}

export function explainNoSandbox(
  probes: Probe[],
  named = false,
  machine: Machine = thisMachine(),
): GhostError {
  if (machine.platform === 'win32') {
    return new GhostError(
      'no-sandbox',
      'Ghost cannot run project code on Windows itself.\nRun it in WSL 2 (`wsl --install`), where its Linux sandbox works.',
    );
  }
  const lines = [
    'Ghost runs project code only in a sandbox, and none works here.',
    ...probes.filter((probe) => !probe.works).map(({ name, reason }) => `  ${name}: ${reason}`),
    ...(named ? ['GHOST_SANDBOX chose that one; unset it to let Ghost try the others.'] : []),
    findRemedy(machine),
    'To run the code of a project that you trust without a sandbox, pass --no-sandbox or set GHOST_SANDBOX=none.',
  ];
  return new GhostError('no-sandbox', lines.join('\n'));
}

function findRemedy({ platform, inContainer, setting }: Machine): string {
  if (platform === 'darwin')
    return 'sandbox-exec cannot start inside another sandbox: run Ghost from a terminal.';
  if (platform !== 'linux') return 'Ghost has sandboxes for Linux and macOS only.';
  if (inContainer) {
    return (
      'Containers forbid nested namespaces by default. Start this one with `--security-opt seccomp=unconfined ' +
      '--security-opt apparmor=unconfined --security-opt systempaths=unconfined`, or let the container be the sandbox.'
    );
  }
  if (setting('kernel/apparmor_restrict_unprivileged_userns') === '1') {
    return (
      'AppArmor restricts user namespaces, as on Ubuntu 24.04. Install bubblewrap and allow it with the profile in ' +
      'docs/sandbox.md, or run `sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0`.'
    );
  }
  if (setting('kernel/unprivileged_userns_clone') === '0') {
    return 'User namespaces are off. Run `sudo sysctl kernel.unprivileged_userns_clone=1`.';
  }
  if (setting('user/max_user_namespaces') === '0') {
    return 'User namespaces are off. Run `sudo sysctl user.max_user_namespaces=15000`.';
  }
  return 'Install bubblewrap (`sudo apt install bubblewrap`). On WSL 1, move to WSL 2.';
}

function thisMachine(): Machine {
  return {
    platform: process.platform,
    inContainer: existsSync('/.dockerenv') || existsSync('/run/.containerenv'),
    setting(name) {
      try {
        return readFileSync(`/proc/sys/${name}`, 'utf8').trim();
      } catch {
        return undefined;
      }
    },
  };
}

// The back end on macOS.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { shipped } from '../project/shipped.js';
import type { BackEnd, BoxPlan } from './back-end.js';
import { none } from './none.js';

export const sandboxExec: BackEnd = {
  name: 'sandbox-exec',
  mounts: false,
  tools: ['sandbox-exec'],
  async confine(plan, folder) {
    const { execa } = await import('execa');
    const { stdout } = await execa('/usr/sbin/netstat', ['-an', '-p', 'tcp']);
    const { text, parameters } = writeProfile(plan, folder, listeningPorts(stdout));
    const definitions = parameters.flatMap((path, index) => ['-D', `P${index}=${path}`]);
    return {
      ...(await none.confine(plan, folder)),
      prefix: ['/usr/bin/sandbox-exec', '-p', text, ...definitions],
    };
  },
};

/** Paths go in as parameters, so that no name can become a rule. */
export function writeProfile(
  plan: BoxPlan,
  folder: string,
  busyPorts: number[],
): { text: string; parameters: string[] } {
  const { root, copy, shown, scratch } = plan;
  const parameters: string[] = [];
  const rule = (action: string, paths: string[]) =>
    paths.map((path) => `(${action} (subpath (param "P${parameters.push(path) - 1}")))`);
  const writable = [scratch, folder, ...(plan.cache ? [plan.cache] : []), ...(copy ? [copy.path] : [])];
  const dependencies = (copy?.dependencies ?? []).map((path) => join(root, path));
  const rules = [
    ...rule('allow file-read* file-map-executable', shown.paths),
    // A shown folder may hold the real project, with its secrets.
    ...rule('deny file-read-data', [root, ...shown.hidden]),
    // A rule for one operation outranks a rule for its family, so the exceptions name it too.
    ...rule('allow file-read* file-read-data file-map-executable', [
      ...dependencies,
      ...(copy ? [dirname(copy.path)] : []),
    ]),
    ...rule(
      'allow file-read* file-write* file-map-executable network-bind network-inbound network-outbound',
      writable,
    ),
    // macOS has one loopback for everyone, so the services that already listen on it are shut out by port.
    ...busyPorts
      .filter((port) => !plan.loopback?.ports.includes(port))
      .map((port) => `(deny network-outbound (remote ip "localhost:${port}"))`),
    // PostgreSQL guards its data folder with a small System V segment.
    ...(plan.forServers ? ['(allow ipc-sysv-shm ipc-sysv-sem)'] : []),
  ];
  return {
    text: `${readFileSync(shipped('sandbox/sandbox-exec.sb'), 'utf8')}${rules.join('\n')}\n`,
    parameters,
  };
}

export function listeningPorts(netstat: string): number[] {
  const rows = netstat.split('\n').map((line) => line.trim().split(/\s+/));
  const ports = rows.filter((row) => row[5] === 'LISTEN').map((row) => Number(row[3]?.split('.').at(-1)));
  return [...new Set(ports.filter(Number.isInteger))];
}

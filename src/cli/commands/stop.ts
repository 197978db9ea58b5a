// `ghost stop`: ends the daemon.

import { findRoot } from '../../languages/find-root.js';
import { printResult } from '../../report/print.js';
import { findDaemon, removeRecord, stopDaemon } from '../../state/daemon-record.js';
import type { CommonFlags } from '../parse-arguments.js';

export async function run([path = '.']: string[], flags: CommonFlags): Promise<0> {
  const daemon = findDaemon(findRoot(path));
  if (!daemon) {
    printResult(flags, { type: 'daemon', status: 'not-running' }, 'Ghost is not running.');
    return 0;
  }
  const killed = (await stopDaemon(daemon)) === 'killed';
  if (killed) removeRecord(daemon);
  const text = `Ghost ${killed ? 'did not answer, and was killed' : 'has stopped'} (pid ${daemon.pid}).`;
  printResult(flags, { type: 'daemon', status: 'stopped', pid: daemon.pid, killed }, text);
  return 0;
}

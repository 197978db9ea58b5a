import { findRoot } from '../../project/find-root.js';
import { printJson, printLine } from '../../report/print.js';
import { cleanUpLimitMs, endProcess } from '../../state/daemon-process.js';
import { findDaemon, removeRecord } from '../../state/daemon-record.js';
import type { CommonFlags } from '../parse-arguments.js';

export async function run([path = '.']: string[], flags: CommonFlags): Promise<0> {
  const daemon = findDaemon(findRoot(path));
  if (!daemon) {
    if (flags.json) printJson({ type: 'daemon', status: 'not-running' });
    else printLine('Ghost is not running.');
    return 0;
  }
  const killed = (await endProcess(daemon, cleanUpLimitMs + 5000)) === 'killed';
  if (killed) removeRecord(daemon);
  if (flags.json) printJson({ type: 'daemon', status: 'stopped', pid: daemon.pid, killed });
  else printLine(`Ghost ${killed ? 'did not answer, and was killed' : 'has stopped'} (pid ${daemon.pid}).`);
  return 0;
}

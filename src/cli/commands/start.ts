// `ghost start`: runs `ghost watch` in the background.

import { findRoot } from '../../languages/find-root.js';
import { openDisplay } from '../../report/display.js';
import { printJson, printLine } from '../../report/print.js';
import { ensureDaemon } from '../../serve/launch-daemon.js';
import { stopEditorsDaemon } from '../../state/daemon-record.js';
import type { CommonFlags } from '../parse-arguments.js';

export async function run(args: string[], flags: CommonFlags & { foreground?: boolean }): Promise<0 | 2> {
  if (flags.foreground) return (await import('./watch.js')).run(args, flags);
  const root = findRoot(args[0] ?? '.');
  await stopEditorsDaemon(root);
  const display = openDisplay(flags);
  const launch = await ensureDaemon(root, { sandbox: flags.sandbox, emit: display.emit }).finally(
    display.close,
  );
  if (launch.status === 'failed') return 2;
  if (flags.json) printJson({ type: 'daemon', ...launch });
  else if (launch.status === 'already-running') printLine(`Ghost is already running (pid ${launch.pid}).`);
  else
    printLine(`Ghost runs in the background (pid ${launch.pid}). See \`ghost status\` and \`ghost stop\`.`);
  return 0;
}

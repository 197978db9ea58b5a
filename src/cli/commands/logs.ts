// `ghost logs`: prints the end of the log, and can follow it.

import { setTimeout as sleep } from 'node:timers/promises';
import { findRoot } from '../../languages/find-root.js';
import { createLogReader, parseLogEntry } from '../../report/log/log-reader.js';
import { printLine, printResult } from '../../report/print.js';
import type { CommonFlags } from '../parse-arguments.js';
import { stopOnSignals } from '../stop-signal.js';

interface LogsFlags extends CommonFlags {
  follow?: boolean;
  lines?: number;
}

/** Polling, unlike a watch, survives a folder that is missing or replaced, and works on any mount. */
const pollMs = 200;

export async function run([path = '.']: string[], { follow, lines = 20, json }: LogsFlags): Promise<0> {
  const stop = follow ? stopOnSignals({ whenOutputCloses: true }) : undefined;
  const readNew = createLogReader(findRoot(path));
  const written = readNew();
  if (written.length === 0 && !json) printLine('Nothing has been logged yet.');
  print(written.slice(Math.max(0, written.length - lines)), json);
  while (stop && !stop.signal.aborted) {
    await sleep(pollMs);
    print(readNew(), json);
  }
  return 0;
}

function print(lines: string[], json?: boolean): void {
  for (const { text, event } of lines.map(parseLogEntry))
    printResult({ json }, { type: 'log', text, event }, text);
}

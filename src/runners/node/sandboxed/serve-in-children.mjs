// The warm loop of a runner whose tests run in child processes. Each child serves one run, so none meets old code.
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { serveJobs } from './serve-jobs.cjs';
import { startSpare } from './spare-node.mjs';
import { remember } from './warm.cjs';

const selectionFile = `${process.env.GHOST_REPORT}.only.json`;
const loadedFile = `${process.env.GHOST_REPORT}.loaded`;

/** `runFiles(paths, details)` is a cold run. `firstCommand` is what the first spare is started for. */
export async function serveInChildren(runFiles, firstCommand) {
  process.env.GHOST_LOADED = loadedFile;
  // A spare has read this one.
  remember([resolve('package.json')], 'fixed');
  await startSpare(firstCommand);
  serveJobs({
    async run({ tests, only = {}, record = '', details }) {
      writeFileSync(selectionFile, JSON.stringify(only));
      writeFileSync(loadedFile, '');
      Object.assign(process.env, { GHOST_ONLY: selectionFile, GHOST_RECORD: record });
      await runFiles(tests, details);
      remember(readFileSync(loadedFile, 'utf8').split('\0'), 'reloaded');
      // Before the job ends, when Ghost counts the processes to find any that a test left running.
      await startSpare(firstCommand);
      return { code: 0 };
    },
  });
}

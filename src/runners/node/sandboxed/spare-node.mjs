// Runs Node for a runner that needs a new process for each run. Under the daemon, one is started ahead.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { followProcess, runProcess } from './run-process.mjs';

const waitForJob = fileURLToPath(new URL('wait-for-job.cjs', import.meta.url));
/** Flags such as `--env-file`, whose files Node reads before a spare can hold it. */
const readsAtStart = /(?:^|\s)--[\w-]*(?:env-file|config-file|loader|snapshot-blob|policy)/;
/** In NODE_OPTIONS, `--require` too comes before the command line's. */
const requires = /(?:^|\s)(?:-r|--require)\b/;

let spare;
/** The first command since the last `startSpare`. */
let likeliest;

/** A command is `{ args, env, preloads }`. `variables` are those of this one run, which Node itself does not read. */
export function runNode(command, variables, limitMs) {
  likeliest ??= command;
  if (limitMs !== undefined || !isSpareFor(command)) {
    const env = { ...process.env, ...command.env, ...variables };
    return runProcess(process.execPath, command.args, { env, limitMs });
  }
  const { child } = spare;
  spare = undefined;
  const { GHOST_ONLY, GHOST_RECORD } = process.env;
  child.stdio[3].end(JSON.stringify({ GHOST_ONLY, GHOST_RECORD, ...variables }));
  return followProcess(child);
}

/** For the command with which the last job began, since the next save is likely to be of the same code. */
export async function startSpare(fallback) {
  const command = likeliest ?? fallback;
  likeliest = undefined;
  if (isSpareFor(command)) return;
  if (spare && isAlive(spare.child) && spare.child.kill('SIGKILL')) await once(spare.child, 'exit');
  spare = undefined;
  const { args, preloads = [] } = command;
  const env = { ...process.env, ...command.env, GHOST_SPARE: JSON.stringify(preloads) };
  const { NODE_OPTIONS = '' } = env;
  if (requires.test(NODE_OPTIONS) || readsAtStart.test([NODE_OPTIONS, ...args].join(' '))) return;
  const stdio = ['ignore', 'pipe', 'pipe', 'pipe'];
  const child = spawn(process.execPath, ['--require', waitForJob, ...args], { env, stdio });
  // If it dies, its exit status says so.
  child.stdio[3].on('error', () => {}).resume();
  spare = { child, key: JSON.stringify(command) };
}

function isSpareFor(command) {
  return spare?.key === JSON.stringify(command) && isAlive(spare.child);
}

function isAlive(child) {
  return child.exitCode === null && child.signalCode === null;
}

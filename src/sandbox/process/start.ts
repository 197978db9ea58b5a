// Starts a confined process, holds it to its limits, and ends its whole tree.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { statfsSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';
import { PassThrough, type Readable } from 'node:stream';
import type { Exit, ProcessLimits, Running } from '../../contracts/sandbox.js';
import { errorMessage } from '../../project/error.js';
import { readFolder } from '../../project/folders.js';
import { shipped } from '../../project/shipped.js';
import { tryLstat } from '../paths.js';
import { megabyte, type Settings } from '../settings.js';
import { measureTimeHad } from './time-had.js';
import { endTree, listTree } from './tree.js';

export interface Launch {
  argv: string[];
  env: Record<string, string>;
  written: WritableFolders;
  /** Said before the output of a process that fails. */
  hint: string;
}

/** What a shell answers for a command that it could not run. */
const couldNotStart = 126;
const longestTimerMs = 2 ** 31 - 1;
/** How long a stray that escaped may keep the pipes open. */
const drainMs = 1000;

const keptBytes = 64 * 1024;

interface Breach {
  status: Exclude<Exit['status'], 'exited'>;
  /** A last line for the output. */
  reason?: string;
}

/** The folders on disk that a process can write, and what they held at its start. */
interface WritableFolders {
  folders: string[];
  bytesBefore: number;
}

/** Without /proc each look costs a `ps`. */
const intervalMs = process.platform === 'linux' ? 200 : 1000;
const ticksAtRest = 25;

export function startProcess(
  launch: Promise<Launch>,
  limits: ProcessLimits,
  settings: Settings,
  cleanUp?: () => Promise<void>,
): Running {
  const input = new PassThrough();
  const replies = new PassThrough();
  const breached = new AbortController();
  const end = (breach: Breach) => breached.abort(breach);
  const stop = () => end({ status: 'stopped' });

  let leader: number | undefined;

  async function run(): Promise<Exit> {
    if (limits.signal?.aborted) stop();
    limits.signal?.addEventListener('abort', stop);
    try {
      const ready = await launch;
      if (breached.signal.aborted) return { status: 'stopped', output: '' };
      return await supervise(ready);
    } catch (error) {
      return {
        status: 'exited',
        code: couldNotStart,
        output: `ghost: could not start: ${errorMessage(error)}\n`,
      };
    } finally {
      limits.signal?.removeEventListener('abort', stop);
      input.unpipe().resume();
      replies.end();
      await cleanUp?.();
    }
  }

  async function supervise({ argv, env, written, hint }: Launch): Promise<Exit> {
    const child = spawn('/bin/sh', [shipped('sandbox/process/launch.sh'), ...argv], {
      env,
      cwd: '/',
      // A session of its own: one signal reaches the whole group, and the user's terminal is out of reach.
      detached: true,
      stdio: ['pipe', 'pipe', 'pipe', 'pipe', 'pipe'],
    });
    const { pid } = child;
    if (pid === undefined) throw (await once(child, 'error'))[0];
    const closed = new Promise((resolve) => child.once('close', resolve));
    for (const stream of child.stdio) stream?.on('error', () => {});
    (child.stdio[4] as Readable).resume();
    leader = pid;
    const exited = new Promise<number>((resolve) => {
      child.once('exit', (code, signal) => resolve(code ?? 128 + constants.signals[signal ?? 'SIGKILL']));
    });

    const flood = () =>
      end({
        status: 'too-much-output',
        reason: limitReason('printed', settings.outputBytes / megabyte, 'OUTPUT_MB'),
      });
    const output = collectOutput([child.stdout, child.stderr], settings.outputBytes, flood);
    input.pipe(child.stdin).on('error', () => input.resume());
    (child.stdio[3] as Readable).on('data', (chunk) => {
      if (replies.writableLength > settings.outputBytes) flood();
      else replies.write(chunk);
    });

    const timer = setTimeout(() => end({ status: 'timed-out' }), Math.min(limits.timeMs, longestTimerMs));
    const stopWatching = watchUsage(pid, written, settings, end, limits.rests);
    await Promise.race([exited, once(breached.signal, 'abort')]);
    clearTimeout(timer);
    stopWatching();
    leader = undefined;
    const before: Breach | undefined = breached.signal.reason;
    await endTree(pid, child.exitCode === null && child.signalCode === null);
    const code = await exited;
    const giveUp = setTimeout(
      () => setImmediate(() => child.stdio.map((stream) => stream?.destroy())),
      drainMs,
    );
    await closed;
    clearTimeout(giveUp);

    const late: Breach | undefined = breached.signal.reason;
    const breach = before ?? (late?.status === 'too-much-output' ? late : undefined);
    if (breach) return { status: breach.status, output: output() + (breach.reason ?? '') };
    return { status: 'exited', code, output: (code === 0 ? '' : hint) + output() };
  }

  const size = async () => (leader === undefined ? 0 : (await listTree(leader)).length);
  return { input, replies, size, measureTimeHad: () => measureTimeHad(() => leader), stop, exit: run() };
}

/** Returns a way to read the end of what was printed. */
function collectOutput(streams: Readable[], limitBytes: number, onFlood: () => void): () => string {
  let chunks: Buffer[] = [];
  let held = 0;
  let total = 0;
  const tail = () => Buffer.concat(chunks).subarray(-keptBytes);
  for (const stream of streams) {
    stream.on('data', (chunk: Buffer) => {
      chunks.push(chunk);
      held += chunk.length;
      total += chunk.length;
      if (held > 4 * keptBytes) {
        chunks = [tail()];
        held = keptBytes;
      }
      if (total > limitBytes) onFlood();
    });
  }
  return () => {
    const bytes = tail();
    // The cut may fall within a character.
    const start = bytes.findIndex((byte) => (byte & 0xc0) !== 0x80);
    return bytes.toString('utf8', Math.max(start, 0));
  };
}

/** Looks at the tree from outside, since a limit on address space breaks Node and WebAssembly. */
function watchUsage(
  pid: number,
  written: WritableFolders,
  settings: Settings,
  end: (breach: Breach) => void,
  rests?: () => boolean,
): () => void {
  const wroteTooMuch = diskCheck(written, settings.diskBytes);
  let ticks = 0;
  const timer = setInterval(async () => {
    if (++ticks % ticksAtRest !== 0 && rests?.()) return;
    const tree = await listTree(pid);
    if (tree.reduce((sum, { bytes }) => sum + bytes, 0) > settings.memoryBytes) {
      end({
        status: 'out-of-memory',
        reason: limitReason('used', settings.memoryBytes / megabyte, 'MEMORY_MB'),
      });
    } else if (tree.length > settings.processes) {
      end({ status: 'out-of-memory', reason: limitReason('started', settings.processes, 'PROCESSES') });
    } else if (wroteTooMuch()) {
      end({
        status: 'too-much-output',
        reason: limitReason('wrote', settings.diskBytes / megabyte, 'DISK_MB'),
      });
    }
  }, intervalMs);
  return () => clearInterval(timer);
}

function limitReason(verb: string, limit: number, setting: string): string {
  const unit = setting.endsWith('_MB') ? 'MB' : 'processes';
  return `\nghost: ended because it ${verb} more than ${limit} ${unit}; GHOST_SANDBOX_${setting} raises the limit.\n`;
}

/** Adding up a copy's files is slow, so that waits until the disk as a whole has lost some space. */
function diskCheck({ folders, bytesBefore }: WritableFolders, limitBytes: number): () => boolean {
  const isCheap = bytesBefore < megabyte;
  let free = freeBytes(folders);
  let lost = 0;
  let looks = 0;
  return () => {
    const now = freeBytes(folders);
    lost += Math.abs(free - now);
    free = now;
    const isDue = isCheap && ++looks % 10 === 0;
    if (lost < limitBytes / 8 && !isDue) return false;
    lost = 0;
    return folders.reduce((sum, folder) => sum + measureFolder(folder), 0) - bytesBefore > limitBytes;
  };
}

function freeBytes([folder = '/']: string[]): number {
  try {
    const { bfree, bsize } = statfsSync(folder);
    return bfree * bsize;
  } catch {
    return 0;
  }
}

function measureFolder(folder: string): number {
  return readFolder(folder).reduce((sum, entry) => {
    const path = join(folder, entry.name);
    return sum + (entry.isDirectory() ? measureFolder(path) : (tryLstat(path)?.blocks ?? 0) * 512);
  }, 0);
}

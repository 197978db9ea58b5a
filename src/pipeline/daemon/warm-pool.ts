// Decides which runners and workers a daemon keeps warm: those for the test files that ran or were written last.

import type { WarmProgram } from '../../contracts/runner.js';
import type { Exit } from '../../contracts/sandbox.js';
import { findLanguage } from '../../languages/registry.js';
import { errorMessage } from '../../project/error.js';
import { mayBeGhosts } from '../../project/ghost-files.js';
import { findToolchain } from '../../runners/registry.js';
import { WarmProcessPool } from '../../runners/warm/process-pool.js';
import { runnerProgram, workerProgram } from '../../runners/warm/programs.js';
import type { WarmProcess } from '../../runners/warm/warm-process.js';
import { isNoise } from '../../watch/noise.js';
import { openSuiteContext } from '../open-context.js';
import type { Session } from '../session.js';

const mostPackages = 3;
const mostFiles = 8;
/** What a shell reports for a process that was killed from outside. */
const killedStatus = 137;
const refreshDelayMs = 1000;
const restartPauseMs = 60_000;

export class WarmPool {
  private readonly warmRunners: WarmProcessPool;
  /** With the time of their last use, the latest last. */
  private readonly recent = new Map<string, number>();
  private expiryTimer?: NodeJS.Timeout;
  private delayTimer?: NodeJS.Timeout;
  private lastExitAt = Number.NEGATIVE_INFINITY;

  constructor(private readonly session: Session) {
    const { project, sandbox, services } = session;
    services.letsRunsFinish = true;
    this.warmRunners = new WarmProcessPool({
      project,
      sandbox,
      services,
      isNoise: (path) => isNoise(path, false),
      listenerFor: ({ name }) => ({
        onDeath: (exit, state) => this.onExit(name, exit, state),
        onSpent: (reason) =>
          session.emit({ type: 'debug', message: `The warm ${name} is replaced: ${reason}.` }),
      }),
    });
    session.warmRunners = this.warmRunners;
  }

  /** Before any save, the files that were edited last are the best guess. */
  async start(): Promise<void> {
    const { index } = this.session;
    const newest = index.newestFirst();
    const tests = newest.filter((path) => index.graph.file(path)?.test);
    const ghosts = tests.filter((path) => mayBeGhosts(path)).slice(0, 3);
    const persons = tests.filter((path) => !mayBeGhosts(path)).slice(0, 5);
    this.noteUse([...ghosts, ...persons].reverse());
    await this.refresh();
    if (this.recent.size > 0) void this.session.services.warmUp();
    // The first save would have to wait for these too.
    index.graph.settle();
    for (const language of new Set(newest.slice(0, 20).map(findLanguage)))
      await Promise.all([language?.examples?.(), language?.comments()]);
  }

  noteUse(testFiles: string[]): void {
    for (const file of testFiles) {
      this.recent.delete(file);
      this.recent.set(file, performance.now());
    }
    for (const file of [...this.recent.keys()].slice(0, -mostFiles)) this.recent.delete(file);
  }

  /** For changes that needed no check, of which there can be many a second. */
  refreshLater(): void {
    this.delayTimer ??= setTimeout(() => {
      this.delayTimer = undefined;
      void this.refresh();
    }, refreshDelayMs).unref();
  }

  /** Starts what the next save is likely to need, and retires the rest. Never rejects. */
  async refresh(): Promise<void> {
    const keptMs = this.session.project.config.watcher.keep_warm_minutes * 60_000;
    for (const [file, usedAt] of this.recent) {
      if (performance.now() - usedAt >= keptMs || !this.session.index.graph.file(file))
        this.recent.delete(file);
    }
    if (this.recent.size === 0) this.session.services.coolDown();
    const programs: WarmProgram[] = [];
    // Whatever is wrong with a toolchain is reported when a save needs it.
    for (const file of [...this.recent.keys()].reverse())
      programs.push(...(await this.listPrograms(file).catch(() => [])));
    const toolchains = [...new Set(programs.map(({ toolchain }) => toolchain))].slice(0, mostPackages);
    try {
      this.warmRunners.keep(programs.filter(({ toolchain }) => toolchains.includes(toolchain)));
    } catch (error) {
      this.session.emit({ type: 'debug', message: `Nothing is kept warm: ${errorMessage(error)}` });
    }
    clearTimeout(this.expiryTimer);
    const [oldest] = this.recent.values();
    if (oldest !== undefined)
      this.expiryTimer = setTimeout(() => this.refresh(), oldest + keptMs - performance.now() + 10).unref();
  }

  async close(): Promise<void> {
    this.recent.clear();
    clearTimeout(this.expiryTimer);
    await Promise.all([this.warmRunners.close(), this.session.services.close()]);
  }

  private async listPrograms(testFile: string): Promise<WarmProgram[]> {
    const { session } = this;
    const toolchain = await findToolchain(session.project, testFile);
    const context = await openSuiteContext(session, testFile, {});
    if (!context && !toolchain.runner.collects(testFile)) return [];
    const used = context?.runEnvironment.toolchain ?? toolchain;
    const worker = context && workerProgram(used, context.placement);
    return [runnerProgram(used), worker].filter((program) => program !== undefined);
  }

  private onExit(name: string, exit: Exit, state: WarmProcess['state']): void {
    const how = exit.status === 'exited' ? `with status ${exit.code}` : `as ${exit.status}`;
    const { emit } = this.session;
    emit({
      type: 'debug',
      message: `The warm ${name} ended ${how}, ${state}.\n${exit.output.slice(-1000)}`.trim(),
    });
    const isKilled = exit.status === 'exited' && exit.code === killedStatus;
    // In any other case the project's code or configuration did it, and a cold run says how.
    if (state !== 'waiting' && !(isKilled && state === 'working')) return;
    emit({
      type: 'notice',
      message: `Ghost's warm ${name} ended ${how}. Ghost starts another, and no result is lost.`,
    });
    if (performance.now() - this.lastExitAt > restartPauseMs) setImmediate(() => this.refresh());
    this.lastExitAt = performance.now();
  }
}

import type { Exit } from '../contracts/sandbox.js';
import { languageOf } from '../languages/registry.js';
import { messageOf } from '../project/error.js';
import { mayBeGhosts } from '../project/ghost-files.js';
import { findToolchain, staysWarm } from '../runners/registry.js';
import { runnerProgram, workerProgram } from '../runners/warm/programs.js';
import type { Program, Resident } from '../runners/warm/resident.js';
import { WarmRunners } from '../runners/warm/residents.js';
import { isNoise } from '../watch/noise.js';
import { openSuiteContext } from './open-suite.js';
import type { Session } from './session.js';

const mostPackages = 3;
const mostFiles = 8;
/** What a shell reports for a process that was killed from outside. */
const killed = 137;
const leisureMs = 1000;
const restartPauseMs = 60_000;

/** Decides which processes are kept warm: those for the test files that ran or were written last. */
export class Warmth {
  private readonly warmRunners: WarmRunners;
  /** With the time of their last use, the latest last. */
  private readonly recent = new Map<string, number>();
  private timer?: NodeJS.Timeout;
  private leisure?: NodeJS.Timeout;
  private lastDeathAt = Number.NEGATIVE_INFINITY;

  constructor(private readonly session: Session) {
    const { project, sandbox, services } = session;
    services.letsRunsFinish = true;
    this.warmRunners = new WarmRunners({
      project,
      sandbox,
      services,
      isNoise: (path) => isNoise(path, false),
      listenerFor: ({ name }) => ({
        onDeath: (exit, state) => this.mourn(name, exit, state),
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
    const [own, others] = [true, false].map((isOwn) => tests.filter((path) => mayBeGhosts(path) === isOwn));
    this.use([...(own?.slice(0, 3) ?? []), ...(others?.slice(0, 5) ?? [])].reverse());
    await this.tend();
    if (this.recent.size > 0) void this.session.services.warmUp();
    index.graph.settle();
    for (const language of new Set(newest.slice(0, 20).map(languageOf)))
      await Promise.all([language?.examples?.(), language?.comments()]);
  }

  use(testFiles: string[]): void {
    for (const file of testFiles) {
      this.recent.delete(file);
      this.recent.set(file, performance.now());
    }
    for (const file of [...this.recent.keys()].slice(0, -mostFiles)) this.recent.delete(file);
  }

  /** `at leisure` is for changes that needed no check, of which there can be many a second. */
  tendSoon(when: 'now' | 'at leisure'): void {
    if (when === 'now') void this.tend();
    else {
      this.leisure ??= setTimeout(() => {
        this.leisure = undefined;
        void this.tend();
      }, leisureMs).unref();
    }
  }

  /** Starts what the next save is likely to need, and retires the rest. Never rejects. */
  private async tend(): Promise<void> {
    const keptMs = this.session.project.config.watcher.keep_warm_minutes * 60_000;
    for (const [file, usedAt] of this.recent) {
      if (performance.now() - usedAt >= keptMs || !this.session.index.graph.file(file))
        this.recent.delete(file);
    }
    if (this.recent.size === 0) this.session.services.coolDown();
    const programs: Program[] = [];
    // Whatever is wrong with a toolchain is reported when a save needs it.
    for (const file of [...this.recent.keys()].reverse())
      programs.push(...(await this.programsFor(file).catch(() => [])));
    const toolchains = [...new Set(programs.map(({ toolchain }) => toolchain))].slice(0, mostPackages);
    try {
      this.warmRunners.keep(programs.filter(({ toolchain }) => toolchains.includes(toolchain)));
    } catch (error) {
      this.session.emit({ type: 'debug', message: `Nothing is kept warm: ${messageOf(error)}` });
    }
    clearTimeout(this.timer);
    const [oldest] = this.recent.values();
    if (oldest !== undefined)
      this.timer = setTimeout(() => this.tend(), oldest + keptMs - performance.now() + 10).unref();
  }

  async close(): Promise<void> {
    this.recent.clear();
    clearTimeout(this.timer);
    await Promise.all([this.warmRunners.close(), this.session.services.close()]);
  }

  private async programsFor(testFile: string): Promise<Program[]> {
    const { session } = this;
    if (!staysWarm(testFile)) return [];
    const toolchain = await findToolchain(session.project, testFile);
    if (toolchain.startsCold) return [];
    const context = await openSuiteContext(session, testFile, {});
    if (!context) return toolchain.runner.collects(testFile) ? [runnerProgram(toolchain) ?? []].flat() : [];
    const worker = workerProgram(context.runEnvironment.toolchain, context.placement);
    return [runnerProgram(context.runEnvironment.toolchain) ?? [], worker ?? []].flat();
  }

  private mourn(name: string, exit: Exit, state: Resident['state']): void {
    const how = exit.status === 'exited' ? `with status ${exit.code}` : `as ${exit.status}`;
    const { emit } = this.session;
    emit({
      type: 'debug',
      message: `The warm ${name} ended ${how}, ${state}.\n${exit.output.slice(-1000)}`.trim(),
    });
    const isKilled = exit.status === 'exited' && exit.code === killed;
    // In any other case the project's code or configuration did it, and a cold run says how.
    if (state !== 'waiting' && !(isKilled && state === 'working')) return;
    emit({
      type: 'notice',
      message: `Ghost's warm ${name} ended ${how}. Ghost starts another, and no result is lost.`,
    });
    if (performance.now() - this.lastDeathAt > restartPauseMs) setImmediate(() => this.tend());
    this.lastDeathAt = performance.now();
  }
}

// The warm processes of a daemon. Whatever they cannot do with certainty is left to a cold run.
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { RunEnvironment, WarmLease, WarmProcesses, WarmProgram } from '../../contracts/runner.js';
import { absent, type Box, type Layer } from '../../contracts/sandbox.js';
import { isEnvFile } from '../../project/env-files.js';
import { readGrants } from '../../project/grants.js';
import { ChangeScanner } from '../../sandbox/view/drift.js';
import { type WarmListener, type WarmOptions, WarmProcess } from './warm-process.js';

interface PoolOptions extends WarmOptions {
  /** Files that editors make and remove beside a save. */
  isNoise(path: string): boolean;
  listenerFor(program: WarmProgram): WarmListener;
}

/** A start that takes longer than this may never end, and a cold run says why. */
const startWaitMs = 5000;

export class WarmProcessPool implements WarmProcesses {
  private all: WarmProcess[] = [];
  private readonly closing = new Set<Promise<void>>();
  private readonly scanner: ChangeScanner;
  private readonly syncedSignals = new WeakSet<AbortSignal>();
  private isClosed = false;
  private grants = '';

  constructor(private readonly options: PoolOptions) {
    this.scanner = new ChangeScanner(options.project.root);
  }

  /** Starts what is missing of these programs, and ends every other once its job is done. */
  keep(programs: WarmProgram[]): void {
    if (programs.length > 0) this.syncWithDisk();
    const isWanted = (warm: WarmProcess) => programs.some((program) => runs(warm, program));
    for (const warm of this.all.filter((one) => !isWanted(one))) {
      warm.retire();
      // Whoever follows its job still reads its report.
      if (warm.state === 'working') void warm.jobEnded.then(() => this.remove((one) => one === warm));
    }
    this.remove((warm) => warm.state === 'gone');
    if (this.isClosed) return;
    for (const program of programs) {
      for (let count = this.find(program).length; count < program.count; count++)
        this.all.push(new WarmProcess(this.options, program, this.options.listenerFor(program)));
    }
  }

  /** After a change of settings, which any of them may have read. */
  retire(): void {
    for (const warm of this.all) warm.retire();
  }

  has(program: WarmProgram): boolean {
    return this.find(program, 'waiting').length > 0;
  }

  async lend(
    runEnvironment: RunEnvironment,
    program: WarmProgram,
    describeJob: (box: Box) => object,
    { queues }: { queues: boolean },
  ): Promise<WarmLease | undefined> {
    const { signal, layer, project } = runEnvironment;
    const addsFiles = [...(layer?.keys() ?? [])].some((path) => !existsSync(join(project.root, path)));
    if (addsFiles || needsNewBox(layer) || this.find(program).length === 0) return undefined;
    // One look serves a whole check, since a save during it cancels it.
    if (!signal || !this.syncedSignals.has(signal)) this.syncWithDisk();
    if (signal) this.syncedSignals.add(signal);
    const deadline = performance.now() + startWaitMs;
    for (;;) {
      signal?.throwIfAborted();
      for (const warm of this.find(program, 'waiting'))
        if (warm.accessKey !== runEnvironment.access?.key) warm.retire();
      const [free] = this.find(program, 'waiting');
      if (free) return free.begin(runEnvironment, describeJob);
      const working = this.find(program, 'working');
      const starting = this.find(program, 'starting');
      if (queues && working.length > 0) await Promise.race(working.map(({ jobEnded }) => jobEnded));
      else if (starting.length > 0 && performance.now() < deadline) await sleep(10);
      else return undefined;
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.remove(() => true);
    await Promise.all(this.closing);
  }

  /** Tells each process what changed, and retires those that cannot follow. */
  private syncWithDisk(): void {
    const thorough = this.all.some(({ showsEdits, state }) => !showsEdits && state !== 'failed');
    const { changed, cameOrWent, upheaval, hasNewSecret } = this.scanner.look(thorough);
    const { root, variables } = this.options.project;
    const grants = JSON.stringify(readGrants(root, variables.user));
    if (grants !== this.grants) this.retire();
    this.grants = grants;
    const paths = changed.filter((path) => !this.options.isNoise(path));
    // Loaders remember where an import led, and what a pattern such as `import.meta.glob`'s matched.
    const movesImports = cameOrWent.some((path) => !this.options.isNoise(path));
    for (const warm of this.all) {
      if (hasNewSecret || warm.hasOldSettings) warm.retire();
      // A compiler's own build folder changes with every save, if an editor runs it.
      if (warm.hasBlankView) continue;
      warm.files.markChanged(paths);
      if (upheaval || movesImports || warm.files.hasTooMany) warm.retire();
    }
  }

  private find(program: WarmProgram, state?: WarmProcess['state']): WarmProcess[] {
    return this.all.filter((warm) => runs(warm, program) && (!state || warm.state === state));
  }

  private remove(isUnwanted: (warm: WarmProcess) => boolean): void {
    const going = this.all.filter(isUnwanted);
    this.all = this.all.filter((warm) => !going.includes(warm));
    for (const warm of going) {
      const left = warm.close().finally(() => this.closing.delete(left));
      this.closing.add(left);
    }
  }
}

/** A warm process has read its env files already, and remembers which files there are. */
function needsNewBox(layer: Layer = new Map()): boolean {
  return [...layer].some(([path, content]) => content === absent || isEnvFile(basename(path)));
}

function runs({ program }: WarmProcess, { toolchain, name }: WarmProgram): boolean {
  return program.toolchain === toolchain && program.name === name;
}

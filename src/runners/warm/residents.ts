import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { RunEnvironment } from '../../contracts/run-environment.js';
import { absent, type Box, type Layer } from '../../contracts/sandbox.js';
import { isEnvFile } from '../../project/env-files.js';
import { readGrants } from '../../project/grants.js';
import { DriftGauge } from '../../sandbox/view/drift.js';
import { type Lease, type Listener, type Program, Resident } from './resident.js';

export interface WarmRunnersOptions extends Pick<RunEnvironment, 'project' | 'sandbox' | 'services'> {
  /** Files that editors make and remove beside a save. */
  isNoise(path: string): boolean;
  listenerFor(program: Program): Listener;
}

/** A start that takes longer than this may never end, and a cold run says why. */
const patienceMs = 5000;

/** The warm processes of a daemon. Whatever they cannot do with certainty is left to a cold run. */
export class WarmRunners {
  private all: Resident[] = [];
  private readonly leaving = new Set<Promise<void>>();
  private readonly gauge: DriftGauge;
  private readonly lookedFor = new WeakSet<AbortSignal>();
  private isClosed = false;
  private grants = '';

  constructor(private readonly options: WarmRunnersOptions) {
    this.gauge = new DriftGauge(options.project.root);
  }

  /** Starts what is missing of these programs, and ends every other. */
  keep(programs: Program[]): void {
    if (programs.length > 0) this.look();
    const isWanted = (resident: Resident) => programs.some((program) => runs(resident, program));
    this.dismiss((resident) => resident.state === 'gone' || !isWanted(resident));
    for (const program of this.isClosed ? [] : programs) {
      for (let count = this.running(program).length; count < program.count; count++)
        this.all.push(new Resident(this.options, program, this.options.listenerFor(program)));
    }
  }

  /** After a change of settings, which any of them may have read. */
  retire(): void {
    for (const resident of this.all) resident.retire();
  }

  has(program: Program): boolean {
    return this.running(program).some(({ state }) => state === 'waiting');
  }

  /** `queues`: waits for one that is at work, which only a job that needs no second one may do. */
  async lend(
    runEnvironment: RunEnvironment,
    program: Program,
    jobIn: (box: Box) => object,
    { queues }: { queues: boolean },
  ): Promise<Lease | undefined> {
    const { signal, layer, project } = runEnvironment;
    const addsFiles = [...(layer?.keys() ?? [])].some((path) => !existsSync(join(project.root, path)));
    if (addsFiles || needsNewBox(layer) || this.running(program).length === 0) return undefined;
    // One look serves a whole check, since a save during it cancels it.
    if (!signal || !this.lookedFor.has(signal)) this.look();
    if (signal) this.lookedFor.add(signal);
    const deadline = performance.now() + patienceMs;
    for (;;) {
      signal?.throwIfAborted();
      const having = (state: Resident['state']) => this.running(program).filter((one) => one.state === state);
      for (const resident of having('waiting'))
        if (resident.accessKey !== runEnvironment.access?.key) resident.retire();
      const [[free], starting, working] = [having('waiting'), having('starting'), having('working')];
      if (free) return free.begin(runEnvironment, jobIn);
      if (queues && working.length > 0) await Promise.race(working.map(({ turn }) => turn));
      else if (starting.length > 0 && performance.now() < deadline) await sleep(10);
      else return undefined;
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.dismiss(() => true);
    await Promise.all(this.leaving);
  }

  private look(): void {
    const thorough = this.all.some(({ showsEdits, state }) => !showsEdits && state !== 'failed');
    const { changed, cameOrWent, upheaval } = this.gauge.look(thorough);
    const { root, variables } = this.options.project;
    const grants = JSON.stringify(readGrants(root, variables.user));
    if (grants !== this.grants) this.retire();
    this.grants = grants;
    const paths = changed.filter((path) => !this.options.isNoise(path));
    // Loaders remember where an import led, and what a pattern such as `import.meta.glob`'s matched.
    const movesImports = cameOrWent.some((path) => !this.options.isNoise(path));
    for (const resident of this.all) {
      resident.patches.note(paths);
      if (upheaval || movesImports || resident.patches.areTooMany || resident.hasOldSettings)
        resident.retire();
    }
  }

  private running(program: Program): Resident[] {
    return this.all.filter((resident) => runs(resident, program));
  }

  private dismiss(goes: (resident: Resident) => boolean): void {
    const going = this.all.filter(goes);
    this.all = this.all.filter((resident) => !going.includes(resident));
    for (const resident of going) {
      const left = resident.close().finally(() => this.leaving.delete(left));
      this.leaving.add(left);
    }
  }
}

/** A warm process has read its env files already, and remembers which files there are. */
function needsNewBox(layer: Layer = new Map()): boolean {
  return [...layer].some(([path, content]) => content === absent || isEnvFile(basename(path)));
}

function runs({ program }: Resident, { toolchain, name }: Program): boolean {
  return program.toolchain === toolchain && program.name === name;
}

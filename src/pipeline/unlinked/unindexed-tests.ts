/** Tests that are in no graph: a project's own test command, and such files as a README with doctests. */
import type { Toolchain } from '../../languages/contract/toolchain.js';
import { languageOf, readerOf } from '../../languages/registry.js';
import { GhostError } from '../../project/error.js';
import { mayBeGhosts } from '../../project/ghost-files.js';
import type { Project } from '../../project/project.js';
import {
  buildTarget,
  configuredCommand,
  type OwnCommand,
  packageScript,
  startsRunner,
} from '../../runners/command/detect.js';
import { findToolchain } from '../../runners/registry.js';
import type { Packages } from './packages.js';

/** One object serves one check. */
export class UnindexedTests {
  /** What runs each of the files that have been given out. */
  readonly toolchains = new Map<string, Toolchain>();
  private readonly byPlace = new Map<string, Promise<string[]>>();

  constructor(
    private readonly project: Project,
    private readonly packages: Packages,
  ) {}

  /** Those that a change of this file can affect. */
  async affectedBy(file: string): Promise<string[]> {
    if (readerOf(file)) return this.forSource(file);
    const found: string[] = [];
    const samples = this.packages.samplesBeside(file);
    for (const sample of samples.length > 0 ? samples : [file]) found.push(...(await this.forSource(sample)));
    return [...new Set(found)];
  }

  private forSource(file: string): Promise<string[]> {
    const place = `${readerOf(file)?.id} ${file.slice(0, file.lastIndexOf('/') + 1)}`;
    const found = this.byPlace.get(place) ?? this.find(file);
    this.byPlace.set(place, found);
    return found;
  }

  private async find(file: string): Promise<string[]> {
    const toolchain = await toolchainOf(this.project, file);
    const files = [...(toolchain?.runner.unindexedTests ?? [])];
    for (const path of files) if (toolchain) this.toolchains.set(path, toolchain);
    const command = await this.commandFor(file, toolchain);
    if (!command) return files;
    if (!this.toolchains.has(command.declaredIn)) await this.open(command);
    return [...files, command.declaredIn];
  }

  private async commandFor(file: string, toolchain?: Toolchain): Promise<OwnCommand | undefined> {
    const { project } = this;
    const configured = configuredCommand(project);
    if (configured) return configured;
    if (toolchain?.needsOwnScript) return packageScript(project, file);
    const target = buildTarget(project, file);
    if (!target || !languageOf(file)) return target;
    // Beside C, `make check` runs the tests. Elsewhere it is more often the linters.
    if (!toolchain || target.title === 'make check' || startsRunner(target, toolchain.runner.name))
      return undefined;
    const isDriven = (test: string) => !mayBeGhosts(test) && toolchain.runner.collects(test);
    return this.packages.testsBeside(file).some(isDriven) ? undefined : target;
  }

  private async open(command: OwnCommand): Promise<void> {
    const others: Toolchain[] = [];
    for (const sample of this.packages.samplesBeside(command.declaredIn)) {
      const toolchain = await toolchainOf(this.project, sample);
      if (toolchain) others.push(toolchain);
    }
    const { commandToolchain } = await import('../../runners/command/index.js');
    this.toolchains.set(command.declaredIn, commandToolchain(this.project, command, others));
  }
}

/** What is wrong with a toolchain is reported when a test needs it. */
export async function toolchainOf(project: Project, file: string): Promise<Toolchain | undefined> {
  try {
    return languageOf(file) ? await findToolchain(project, file) : undefined;
  } catch (error) {
    if (error instanceof GhostError) return undefined;
    throw error;
  }
}

// Tests that are in no graph: a project's own test command, and such files as a README with doctests.
import type { Project } from '../contracts/project.js';
import type { Toolchain } from '../contracts/runner.js';
import { findLanguage, findReadLanguage } from '../languages/registry.js';
import { GhostError } from '../project/error.js';
import { mayBeGhosts } from '../project/ghost-files.js';
import {
  buildTarget,
  configuredCommand,
  type OwnCommand,
  packageScript,
  startsRunner,
} from '../runners/command/detect.js';
import { findToolchain } from '../runners/registry.js';
import type { PackageTests } from './packages.js';

/** One object serves one check. */
export class UnindexedTests {
  /** What runs each of the files that have been given out. */
  readonly toolchains = new Map<string, Toolchain>();
  private readonly byPlace = new Map<string, Promise<string[]>>();
  private readonly isRedundant = new Map<string, boolean>();

  constructor(
    private readonly project: Project,
    private readonly packages: PackageTests,
  ) {}

  /** Those that a change of this file can affect. */
  async findAffected(file: string): Promise<string[]> {
    if (findReadLanguage(file)) return this.findCached(file);
    const found: string[] = [];
    const samples = this.packages.sampleLanguages(file);
    for (const sample of samples.length > 0 ? samples : [file])
      found.push(...(await this.findCached(sample)));
    return [...new Set(found)];
  }

  private findCached(file: string): Promise<string[]> {
    const place = `${findReadLanguage(file)?.id} ${file.slice(0, file.lastIndexOf('/') + 1)}`;
    const found = this.byPlace.get(place) ?? this.find(file);
    this.byPlace.set(place, found);
    return found;
  }

  private async find(file: string): Promise<string[]> {
    const toolchain = await tryFindToolchain(this.project, file);
    const files = [...(toolchain?.runner.unindexedTests ?? [])];
    if (toolchain) for (const path of files) this.toolchains.set(path, toolchain);
    const command = await this.findCommand(file, toolchain);
    if (!command) return files;
    if (!this.toolchains.has(command.declaredIn)) await this.open(command);
    return [...files, command.declaredIn];
  }

  private async findCommand(file: string, toolchain?: Toolchain): Promise<OwnCommand | undefined> {
    const { project } = this;
    const configured = configuredCommand(project);
    if (configured) return configured;
    if (toolchain?.needsOwnScript) return packageScript(project, file);
    const target = buildTarget(project, file);
    if (!target) return undefined;
    if (!findLanguage(file)) return isCompiled(file) ? target : this.dropIfRedundant(target);
    // Beside C, `make check` runs the tests. Elsewhere it is more often the linters.
    if (!toolchain || target.title === 'make check' || startsRunner(target, toolchain.runner.name))
      return undefined;
    const own = this.packages.findNearestTests(file).filter((test) => !mayBeGhosts(test));
    if (own.some((test) => toolchain.runner.collects(test))) return undefined;
    return own.length > 0 ? target : this.dropIfRedundant(target);
  }

  /** Above tests that Ghost runs itself, a target most likely starts those, and often in a container. */
  private async dropIfRedundant(target: OwnCommand): Promise<OwnCommand | undefined> {
    const answer = this.isRedundant.get(target.folder) ?? (await this.hasRunnableTests(target.folder));
    this.isRedundant.set(target.folder, answer);
    return answer ? undefined : target;
  }

  private async hasRunnableTests(folder: string): Promise<boolean> {
    for (const test of this.packages.listFolderTests(folder)) {
      if (mayBeGhosts(test)) continue;
      if ((await tryFindToolchain(this.project, test))?.runner.collects(test)) return true;
    }
    return false;
  }

  private async open(command: OwnCommand): Promise<void> {
    const others: Toolchain[] = [];
    for (const sample of this.packages.sampleLanguages(command.declaredIn)) {
      const toolchain = await tryFindToolchain(this.project, sample);
      if (toolchain) others.push(toolchain);
    }
    const { commandToolchain } = await import('../runners/command/index.js');
    this.toolchains.set(command.declaredIn, commandToolchain(this.project, command, others));
  }
}

/** Code such as C, which only its build can test. A schema is tested through the code that is made from it. */
function isCompiled(file: string): boolean {
  return findReadLanguage(file) !== undefined && !/\.(proto|thrift)$/i.test(file);
}

/** Whether a runner takes the file for tests, and not for their support. With no toolchain to ask, it may. */
export async function isCollected(project: Project, file: string): Promise<boolean> {
  const toolchain = await tryFindToolchain(project, file);
  return mayBeGhosts(file) || (toolchain?.runner.collects(file) ?? true);
}

/** What is wrong with a toolchain is reported when a test needs it. */
export async function tryFindToolchain(project: Project, file: string): Promise<Toolchain | undefined> {
  if (!findLanguage(file)) return undefined;
  try {
    return await findToolchain(project, file);
  } catch (error) {
    if (error instanceof GhostError) return undefined;
    throw error;
  }
}

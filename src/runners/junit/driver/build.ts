// Builds a unit, and those that it needs.
import { existsSync } from 'node:fs';
import { relative } from 'node:path';
import { groupBy } from '../../../project/collections.js';
import { isWithin } from '../../../project/folders.js';
import { shortHash } from '../../../project/hash.js';
import type { CompileError, DriverJob } from '../../driver/job.js';
import type { Compiled, Sources } from './changes.js';
import { type CompileOutcome, compile, listClassFiles, type Task } from './compile.js';
import { Compiler, hostJar, needsNewerJdk } from './compiler.js';
import { findRemedy } from './describe/gradle.js';
import type { Build } from './describe/index.js';
import { stampFile, writeAll } from './files.js';
import { type JvmSource, readSources } from './source.js';
import type { Store } from './store.js';
import { type JvmDetails, ownCommand, Unbuildable, type Unit } from './unit.js';

export interface BuiltUnit {
  sources: JvmSource[];
  classes: Compiled['classes'];
  /** The test files that do not compile. */
  refused: Map<string, CompileError[]>;
}

export class Uncompiled extends Error {
  constructor(readonly errors: CompileError[]) {
    super('The source does not compile.');
  }
}

/** Compiles units with those that they need, and puts their classes where the build tool would. */
export class Builder {
  readonly built = new Map<Unit, BuiltUnit>();
  private readonly begun = new Set<Unit>();
  private readonly compilers = new Map<string, Compiler>();

  constructor(
    private readonly job: DriverJob<JvmDetails>,
    private readonly build: Build,
    private readonly store: Store,
  ) {}

  async make(unit: Unit): Promise<void> {
    if (this.begun.has(unit)) return;
    this.begun.add(unit);
    this.checkReady(unit);
    const upstream = this.findUpstreamUnits([...unit.classpath, ...unit.processors], unit);
    for (const other of [...upstream, ...this.findUpstreamUnits(unit.runtime, unit)]) await this.make(other);
    const processors = unit.javac.includes('-proc:none')
      ? []
      : [...unit.processors, ...unit.classpath.filter((path) => this.build.processing.includes(path))];
    const own = readSources(unit, processors.length > 0);
    const sources = { own: this.byPath(own), upstream: this.byPath(this.listUnitSources(upstream)) };
    const refused = new Map<string, CompileError[]>();
    const task = await this.planTask(unit, upstream, processors);
    let outcome = await compile(task, sources);
    while (outcome.status === 'refused') {
      this.dropFaultyCode(unit, outcome, sources.own, refused);
      outcome = await compile(task, sources);
    }
    writeAll(unit.output, listClassFiles(outcome.classes));
    this.built.set(unit, { sources: own, classes: outcome.classes, refused });
  }

  async close(): Promise<void> {
    await Promise.all([...this.compilers.values()].map((compiler) => compiler.close()));
  }

  private checkReady({ problem, kotlin, classpath }: Unit): void {
    const { root, details } = this.job;
    const download = `Ghost builds offline. Run \`${ownCommand(details)}\` once, which downloads what is missing.`;
    if (problem)
      throw new Unbuildable(problem, details.tool === 'gradle' ? findRemedy(problem, details) : download);
    if (kotlin?.compiler.length === 0) {
      this.build.forget();
      throw new Unbuildable('The Kotlin compiler is not in the cache.', download);
    }
    const isForeign = (path: string) =>
      isWithin(path, root) &&
      /\/build\/(libs|classes)\//.test(path) &&
      !this.build.units.some(({ build }) => isWithin(path, build));
    const foreign = classpath.find(isForeign);
    if (foreign)
      throw new Unbuildable(
        `${foreign} comes from an included build.`,
        'Ghost compiles only the projects of one Gradle build.',
      );
  }

  /** Other tests may need a faulty file's helpers. So first its faulty functions go, and only then all of it. */
  private dropFaultyCode(
    unit: Unit,
    { errors, output }: Extract<CompileOutcome, { status: 'refused' }>,
    own: Sources['own'],
    refused: BuiltUnit['refused'],
  ): void {
    const { root, details } = this.job;
    const fix = `Run \`${ownCommand(details)}\`, and fix what it reports.`;
    if (needsNewerJdk.test(output))
      throw new Unbuildable(
        output,
        `This build needs a newer JDK than ${details.jdk.version}. Point JAVA_HOME at one.`,
      );
    const unmade = [...this.begun].flatMap((one) => one.unmade)[0];
    const isMissing = errors.some(({ message }) =>
      /symbol: class|does not exist|nresolved reference:? '?[A-Z]/.test(message),
    );
    if (unmade && isMissing && !unit.run) {
      this.build.forget();
      throw new Unbuildable(
        output,
        `The code may need what this step of the build makes. ${unmade.slice(0, 300)}`,
      );
    }
    const inOwn = errors.filter(({ file }) => own.has(relative(root, file)));
    if (inOwn.length === 0) throw new Unbuildable(output, fix);
    if (!unit.run) throw new Uncompiled(errors);
    for (const [file, some] of groupBy(inOwn, (error) => error.file)) {
      const path = relative(root, file);
      const reduced = refused.has(file) ? undefined : own.get(path)?.stubBodies(some.map(({ line }) => line));
      refused.set(file, refused.get(file) ?? some);
      if (reduced) own.set(path, reduced);
      else own.delete(path);
    }
  }

  private async planTask(unit: Unit, upstream: Unit[], processors: string[]): Promise<Task> {
    const { job, build, store } = this;
    const kotlin = unit.kotlin?.compiler ?? [];
    const compiler = this.compilers.get(kotlin.join()) ?? new Compiler(job, kotlin);
    this.compilers.set(kotlin.join(), compiler);
    // What a processor of the project's own makes depends on the bodies of its functions too.
    const isOwnProcessor = this.findUpstreamUnits(processors, unit).length > 0;
    const key = shortHash(
      build.key,
      JSON.stringify([unit.output, unit.classpath, unit.processors, unit.javac, unit.kotlin]).replaceAll(
        job.root,
        '',
      ),
      ...[...unit.classpath, ...unit.processors].map(stampFile),
      ...(isOwnProcessor ? this.listUnitSources(upstream).map(({ hash }) => hash) : []),
    );
    const friends = upstream
      .filter((one) => one.build === unit.build && existsSync(one.output))
      .map(({ output }) => output);
    return { unit, key, store, compiler, friends, probes: await hostJar(job) };
  }

  private findUpstreamUnits(paths: string[], but: Unit): Unit[] {
    return this.build.units.filter(
      (one) => one !== but && (paths.includes(one.output) || paths.includes(one.resources)),
    );
  }

  private listUnitSources(units: Unit[]): JvmSource[] {
    return units.flatMap((one) => this.built.get(one)?.sources ?? []);
  }

  private byPath(sources: JvmSource[]): Sources['own'] {
    return new Map(sources.map((source) => [relative(this.job.root, source.path), source]));
  }
}

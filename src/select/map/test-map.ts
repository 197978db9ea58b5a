// The test map: for each test the functions that it ran, and for each test file what it loaded and read.

import type { CodeIndex } from '../../analyse/code-index.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { Recording } from '../../contracts/recording.js';
import type { CompletedRun, TestId, TestOutcome } from '../../contracts/results.js';
import { isFileFailure, isTestOutcome } from '../../contracts/results.js';
import type { ParsedText } from '../../graph/diff.js';
import { parseBytes } from '../../languages/parse-bytes.js';
import { findReadLanguage } from '../../languages/registry.js';
import { groupBy } from '../../project/collections.js';
import { parentFolder } from '../../project/folders.js';
import {
  type MappedFile,
  type MappedTestFile,
  mapFormat,
  readMappedText,
  readTestMap,
  type TestsAlike,
  writeTestMap,
} from '../../state/test-map.js';
import { Contents } from './contents.js';
import { findEditedFunctions } from './edited-functions.js';
import {
  addPartialRun,
  findGroups,
  keyTitles,
  listTestIds,
  readStretches,
  unite,
} from './mapped-test-file.js';
import { anyFunction, Names } from './names.js';
import { RecordedCalls, type Sighting } from './recorded-calls.js';

/** A run of tests, as the map takes it. */
export interface RecordedRun {
  files: string[];
  /** The tests to which some of the files were narrowed. */
  only?: TestId[];
  /** By `Date.now()`. */
  startedAt: number;
  run: CompletedRun;
}

/** It knows one version of each file. `update` brings it to the project as it is, and doubts what an edit may alter. */
export class TestMap {
  private names = new Names();
  private files = new Map<string, MappedFile>();
  private testFiles = new Map<string, MappedTestFile>();
  /** For each source file, the number of the batch in which it was first seen. */
  private readonly arrivals = new Map<string, number>();
  private batches = 0;
  /** The sources that are not stored yet, by hash. */
  private readonly unsavedTexts = new Map<string, Buffer>();
  /** When each file's last edit was noted, by `Date.now()`. */
  private readonly editedAt = new Map<string, number>();
  private readonly contents: Contents;
  private calls: RecordedCalls;
  private queue?: Promise<unknown>;
  private isUnsaved = false;

  constructor(
    private readonly root: string,
    private readonly index: CodeIndex,
  ) {
    this.contents = new Contents(root, index);
    this.calls = this.openCalls();
  }

  /** Call it before any question, and before a run that is to be added. */
  update(): Promise<void> {
    return this.inTurn(async () => {
      this.calls = this.openCalls();
      this.noteArrivals();
      for (const [file, known] of this.files) {
        if (this.contents.hash(file) !== known.hash) await this.noteEdit(file, known);
      }
    });
  }

  /** Whether what the map says of this test file holds. */
  knows(testFile: string): boolean {
    return this.find(testFile) !== undefined;
  }

  /** Whether any test was seen to open or load this file, which shows that such a use does not go unseen. */
  hasSeenUse(file: string): boolean {
    return this.files.has(file);
  }

  wasLoaded(file: string): boolean {
    return this.files.get(file)?.functions !== undefined;
  }

  /** `unknown` for a file that came after the test file ran, since it may be found by a pattern. */
  findUse(testFile: string, file: string): 'reads' | 'loads' | 'none' | 'unknown' {
    const mapped = this.find(testFile);
    const number = this.names.find(file) ?? -1;
    if (!mapped) return 'unknown';
    if (mapped.reads.includes(number)) return 'reads';
    if (mapped.loads.includes(number)) return 'loads';
    return (this.arrivals.get(file) ?? -1) < mapped.arrivalsSeen ? 'none' : 'unknown';
  }

  /** The test files that were seen to use a file, whenever they last ran. */
  listUsers(file: string): string[] {
    const users = [...this.testFiles].filter(([, mapped]) => this.calls.uses(mapped, file));
    return users.map(([testFile]) => testFile);
  }

  listTests(testFile: string, status?: TestsAlike['status']): TestId[] {
    const groups = this.find(testFile)?.groups ?? [];
    return listTestIds(
      testFile,
      groups.filter((group) => !status || group.status === status),
    );
  }

  /** Whenever they last ran to their end. */
  findSlowestMs(testFiles: string[]): number {
    return testFiles.reduce((most, file) => Math.max(most, this.testFiles.get(file)?.slowestMs ?? 0), 0);
  }

  countTests(testFile: string): number {
    return (this.find(testFile)?.groups ?? []).reduce((sum, { tests }) => sum + tests.length, 0);
  }

  /** The tests that ran one of these functions, or may have. Nothing for a file that the map does not know. */
  listTestsRunning(testFile: string, symbols: CodeSymbol[]): TestId[] | undefined {
    const mapped = this.find(testFile);
    return mapped && listTestIds(testFile, this.calls.findReached(mapped, symbols));
  }

  /** The tests that ran code where it could not be seen, as in another process. */
  listOpaqueTests(testFile: string): TestId[] {
    const mapped = this.find(testFile);
    return mapped ? listTestIds(testFile, findGroups(mapped, new Set([this.names.find(anyFunction)]))) : [];
  }

  /** Whether a test of this file ran the function. Nothing for a file that the map does not know. */
  findSighting(testFile: string, symbol: CodeSymbol): Sighting | undefined {
    const mapped = this.find(testFile);
    return mapped && this.calls.findSighting(mapped, symbol);
  }

  /** Gives a test of whether one test ran a function, or may have, as the map is now. */
  matchRunning(): (test: TestId, symbol: CodeSymbol) => boolean {
    const known = new Map<string, Set<string> | undefined>();
    return ({ file, suite, name }, symbol) => {
      const key = keyTitles([file, symbol.file, symbol.name]);
      if (!known.has(key)) {
        const mapped = this.find(file);
        const running = mapped && this.calls.findReached(mapped, [symbol]);
        known.set(key, running && new Set(running.flatMap(({ tests }) => tests.map(keyTitles))));
      }
      return known.get(key)?.has(keyTitles([...suite, name])) ?? true;
    };
  }

  /** A file that did not run to its end is no longer known. */
  add({ files, only = [], startedAt, run }: RecordedRun): void {
    const results = groupBy(run.results, ({ file }) => file);
    const narrowed = new Set(only.map(({ file }) => file));
    const settings = new Map<string, string[]>();
    const added: string[] = [];
    for (const file of files) {
      const recording = run.recordings?.get(file);
      const own = results.get(file) ?? [];
      const isCutShort =
        own.some(isFileFailure) ||
        run.leftOut?.some((one) => one.file === file && !one.excused && !one.isFurtherRun);
      const earlier = narrowed.has(file) ? this.find(file) : undefined;
      const folder = parentFolder(file);
      if (recording && !settings.has(folder)) settings.set(folder, this.contents.listSettings(file));
      const inputs = [file, ...(settings.get(folder) ?? [])];
      const isSound = recording && !isCutShort && !this.changedDuring(inputs, recording, startedAt);
      if (!isSound || (narrowed.has(file) && !earlier)) {
        this.doubt([file]);
        continue;
      }
      const fresh = this.toMapped(inputs, recording, own.filter(isTestOutcome));
      fresh.slowestMs = Math.round(run.pace?.longestSilence.hadMs ?? 0) || undefined;
      this.testFiles.set(file, earlier ? addPartialRun(earlier, fresh) : fresh);
      this.isUnsaved = true;
      added.push(file);
    }
    this.shareImportedValues(added);
  }

  /** These test files run whole the next time that a change reaches them. */
  doubt(testFiles: string[]): void {
    for (const mapped of testFiles.flatMap((file) => this.find(file) ?? [])) {
      mapped.isStale = true;
      this.isUnsaved = true;
    }
  }

  /** The map is a cache, so a disk that is full costs only time. */
  save(): Promise<void> {
    if (!this.queue) return Promise.resolve();
    return this.inTurn(async () => {
      if (!this.isUnsaved) return;
      this.isUnsaved = false;
      const texts = new Map(this.unsavedTexts);
      const arrivals = Array.from({ length: this.batches }, (): number[] => []);
      for (const [file, batch] of this.arrivals) arrivals[batch]?.push(this.names.add(file));
      const files = Object.fromEntries(this.files);
      const testFiles = Object.fromEntries(this.testFiles);
      try {
        await writeTestMap(
          this.root,
          { format: mapFormat, names: this.names.all, files, testFiles, arrivals },
          texts,
        );
      } catch {
        return;
      }
      for (const hash of texts.keys()) this.unsavedTexts.delete(hash);
    });
  }

  private find(testFile: string): MappedTestFile | undefined {
    const mapped = this.testFiles.get(testFile);
    return mapped?.isStale ? undefined : mapped;
  }

  private inTurn(step: () => Promise<void>): Promise<void> {
    const done = (this.queue ?? this.load()).then(step);
    this.queue = done.catch(() => {});
    return done;
  }

  private async load(): Promise<void> {
    const stored = await readTestMap(this.root).catch(() => undefined);
    if (!stored) return;
    this.names = new Names(stored.names);
    this.files = new Map(Object.entries(stored.files));
    this.testFiles = new Map(Object.entries(stored.testFiles));
    this.batches = stored.arrivals.length;
    for (const [batch, numbers] of stored.arrivals.entries())
      for (const number of numbers) this.arrivals.set(stored.names[number] ?? '', batch);
  }

  private noteArrivals(): void {
    const { graph } = this.index;
    for (const file of this.arrivals.keys()) {
      if (graph.file(file)) continue;
      this.arrivals.delete(file);
      this.isUnsaved = this.testFiles.delete(file) || this.isUnsaved;
    }
    const arrived = graph.files().filter(({ path }) => !this.arrivals.has(path));
    for (const { path } of arrived) this.arrivals.set(path, this.batches);
    if (arrived.length > 0) this.batches++;
  }

  private async noteEdit(file: string, known: MappedFile): Promise<void> {
    const number = this.names.add(file);
    // What is imported and not loaded is a type, a mock's original or lazy. The runner may compile it all the same.
    const importers = new Set(this.index.graph.dependents(file).map((path) => this.testFiles.get(path)));
    const isAffected = (mapped: MappedTestFile) =>
      importers.has(mapped) || mapped.loads.includes(number) || mapped.reads.includes(number);
    const listAffected = () => [...this.testFiles.values()].filter((one) => !one.isStale && isAffected(one));
    const analysis = listAffected().length > 0 ? await findReadLanguage(file)?.analysis() : undefined;
    const earlier = analysis && (await this.parseEarlier(file, known.hash));
    // Nothing waits from here on, so the edit that is judged is the one that is noted.
    const model = this.index.graph.file(file);
    const now = model && { model, text: this.index.text(file) ?? '' };
    const edited = earlier && now && findEditedFunctions(earlier, now, analysis);
    for (const mapped of listAffected()) {
      if (!edited || mapped.reads.includes(number)) mapped.isStale = true;
      else for (const group of this.calls.findReached(mapped, edited)) group.status = 'due';
    }
    this.files.delete(file);
    this.addFile(file, known.functions);
    this.editedAt.set(file, Date.now());
    this.isUnsaved = true;
  }

  private async parseEarlier(file: string, hash: string): Promise<ParsedText | undefined> {
    const bytes = this.unsavedTexts.get(hash) ?? (await readMappedText(this.root, hash));
    return bytes && parseBytes(file, bytes);
  }

  private openCalls(): RecordedCalls {
    return new RecordedCalls(this.index, this.names, this.files, this.testFiles);
  }

  /** An edit that the map has yet to note is no matter, since it will reach these tests then. */
  private changedDuring(inputs: string[], { modules, reads }: Recording, startedAt: number): boolean {
    const used = [...inputs, ...Object.keys(modules), ...reads];
    return used.some((file) =>
      this.files.has(file)
        ? (this.editedAt.get(file) ?? 0) > startedAt
        : this.contents.isNewerThan(file, startedAt),
    );
  }

  /** `inputs` count as read. */
  private toMapped(inputs: string[], recording: Recording, results: TestOutcome[]): MappedTestFile {
    const { modules, sharesModules } = recording;
    const loads = Object.keys(modules).map((file) => this.addFile(file, modules[file]));
    // A loader reads source too.
    const opened = recording.reads.filter((file) => !Object.hasOwn(modules, file));
    const reads = unite(inputs, opened).map((file) => this.addFile(file));
    const ran = readStretches(recording, results, this.names);
    return { loads, sharesLoads: sharesModules, reads, ...ran, arrivalsSeen: this.batches };
  }

  /** In one process a test file loads once, for whichever file needs it first. What it computes then serves them all. */
  private shareImportedValues(testFiles: string[]): void {
    const together = new Set(testFiles.filter((file) => this.testFiles.get(file)?.sharesLoads));
    for (const file of together) {
      const importers = this.index.graph.dependents(file).filter((path) => together.has(path));
      const sharing = [file, ...importers].flatMap((path) => this.testFiles.get(path) ?? []);
      const shared = unite(...sharing.map((mapped) => mapped.shared));
      for (const mapped of sharing) mapped.shared = shared;
    }
  }

  private addFile(file: string, functions?: string[]): number {
    const known = this.files.get(file);
    if (known) {
      if (functions) known.functions = unite(known.functions ?? [], functions);
    } else {
      const hash = this.contents.hash(file);
      this.files.set(file, { hash, functions });
      const bytes = this.index.graph.file(file)?.test === false && this.index.bytes(file);
      if (bytes) this.unsavedTexts.set(hash, bytes);
    }
    return this.names.add(file);
  }
}

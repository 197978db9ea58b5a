// Compiles one unit, keeping the classes that are still good.

import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { delimiter, join, posix, relative } from 'node:path';
import type { CompileError } from '../../driver/job.js';
import { type Compiled, dirtySince, goneSince, type Sources } from './changes.js';
import type { Compiler, CompilerReply } from './compiler.js';
import { parseCompileErrors } from './compiler.js';
import { listFiles, temporaryFolder, writeAll } from './files.js';
import type { JvmSource } from './source.js';
import type { Store } from './store.js';
import type { Unit } from './unit.js';

export interface Task {
  unit: Unit;
  /** Of all but the sources that the classes depend on. */
  key: string;
  store: Store;
  compiler: Compiler;
  probes: string;
  /** The output folders whose internal declarations Kotlin may use. */
  friends: string[];
}

export type CompileOutcome =
  | { status: 'compiled'; classes: Compiled['classes'] }
  | { status: 'refused'; errors: CompileError[]; output: string };

/** Warnings and linters are the build's own affair, and probes would set them off. */
const strictness =
  /^(-Werror|-Xlint|-Xdoclint|-Xplugin:ErrorProne|-Xep|-XDcompilePolicy|-J|-g(:|$)|-verbose|-Xexplicit-api|-Xwarning-level)/;
const modular = /^--(module-path|patch-module|module-version)$/;

/** The bytes after the tag of each kind of constant, but for text. */
const constantSizes: Record<number, number> = { 5: 8, 6: 8, 7: 2, 8: 2, 15: 3, 16: 2, 19: 2, 20: 2 };

/** Starts from the stored compilation that leaves least to do. */
export async function compile(task: Task, sources: Sources): Promise<CompileOutcome> {
  let best: { value: Compiled; dirty: Set<JvmSource>; use(): void } | undefined;
  for (const stored of task.store.all<Compiled>(task.key)) {
    const dirty = dirtySince(stored.value, sources);
    if (dirty && (!best || dirty.size < best.dirty.size)) best = { ...stored, dirty };
    if (best?.dirty.size === 0) break;
  }
  const all = [...sources.own.values()];
  if (!best) return compileSome(task, sources, all);
  best.use();
  const dirty = [...best.dirty];
  const stale = new Set([...dirty.map(({ origin }) => origin), ...goneSince(best.value, sources.own)]);
  const kept = new Map([...best.value.classes].filter(([, { origin }]) => !stale.has(origin)));
  if (dirty.length === 0) return { status: 'compiled', classes: kept };
  const outcome = await compileSome(task, sources, dirty, kept);
  // Processors and Kotlin's rules about modules can object to a part of what they would take as a whole.
  const isSure = ({ file, message }: CompileError) =>
    dirty.some(({ path }) => path === file) && !/\bmodule\b|sealed/.test(message);
  const isFinal =
    outcome.status === 'compiled' || (outcome.errors.length > 0 && outcome.errors.every(isSure));
  return isFinal || dirty.length === all.length ? outcome : compileSome(task, sources, all);
}

/** With `kept`, only the classes of `dirty` are new. What processors and Kotlin say of the whole unit stays. */
async function compileSome(
  task: Task,
  sources: Sources,
  dirty: JvmSource[],
  kept?: Compiled['classes'],
): Promise<CompileOutcome> {
  const work = temporaryFolder();
  const earlier = join(work, 'earlier');
  const output = join(work, 'classes');
  const copies = join(work, 'copies');
  writeAll(earlier, listClassFiles(kept ?? new Map()));
  writeAll(
    copies,
    dirty.filter(({ isAsSaved }) => !isAsSaved).map(({ path, text }) => [path, text]),
  );
  const paths = dirty.map(({ isAsSaved, path }) => (isAsSaved ? path : join(copies, path)));
  const answer = await runCompilers(task, paths, { work, earlier, output });
  const made = listFiles(output).map((path) => [relative(output, path), readFileSync(path)] as const);
  rmSync(work, { recursive: true, force: true });
  if (!answer.ok) {
    const errors = parseCompileErrors(answer.output, process.cwd()).map((error) => ({
      ...error,
      file: error.file.replace(copies, ''),
    }));
    return { status: 'refused', errors, output: answer.output };
  }
  const origins = new Set(dirty.map(({ origin }) => origin));
  const classes = new Map(kept);
  for (const [path, bytes] of made) {
    const origin = readOrigin(path, bytes);
    if (!kept || origins.has(origin)) classes.set(path, { origin, bytes });
  }
  const collectFacts = (some: Sources['own']) =>
    new Map([...some].map(([path, source]) => [path, source.facts()]));
  // The project shows through the box, so the compiler may have read a later save.
  if (dirty.length > 0 && dirty.every((source) => source.isCurrent))
    task.store.put(task.key, {
      own: collectFacts(sources.own),
      upstream: collectFacts(sources.upstream),
      classes,
    } satisfies Compiled);
  return { status: 'compiled', classes };
}

/** Kotlin reads the Java sources, and Java then reads Kotlin's classes. */
async function runCompilers(
  { unit, compiler, probes, friends }: Task,
  paths: string[],
  { work, earlier, output }: Record<'work' | 'earlier' | 'output', string>,
): Promise<CompilerReply> {
  const generated = join(work, 'generated');
  for (const folder of [earlier, output, generated]) mkdirSync(folder, { recursive: true });
  const classpath = [earlier, ...unit.classpath, probes].filter((path) => existsSync(path));
  const lenient = (options: string[]) =>
    options.filter(
      (one, at) => !strictness.test(one) && !modular.test(one) && !modular.test(options[at - 1] ?? ''),
    );
  const java = paths.filter((path) => path.endsWith('.java'));
  if (unit.kotlin && java.length < paths.length) {
    const answer = await compiler.run('kotlinc', [
      ...lenient(unit.kotlin.options),
      ...['-no-stdlib', '-no-reflect', '-nowarn', `-Xfriend-paths=${[earlier, ...friends].join()}`],
      ...['-cp', classpath.join(delimiter), '-d', output, ...paths],
    ]);
    if (!answer.ok) return answer;
  }
  if (java.length === 0) return { ok: true, output: '' };
  return compiler.run('javac', [
    ...lenient(unit.javac),
    ...(unit.processors.length > 0 ? ['-processorpath', unit.processors.join(delimiter)] : []),
    ...['-g', '-nowarn', '-encoding', 'UTF-8', '-implicit:none'],
    ...['-Xmaxerrs', '1000', '-XDshould-stop.ifError=FLOW'],
    ...['-sourcepath', generated, '-s', generated],
    ...['-cp', [output, ...classpath].join(delimiter), '-d', output, ...java],
  ]);
}

export const listClassFiles = (classes: Compiled['classes']): [string, Buffer][] =>
  [...classes].map(([path, { bytes }]) => [path, bytes]);

/** `package/File.java`, from the class's `SourceFile` attribute. Empty for any other file. */
function readOrigin(path: string, bytes: Buffer): string {
  if (!path.endsWith('.class')) return '';
  let at = 8;
  const skip = (length: number) => {
    at += length;
    return at - length;
  };
  const short = () => bytes.readUInt16BE(skip(2));
  const texts = new Map<number, [start: number, end: number]>();
  for (let index = 1, count = short(); index < count; index++) {
    const tag = bytes.readUInt8(skip(1));
    const start = skip(tag === 1 ? short() : (constantSizes[tag] ?? 4));
    if (tag === 1) texts.set(index, [start, at]);
    else if (constantSizes[tag] === 8) index++;
  }
  const readConstant = (index: number) => bytes.toString('utf8', ...(texts.get(index) ?? [0, 0]));
  const attributes = () =>
    Array.from({ length: short() }, () => ({ name: short(), start: skip(bytes.readUInt32BE(skip(4))) }));
  skip(6);
  skip(2 * short());
  for (const _ of ['fields', 'methods'])
    for (let left = short(); left > 0; left--) {
      skip(6);
      attributes();
    }
  const source = attributes().find(({ name }) => readConstant(name) === 'SourceFile');
  return source ? posix.join(posix.dirname(path), readConstant(bytes.readUInt16BE(source.start))) : '';
}

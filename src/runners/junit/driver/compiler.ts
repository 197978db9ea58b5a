// Speaks to the compilers, which run in Compile.java, and reads their errors.
import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { existsSync, renameSync, rmSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { withOneStream } from '../../driver/execute.js';
import type { CompileError, DriverJob } from '../../driver/job.js';
import { stampFile } from './files.js';
import { newestFirst, ownJar, toolFolder, unlessGone } from './store.js';
import { type JvmDetails, quickStart } from './unit.js';

export interface CompilerReply {
  ok: boolean;
  output: string;
}

const abandonedMs = 600_000;

/** `Cart.java:4: error: cannot find symbol` */
const heading = /^(.+\.(?:java|kt)):(\d+)(?::\d+)?: (error|warning): (.*)/;

/** Matches what a compiler says when the JDK is older than the project or its libraries. */
export const needsNewerJdk =
  /release version \d+ not supported|invalid (source|target) release|class file has wrong version/;

/** The probes are in it too, so it is on every class path. */
export const hostJar = (job: DriverJob<JvmDetails>): Promise<string> => ownJar(job, ['Compile', 'Probe']);

/** One JVM for all the compiling of a run. It starts when it is first needed. */
export class Compiler {
  private host?: {
    child: ChildProcessWithoutNullStreams;
    lines: AsyncIterator<string>;
    ended: Promise<void>;
  };

  /** `kotlin` is the class path of that compiler, if the build has one. */
  constructor(
    private readonly job: DriverJob<JvmDetails>,
    private readonly kotlin: string[],
  ) {}

  async run(tool: 'javac' | 'kotlinc', args: string[]): Promise<CompilerReply> {
    this.host ??= await this.start();
    const { child, lines } = this.host;
    child.stdin.write(`${[tool, ...args].join('\0')}\n`);
    let output = '';
    for (let line = await lines.next(); !line.done; line = await lines.next()) {
      if (line.value.startsWith('\0')) return { ok: line.value === '\0true', output };
      output += `${line.value}\n`;
    }
    return { ok: false, output };
  }

  async close(): Promise<void> {
    this.host?.child.stdin.end();
    await this.host?.ended;
  }

  /** Loading a compiler's classes takes longer than compiling a file, so the first run leaves an archive of them. */
  private async start(): Promise<NonNullable<Compiler['host']>> {
    const classpath = [await hostJar(this.job), ...this.kotlin];
    const archive = join(toolFolder(this.job, ...classpath, ...classpath.map(stampFile)), 'classes.jsa');
    const draft = existsSync(archive) ? undefined : `${archive}.${randomUUID()}`;
    for (const { path, mtimeMs } of newestFirst(dirname(archive)))
      if (path !== archive && Date.now() - mtimeMs > abandonedMs) rmSync(path, { force: true });
    const command = withOneStream(join(this.job.details.jdk.home, 'bin', 'java'), [
      ...[...quickStart, '-XX:+IgnoreUnrecognizedVMOptions', '-Xlog:disable', '-Xss8m', '-Xmn256m', '-Xmx2g'],
      // Most of a compiler's code runs too few times here to repay being compiled.
      ...['-XX:CompileThresholdScaling=6', '-XX:+UseTransparentHugePages'],
      draft ? `-XX:ArchiveClassesAtExit=${draft}` : `-XX:SharedArchiveFile=${archive}`,
      ...['-Duser.language=en', '-Dfile.encoding=UTF-8', `-Djava.io.tmpdir=${process.env.TMPDIR}`],
      ...['-cp', classpath.join(delimiter), 'ghost_jvm.Compile'],
    ]);
    const child = spawn(...command);
    child.stdin.on('error', () => {});
    const ended = new Promise((resolve) => child.on('close', resolve)).then((code) => {
      if (draft && code === 0) unlessGone(() => renameSync(draft, archive));
    });
    return { child, lines: createInterface(child.stdout)[Symbol.asyncIterator](), ended };
  }
}

/** Both compilers quote the line and point into it. Javac's details come after that, indented. */
export function parseCompileErrors(output: string, cwd: string): CompileError[] {
  return output.split(/\n(?=.+\.(?:java|kt):\d+(?::\d+)?: (?:error|warning): )/).flatMap((piece) => {
    const [first = '', ...rest] = piece.trim().split('\n');
    const [, file = '', line, kind, text] = heading.exec(first) ?? [];
    const isPointer = (at: number) => /^\s*\^+\s*$/.test(rest[at] ?? '');
    const details = rest.filter((one, at) => /^\s+\S/.test(one) && !isPointer(at) && !isPointer(at + 1));
    const message = [text, ...details.slice(0, 6).map((one) => one.replace(/\s+/g, ' '))].join('\n');
    return kind === 'error' ? [{ file: resolve(cwd, file), line: Number(line), message }] : [];
  });
}

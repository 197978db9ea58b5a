// Builds the test program of a Go package.
import { existsSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { readEnterComment } from '../../../languages/common/probes/conditions.js';
import { groupBy } from '../../../project/collections.js';
import { isTrial, readHeader } from '../../../project/ghost-files.js';
import { execute } from '../../driver/execute.js';
import { type CompileError, summariseErrors } from '../../driver/job.js';
import type { RunnerError } from '../../process/runner-message.js';
import { findRemedy, parseCompileErrors } from './errors.js';

type Refusal = Omit<RunnerError, 'assertion'>;

/** The program, and the flags that the project's own command gives it. */
export interface Go {
  program: string;
  tags: string;
  vet?: string;
}

export type GoBuild =
  /** No binary if the package has no tests on this system. */
  | { status: 'built'; binary?: string; refused: Map<string, Refusal>; vetComplaints: CompileError[] }
  | { status: 'uncompiled'; errors: Pick<RunnerError, 'message' | 'frames'> };

/** One package's test files compile as one. Those that do not are taken out, until the rest do. */
export async function build(go: Go, files: string[]): Promise<GoBuild> {
  const cwd = dirname(files[0] ?? '');
  const overlay = new Overlay();
  const trials = files.some(isTrial);
  for (const other of trials ? readdirSync(cwd).map((name) => join(cwd, name)) : [])
    if (
      other.endsWith('_test.go') &&
      !files.includes(other) &&
      (isTrial(other) || readHeader(readSource(other)))
    )
      overlay.hide(other);
  // `go test` vets what it runs, so a new test must pass that too.
  let vets = !files.some((file) => readEnterComment(readSource(file)));
  // What fails with vet and then builds without it, untouched, is vet's doing.
  let vetComplaints: CompileError[] = [];
  const refused = new Map<string, Refusal>();
  const binary = join(overlay.folder, 'tests');
  while (refused.size < files.length) {
    const before = `${vets} ${overlay.state()}`;
    const flags = [
      '-c',
      '-o',
      binary,
      '-overlay',
      overlay.write(),
      '-gcflags=-e',
      // As `go test` links what it runs itself: debugging tables are a third of the work.
      '-ldflags=-s -w',
      `-tags=${go.tags}`,
      ...vetFlags(vets ? go.vet : 'off'),
    ];
    const { ok, output } = await execute(go.program, ['test', ...flags, '.'], { cwd });
    if (ok)
      return { status: 'built', binary: existsSync(binary) ? binary : undefined, refused, vetComplaints };
    const errors = parseCompileErrors(output, cwd).map((error) => ({
      ...error,
      file: overlay.findOriginal(error.file),
    }));
    const inTests = errors.filter(({ file }) => dirname(file) === cwd && file.endsWith('_test.go'));
    const environment = findRemedy(output);
    vetComplaints = vets && !trials ? errors : [];
    if (vets && !(trials && inTests.some(({ file }) => files.includes(file)))) vets = false;
    else if (inTests.length > 0 && inTests.length === errors.length) {
      for (const [file, own] of groupBy(inTests, (error) => error.file)) {
        const summary = summariseErrors(own);
        if (files.includes(file) && !refused.has(file))
          refused.set(file, { ...summary, type: 'CompileError', environment: findRemedy(summary.message) });
        overlay.reduce(file, own);
      }
    } else if (errors.length > 0 && !environment)
      return {
        status: 'uncompiled',
        errors: summariseErrors(errors.filter((error) => !inTests.includes(error))),
      };
    else if (/build constraints exclude all/.test(output) && errors.length === 0) break;
    if (before === `${vets} ${overlay.state()}`) {
      const remedy = environment ?? 'Run `go test` in this package, and fix what it reports.';
      for (const file of files) refused.set(file, { message: output, frames: [], environment: remedy });
    }
  }
  return { status: 'built', refused, vetComplaints: [] };
}

export const vetFlags = (vet: string | undefined): string[] => (vet ? [`-vet=${vet}`] : []);

/** What the compiler reads in place of some files. */
class Overlay {
  readonly folder = mkdtempSync(join(tmpdir(), 'go-'));
  private readonly replaced: Record<string, string> = {};

  hide(file: string): void {
    this.replaced[file] = '';
  }

  /** Other files may need its helpers. So first its tests go, then the imports that they leave unused, and only then all of it. */
  reduce(file: string, errors: CompileError[]): void {
    const copy = join(this.folder, `${basename(file)}.txt`);
    const lines = readSource(this.replaced[file] || file).split('\n');
    const unused = errors.filter(({ message }) => /imported (as \S+ )?and not used/.test(message));
    for (const { line } of unused)
      lines[line - 1] = lines[line - 1]?.replace(/(\b(?!import\b)\w+ )?"/, '_ "') ?? '';
    const text = lines
      .join('\n')
      .replace(/^func (?:Test(?!Main\b)|Benchmark|Example|Fuzz)(?:.*\}\r?$|[\s\S]*?^\})/gm, '');
    if (text === readSource(this.replaced[file] || file)) return void this.hide(file);
    writeFileSync(copy, text);
    this.replaced[file] = copy;
  }

  findOriginal(path: string): string {
    return Object.keys(this.replaced).find((file) => this.replaced[file] === path) ?? path;
  }

  /** Differs after each `hide` or `reduce` that changed anything. */
  state(): string {
    return (
      Object.values(this.replaced)
        .map((copy) => copy && readSource(copy))
        .join('\0') + Object.keys(this.replaced).length
    );
  }

  write(): string {
    const path = join(this.folder, 'overlay.json');
    writeFileSync(path, JSON.stringify({ Replace: this.replaced }));
    return path;
  }
}

const readSource = (file: string): string => readFileSync(file, 'utf8');

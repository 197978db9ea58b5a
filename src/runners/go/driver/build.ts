// Builds and vets the test program of a Go package.
import { existsSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { readEnterComment } from '../../../languages/common/probes/conditions.js';
import { groupBy } from '../../../project/collections.js';
import { isTrial, readHeader } from '../../../project/ghost-files.js';
import { execute } from '../../driver/execute.js';
import { type CompileError, type ErrorSummary, type FileError, summariseErrors } from '../../driver/job.js';
import type { RunnerError } from '../../process/runner-message.js';

/** The program, and the flags that the project's own command gives it. */
export interface Go {
  program: string;
  tags: string;
  vet?: string;
}

export type GoBuild =
  /** No binary if the package has no tests on this system. */
  | { status: 'built'; binary?: string; refused: Map<string, FileError>; vetComplaints: CompileError[] }
  | { status: 'uncompiled'; errors: ErrorSummary };

/** A condition for the template of `go list`. */
const isUntested =
  'and .Module .Module.Main (not .TestGoFiles) (not .XTestGoFiles) (not .ForTest) (ne .Name "main")';

/** For the errors that are not the code's. */
const remedies: [RegExp, string][] = [
  [
    /requires go >= |toolchain not available|download go1\./,
    'This module asks for a newer Go than is installed. Install it, or run `go version` in the module to fetch it.',
  ],
  [
    /replacement directory .* does not exist|reading \.\.\/.*go\.mod|cannot load module \.\./,
    'A module lies outside the project, where the sandbox hides it. Name its folder in GHOST_SANDBOX_READ.',
  ],
  [/inconsistent vendoring/, 'The vendor folder is out of date. Run `go mod vendor`.'],
  [
    /no required module provides|cannot find module providing|missing go\.sum entry|updates to go\.mod needed/,
    "A package that is imported is not among the module's requirements. Run `go mod tidy`.",
  ],
  [
    /GOPROXY=off|read-only file system/,
    'A module is not downloaded, and Ghost builds offline. Run `go mod download`.',
  ],
  [/C compiler .* not found/, 'This package needs a C compiler. Install one, such as gcc.'],
];

/** One package's test files compile as one. Those that do not are taken out, until the rest do. */
export async function build(go: Go, files: string[]): Promise<GoBuild> {
  const cwd = dirname(files[0] ?? '');
  const overlay = new Overlay();
  const trials = files.some(isTrial);
  const others = trials ? readdirSync(cwd).map((name) => join(cwd, name)) : [];
  for (const other of others.filter((path) => path.endsWith('_test.go') && !files.includes(path)))
    if (isTrial(other) || readHeader(readSource(other))) overlay.hide(other);
  // `go test` vets what it runs, so a new test must pass that too.
  let vets = !files.some((file) => readEnterComment(readSource(file)));
  // What fails with vet and then builds without it, untouched, is vet's doing.
  let vetComplaints: CompileError[] = [];
  const refused = new Map<string, FileError>();
  const binary = join(overlay.folder, 'tests');
  while (refused.size < files.length) {
    const before = `${vets} ${overlay.state()}`;
    const flags = [
      '-c',
      '-o',
      binary,
      '-overlay',
      overlay.write(),
      '-gcflags=-e -dwarf=false',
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

const vetFlags = (vet: string | undefined): string[] => (vet ? [`-vet=${vet}`] : []);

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
    const before = readSource(this.replaced[file] || file);
    const lines = before.split('\n');
    const unused = errors.filter(({ message }) => /imported (as \S+ )?and not used/.test(message));
    for (const { line } of unused)
      lines[line - 1] = lines[line - 1]?.replace(/(\b(?!import\b)\w+ )?"/, '_ "') ?? '';
    const text = lines
      .join('\n')
      .replace(/^func (?:Test(?!Main\b)|Benchmark|Example|Fuzz)(?:.*\}\r?$|[\s\S]*?^\})/gm, '');
    if (text === before) return void this.hide(file);
    writeFileSync(copy, text);
    this.replaced[file] = copy;
  }

  findOriginal(path: string): string {
    return Object.keys(this.replaced).find((file) => this.replaced[file] === path) ?? path;
  }

  /** Differs after each `hide` or `reduce` that changed anything. */
  state(): string {
    const texts = Object.values(this.replaced).map((copy) => copy && readSource(copy));
    return texts.join('\0') + texts.length;
  }

  write(): string {
    const path = join(this.folder, 'overlay.json');
    writeFileSync(path, JSON.stringify({ Replace: this.replaced }));
    return path;
  }
}

const readSource = (file: string): string => readFileSync(file, 'utf8');

/**
 * `go test` fails a package that some of vet's checks find fault with, whatever its tests do. No other run would vet
 * the project's packages that this one imports and that have no tests.
 */
export async function vetUntestedImports({ program, tags, vet }: Go, cwd: string): Promise<CompileError[]> {
  if (vet === 'off') return [];
  const format = `{{if ${isUntested}}}untested {{.ImportPath}}{{end}}`;
  const listed = await execute(
    program,
    ['list', '-e', '-deps', '-test', `-tags=${tags}`, '-f', format, '.'],
    { cwd },
  );
  const packages = listed.output.match(/(?<=^untested )\S+$/gm);
  if (!packages) return [];
  // Go 1.26 would reuse the silent result of vetting them as imports. A compiler flag gives them another cache key.
  const flags = ['-gcflags=-e', `-tags=${tags}`, ...vetFlags(vet)];
  const { ok, output } = await execute(program, ['test', ...flags, ...packages], { cwd });
  return ok ? [] : parseCompileErrors(output, cwd);
}

export function toVetFailure(complaints: CompileError[]): RunnerError | undefined {
  const own = complaints.filter(({ file }) => !isInstrumented(file));
  if (own.length === 0) return undefined;
  const { message, frames } = summariseErrors(own);
  return {
    assertion: false,
    type: 'vet',
    message: `\`go test\` fails, since \`go vet\` finds: ${message}`,
    frames,
  };
}

/** A mutant such as `a || a` is just what vet looks for. */
function isInstrumented(file: string): boolean {
  return existsSync(file) && readSource(file).includes('Getenv("GHOST_MUTANT")');
}

/** An error's details are on indented lines below it. */
function parseCompileErrors(output: string, cwd: string): CompileError[] {
  return [...output.matchAll(/^(?:vet: )?(\S[^\n:]*\.go(?:\.txt)?):(\d+)(?::\d+)?: (.*(?:\n\t.*)*)/gm)].map(
    ([, file = '', line, message = '']) => ({ file: resolve(cwd, file), line: Number(line), message }),
  );
}

const findRemedy = (output: string): string | undefined => remedies.find(([sign]) => sign.test(output))?.[1];

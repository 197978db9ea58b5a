/** `go test` fails a package that some of `go vet`'s checks find fault with, whatever its tests do. */
import { existsSync, readFileSync } from 'node:fs';
import { execute } from '../../driver/execute.js';
import { type CompileError, summariseErrors } from '../../driver/job.js';
import type { RunnerError } from '../../process/runner-message.js';
import { type Go, vetFlags } from './build.js';
import { parseCompileErrors } from './errors.js';

const isUntested =
  'and .Module .Module.Main (not .TestGoFiles) (not .XTestGoFiles) (not .ForTest) (ne .Name "main")';

/** The project's packages that this one imports, and that have no tests. No other run would vet them. */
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
  return existsSync(file) && readFileSync(file, 'utf8').includes('Getenv("GHOST_MUTANT")');
}

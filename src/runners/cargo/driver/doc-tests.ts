// Runs the examples in doc comments.
import { readFileSync } from 'node:fs';
import { basename, relative, resolve } from 'node:path';
import type { FileError } from '../../driver/job.js';
import type { RunnerError } from '../../process/runner-message.js';
import { type BuildContext, type CargoUncompiled, explainBuildFailure, findSourceFault } from './build.js';
import { withTrueTimes } from './build-folder.js';
import { type HarnessOutcome, hangError, parsePanic } from './run-tests.js';
import type { Crate } from './targets.js';

interface DocResult extends HarnessOutcome {
  file: string;
  name: string;
}

/** `test src/lib.rs - add (line 4) ... ok` */
const verdict = /^test (.+ - .*\(line \d+\))(?: - [a-z ]+)? \.\.\. (ok|FAILED|ignored)/gm;
const statuses = { ok: 'passed', FAILED: 'failed', ignored: 'skipped' } as const;

/** Each is compiled as it runs, so `limitMs` must allow for that. */
export async function runDocTests(
  context: BuildContext,
  library: Crate,
  files: string[],
  limitMs: number,
): Promise<DocResult[] | CargoUncompiled | FileError> {
  const { cargo, root, ledger } = context;
  const included = new Map(files.map((file) => [file, findIncludedDocs(file)]));
  // Rustdoc splits its arguments at spaces.
  const filters = [...included].flatMap(([file, more]) => [
    relative(cargo.workspace, file).replace(/.*\s/, ''),
    ...more.map((name) => name.replace(/.*\s/, '')),
  ]);
  const watch = { idleMs: limitMs, progress: /^\s*Doc-tests |^running \d+ test|^test .* \.\.\. / };
  const run = (...flags: string[]) => cargo.run(['test', '--doc', '--', ...flags, ...filters], watch);
  const ran = await withTrueTimes(root, ledger, run);
  const output = ran.lines.join('\n');
  const outcomes = new Map<string, HarnessOutcome['status']>(
    [...output.matchAll(verdict)].map(([, title = '', word]) => [
      title,
      statuses[word as keyof typeof statuses],
    ]),
  );
  if (!ran.ok && !ran.timedOut && ![...outcomes.values()].includes('failed'))
    return findSourceFault(context, ran) ?? explainBuildFailure(ran.lines);
  const listed = ran.timedOut ? (await run('--list')).lines : [];
  const titles = new Set([
    ...outcomes.keys(),
    ...listed.flatMap((line) => /^(.+\(line \d+\)): test$/.exec(line)?.[1] ?? []),
  ]);
  const counts = new Map<string, number>();
  return [...titles]
    .map((title) => {
      const [, path = '', item = '', line] = /^(.+?) - (.*?) ?\(line (\d+)\)$/.exec(title) ?? [];
      return { title, path: resolve(cargo.workspace, path), item, line: Number(line) };
    })
    .sort((a, b) => a.line - b.line)
    .map(({ title, path, item, line }) => {
      const file = files.find((one) => one === path || included.get(one)?.includes(basename(path))) ?? path;
      // Not by its line, which any edit above it moves.
      const subject = item || (file === path ? library.name : basename(path));
      const count = (counts.get(`${file} ${subject}`) ?? 0) + 1;
      counts.set(`${file} ${subject}`, count);
      const status = outcomes.get(title) ?? 'failed';
      const own = { file: path, line };
      const failure = () =>
        outcomes.has(title)
          ? parseDocFailure(findSection(output, title), cargo.workspace, own)
          : { ...hangError(limitMs), frames: [own] };
      return {
        file,
        name: `${subject}, example ${count}`,
        status,
        error: status === 'failed' ? failure() : undefined,
      };
    });
}

function findIncludedDocs(file: string): string[] {
  const found = readFileSync(file, 'utf8').matchAll(/\bdoc\s*=\s*include_str!\s*\(\s*"([^"]+)"/g);
  return [...found].map(([, path = '']) => basename(path));
}

function findSection(output: string, title: string): string {
  const [, after = ''] = output.split(`---- ${title} stdout ----\n`);
  return after.split(/^(?:---- .* stdout ----|failures:)$/m)[0] ?? '';
}

/** The lines that a panic or the compiler gives for an example are only near the truth, so its first stands for them. */
function parseDocFailure(
  printed: string,
  workspace: string,
  own: { file: string; line: number },
): RunnerError {
  if (printed.includes("Couldn't compile the test")) {
    const said = printed.match(/(?<=^error(\[\w+\])?: )(?!aborting).*/gm) ?? [printed];
    return { assertion: false, type: 'CompileError', message: said.join('\n'), frames: [own] };
  }
  // An example is built without line tables, so only a panic of the library's is in the backtrace too.
  const isTestCode = ({ file, line }: typeof own) =>
    file.includes('/rustdoctest') ||
    (file === own.file &&
      !new RegExp(`^ +at .*\\.rs:${line}:`, 'm').test(printed.replace(/^ +at \/rustc\/.*/gm, '')));
  const error = parsePanic(printed, { workspace, isTestCode });
  return { ...error, frames: [...error.frames.slice(error.assertion ? 1 : 0), own] };
}

// A compiler refuses a whole file for one test. That test fails, and the file runs again without it.
import { withLayer } from '../../analyse/source-context.js';
import type { RunResult } from '../../contracts/results.js';
import { type Failure, isFileFailure, type TestResult } from '../../contracts/results.js';
import type { RunEnvironment } from '../../contracts/runner.js';
import { readText } from '../../languages/package-files.js';
import { findLanguage } from '../../languages/registry.js';

const maxRounds = 4;

export async function runWithoutRefused(
  runEnvironment: RunEnvironment,
  files: string[],
  run: (runEnvironment: RunEnvironment, files: string[]) => Promise<RunResult>,
  round = 1,
): Promise<RunResult> {
  const first = await run(runEnvironment, files);
  if (first.status === 'broken' || round === maxRounds) return first;
  const layer = new Map<string, string>();
  const refused: TestResult[] = [];
  for (const { file, outcome } of first.results.filter(isFileFailure)) {
    if (outcome.failure.type !== 'CompileError') continue;
    const { failure } = outcome;
    const text =
      runEnvironment.layer?.get(file)?.toString() ?? readText(runEnvironment.project.root, file) ?? '';
    const lines = failure.frames.filter((frame) => frame.file === file).map(({ line }) => line);
    const left = (await findLanguage(file)?.testSyntax())?.blank?.(text, lines);
    if (failure.environment || !left?.tests.length) continue;
    if (left.text) layer.set(file, left.text);
    for (const { name, line, endLine } of left.tests) {
      const own = narrowToLines(failure, line, endLine);
      refused.push({ kind: 'test', file, name, suite: [], outcome: { status: 'failed', failure: own } });
    }
  }
  const others = first.results.filter(({ file }) => !refused.some((one) => one.file === file));
  if (layer.size === 0) return { ...first, results: [...others, ...refused] };
  const rest = await runWithoutRefused(withLayer(runEnvironment, layer), [...layer.keys()], run, round + 1);
  if (rest.status === 'broken') return first;
  for (const [label, ids] of rest.hits)
    first.hits.set(label, new Set([...(first.hits.get(label) ?? []), ...ids]));
  return { ...first, results: [...others, ...refused, ...rest.results] };
}

/** Each error in the message begins a line with `file:line:`. */
function narrowToLines(failure: Failure, first: number, last: number): Failure {
  const isOwn = (line: number) => first <= line && line <= last;
  const errors = failure.message
    .split(/\n(?=[^\n:]+:\d+:)/)
    .filter((error) => isOwn(Number(/:(\d+):/.exec(error)?.[1])));
  const frames = failure.frames.filter(({ line }) => isOwn(line));
  return { ...failure, message: errors.join('\n') || failure.message, frames };
}

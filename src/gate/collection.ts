// Refuses a test file that the project's own test command would pass over.

import type { SourceContext } from '../analyse/source-context.js';
import { GhostError } from '../project/error.js';

/** For what the runner cannot tell, since Ghost names the file to it. What it can tell shows when the file is run. */
export function requireCollected(context: SourceContext, path: string): void {
  const { runner, explainUncollected } = context.runEnvironment.toolchain;
  if (!explainUncollected && !runner.collects(path)) throw notCollected(context, path);
  const cause = explainUncollected?.(path);
  if (cause) throw notCollected(context, path, cause);
}

export function notCollected({ runEnvironment }: SourceContext, path: string, cause?: string): GhostError {
  const lines = [
    `${runEnvironment.toolchain.framework} does not collect ${path}, so Ghost wrote no tests there.`,
    cause,
    'Have your test command take that file, or choose a place that it does take: [tests] output_dir in ghost.toml, or --output.',
  ];
  return new GhostError('not-collected', lines.filter(Boolean).join('\n'));
}

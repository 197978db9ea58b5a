// Turns the files and options of `ghost generate` into requests for the write lane.
import { resolve } from 'node:path';
import { findLanguage, findReadLanguage } from '../../languages/registry.js';
import { GhostError } from '../../project/error.js';
import { needsFrameworkCompiler } from '../../project/file-kinds.js';
import { toProjectPath } from '../../project/find-root.js';
import type { SelectedFiles } from '../../select/select-files.js';
import type { Session } from '../session.js';
import type { WriteRequest } from './write-tests.js';

export interface WriteOptions {
  symbol?: string;
  force?: boolean;
  /** As they were typed. */
  output?: string;
  into?: string;
  review?: boolean;
}

/** The source files that get tests, each with its request. */
export function createWriteRequests(
  { project, index, emit }: Session,
  { files, named }: SelectedFiles,
  { symbol, force, output, into, review }: WriteOptions,
): WriteRequest[] {
  const sources: WriteRequest[] = [];
  for (const file of files) {
    const model = index.graph.file(file);
    if (!model || model.test || !findLanguage(file) || !index.scope.generates(file)) {
      const reason = model?.test ? 'it is a test file' : explainNoTests(file);
      if (named.has(file)) emit({ type: 'skipped', file, reason, quiet: false });
    } else if (symbol === undefined) {
      sources.push({ file });
    } else {
      const symbols = model.symbols
        .map(({ name }) => name)
        .filter((name) => name === symbol || name.endsWith(`.${symbol}`));
      if (symbols.length > 0) sources.push({ file, symbols });
    }
  }
  if (symbol !== undefined && sources.length === 0 && ![...named].some(needsFrameworkCompiler)) {
    const known = files.flatMap((file) => index.graph.file(file)?.symbols.map(({ name }) => name) ?? []);
    throw new GhostError(
      'no-such-symbol',
      `There is no function, method or class "${symbol}" there.\nName one of: ${known.slice(0, 20).join(', ') || '(none found)'}.`,
    );
  }
  const typed = into ?? output;
  if (typed !== undefined && sources.length > 1) {
    throw new GhostError(
      'usage',
      `${into === undefined ? '--output' : '--into'} names one test file, but ${sources.length} source files were given.\nName one source file, or set [tests] output_dir in ghost.toml.`,
    );
  }
  const testFile = typed === undefined ? undefined : toProjectPath(project.root, resolve(typed), typed);
  let delivery: WriteRequest['delivery'];
  if (review) delivery = 'review';
  else if (into !== undefined) delivery = 'into';
  return sources.map((source) => ({ ...source, force, output: testFile, delivery }));
}

function explainNoTests(file: string): string {
  if (needsFrameworkCompiler(file))
    return 'Ghost writes no tests for the files that Vue or Svelte compiles. It runs yours when they change';
  if (!findLanguage(file)) return `Ghost writes no ${findReadLanguage(file)?.title} tests`;
  return 'it is configuration, or ignored by ghost.toml';
}

// Works out the text of one of Ghost's test files from the two sides of a conflict.
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { SourceContext } from '../analyse/source-context.js';
import type { MergedFile, MergeSides } from '../contracts/merging.js';
import { decode } from '../project/decode.js';
import { GhostError } from '../project/error.js';
import { readFilesAtCommit, runGit } from '../project/git.js';
import { applyChange, formatIfHarmless, requireSuiteFile } from './changed-text.js';
import { type Conflict, readConflict } from './conflict-markers.js';
import { describeLayout } from './layout.js';
import { isSealed, type OwnTest } from './suite.js';

export interface Mended {
  /** It has conflict markers still, where both sides changed the same lines of a person's. */
  text: string;
  /** Ghost's tests that the two sides had changed differently. The file has both versions of each. */
  doubled: OwnTest[];
}

/** Where git keeps the version that both sides began with, while a merge is open. */
const baseStage = ':1';

export async function mendConflict(context: SourceContext, path: string, text: string): Promise<Mended> {
  const { syntax, placement, source } = context;
  const { root } = context.runEnvironment.project;
  const conflict = readConflict(text);
  if (!conflict) throw cannotMend(path, 'one of its conflict markers is missing');
  const staged = (await readFilesAtCommit(root, baseStage, [path])).get(path);
  const merged = syntax.merge?.(
    {
      ...conflict,
      base: staged ? decode(staged)?.text : conflict.base,
      layout: describeLayout(source, placement.module),
      isOwn: (test) => isSealed(context, test),
    },
    { ...placement.dialect, file: path },
  );
  if (!merged)
    throw cannotMend(path, 'a side does not parse, or the two import one name from different places');

  const doubled = findDisplaced(context, path, conflict, merged);
  let mended = applyChange(context, path, merged.text, { add: doubled });
  if (merged.disputes.length === 0)
    mended = (await formatIfHarmless(context, path, conflict.ours, mended)).text;
  for (const dispute of merged.disputes) {
    const lines = await mergeLines(dispute, conflict.labels);
    const around = `\n${mended}`;
    if (lines === undefined || !around.includes(`\n${dispute.ours}\n`))
      throw cannotMend(path, 'git could not merge the lines that you edited');
    mended = around.replace(`\n${dispute.ours}\n`, () => `\n${lines}`).slice(1);
  }
  return { text: mended, doubled };
}

function findDisplaced(
  context: SourceContext,
  path: string,
  conflict: Conflict,
  merged: MergedFile,
): OwnTest[] {
  return merged.displaced.flatMap(({ side, line }) =>
    requireSuiteFile(context, path, conflict[side]).own.filter(({ test }) => test.line === line),
  );
}

/** With git's own markers around the lines that both sides changed. Nothing if git fails. */
async function mergeLines(sides: MergeSides, labels: Conflict['labels']): Promise<string | undefined> {
  const folder = await mkdtemp(join(tmpdir(), 'ghost-merge-'));
  try {
    const names = ['ours', 'base', 'theirs'] as const;
    for (const name of names) await writeFile(join(folder, name), sides[name] ? `${sides[name]}\n` : '');
    const labelling = ['-L', labels.ours, '-L', 'base', '-L', labels.theirs];
    // Its exit status is the number of conflicts.
    const { stdout } = await runGit(folder, ['merge-file', '--stdout', ...labelling, ...names]);
    return Buffer.from(stdout ?? '').toString() || undefined;
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

function cannotMend(path: string, reason: string): GhostError {
  return new GhostError(
    'merge-conflict',
    `Ghost cannot mend the conflict in ${path}, and left it as it is: ${reason}.\nResolve it by hand, or bring git's markers back with \`git checkout --merge ${path}\` and try again.`,
  );
}

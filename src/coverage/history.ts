// The history of coverage: one line of JSON for each state of the code, and the trend that they show.
import { readFile } from 'node:fs/promises';
import * as z from 'zod';
import { decode } from '../project/decode.js';
import { errorMessage, GhostError, hasErrorCode } from '../project/error.js';
import { writeAtomically } from '../project/write-file.js';
import { describeMeasure, type Survey, sumCoverage } from './survey.js';

const entrySchema = z.looseObject({
  at: z.string(),
  commit: z.string().optional(),
  stamp: z.string(),
  measure: z.string(),
  covered: z.number(),
  total: z.number(),
  percent: z.number(),
  /** It fell by more than was allowed, and so is nothing to compare with. */
  refused: z.boolean().optional(),
});

export type HistoryEntry = z.infer<typeof entrySchema>;

export interface Trend {
  /** Oldest first, and all of one measure. The last is this one. */
  entries: HistoryEntry[];
  previous?: HistoryEntry;
  /** In percentage points; negative for a rise. */
  drop: number;
  refused: boolean;
}

const mostEntries = 1000;

/** Adds the survey to the history at `path`. The same code is entered once. */
export async function recordCoverage(
  path: string,
  { files, stamp, notes }: Survey,
  { commit, maxDrop }: { commit?: string; maxDrop?: number },
): Promise<Trend> {
  const measure = describeMeasure(files);
  const all = await readHistory(path);
  const last = all.findLast((entry) => entry.measure === measure);
  if (maxDrop !== undefined && !last && all.length > 0) {
    const cause = `--max-drop cannot compare coverage from "${measure}" with the history's, which is from "${all.at(-1)?.measure}".`;
    const remedy = 'Measure it as before, or run once without --max-drop to go on from this figure.';
    throw new GhostError('coverage-history', [cause, ...notes, remedy].join('\n'));
  }
  const repeated = last?.stamp === stamp ? last : undefined;
  const earlier = all.filter((entry) => entry !== repeated);
  const alike = earlier.filter((entry) => entry.measure === measure);
  const previous = alike.findLast(({ refused }) => !refused);
  const totals = sumCoverage(files);
  const drop = previous ? Math.round(100 * (previous.percent - totals.percent)) / 100 : 0;
  const refused = maxDrop !== undefined && drop > maxDrop;
  const staysRefused = maxDrop === undefined ? repeated?.refused : refused;
  const at = repeated?.at ?? new Date().toISOString();
  const entry: HistoryEntry = {
    at,
    commit,
    stamp,
    measure,
    ...totals,
    ...(staysRefused && { refused: true }),
  };
  const lines = [...earlier, entry].slice(-mostEntries).map((one) => `${JSON.stringify(one)}\n`);
  await writeAtomically(path, lines.join(''));
  return { entries: [...alike, entry], previous, drop, refused };
}

/** A file that holds anything else is refused, since it would be written over. */
export async function readHistory(path: string): Promise<HistoryEntry[]> {
  try {
    const rows = (decode(await readFile(path))?.text ?? '?').split('\n').filter((row) => row.trim());
    return rows.map((row) => entrySchema.parse(JSON.parse(row)));
  } catch (error) {
    if (hasErrorCode(error, 'ENOENT')) return [];
    const isForeign = error instanceof SyntaxError || error instanceof z.ZodError;
    const cause = isForeign ? 'it holds something else' : errorMessage(error);
    throw new GhostError(
      'coverage-history',
      `${path} cannot be read as a coverage history: ${cause}.\nName another file with --history, or delete this one to start anew.`,
    );
  }
}

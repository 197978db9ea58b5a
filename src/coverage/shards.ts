// Splits `ghost generate` among machines, and merges the results that they leave.
import { readdir, readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod';
import { groupBy } from '../project/collections.js';
import { decode } from '../project/decode.js';
import { GhostError } from '../project/error.js';
import { statePath } from '../project/ghost-files.js';
import { shortHash } from '../project/hash.js';
import { writeAtomically } from '../project/write-file.js';
import { type FileSurvey, fileSurveySchema, type Survey, withCovered } from './survey.js';

export interface Shard {
  /** From 1. */
  index: number;
  of: number;
}

const resultsSchema = z.object({
  format: z.literal(1),
  index: z.int().min(1),
  of: z.int().min(1).max(1000),
  /** Of the code and tests that it started from. */
  stamp: z.string(),
  /** Of all files, since a shard's tests also run the code of others. */
  before: z.array(fileSurveySchema),
  after: z.array(fileSurveySchema),
  kept: z.number(),
  tokens: z.number(),
  findings: z.array(
    z.object({
      id: z.string(),
      verdict: z.string(),
      file: z.string(),
      symbol: z.string(),
      line: z.number(),
      summary: z.string(),
    }),
  ),
  unchecked: z
    .array(z.object({ file: z.string(), symbol: z.string(), line: z.number(), reason: z.string() }))
    .default([]),
});

export type ShardResults = Omit<z.infer<typeof resultsSchema>, 'format'>;

export interface Merged extends Pick<ShardResults, 'before' | 'kept' | 'tokens' | 'findings' | 'unchecked'> {
  survey: Survey;
}

const mostMegabytes = 200;

/** By its path alone, so that every machine agrees whatever its history or coverage. */
export function isInShard(file: string, { index, of }: Shard): boolean {
  return Number.parseInt(shortHash(file).slice(0, 8), 16) % of === index - 1;
}

/** Gives the file's path in the project. */
export async function saveShard(root: string, results: ShardResults): Promise<string> {
  const name = `${results.index}-of-${results.of}.json`;
  await writeAtomically(
    statePath(root, 'shards', name),
    `${JSON.stringify(resultsSchema.parse({ format: 1, ...results }))}\n`,
  );
  return `.ghost/shards/${name}`;
}

/** `paths` are results, or folders that hold them. Every shard of one run must be there. */
export async function mergeShards(paths: string[]): Promise<Merged> {
  const found = await Promise.all((await Promise.all(paths.map(findResultFiles))).flat().map(readResults));
  const shards = [...new Map(found.map((one) => [`${one.index} ${one.of} ${one.stamp}`, one])).values()];
  const [first] = shards;
  if (!first) throw refusal(`There are no shards' results in ${paths.join(', ')}.`);
  const joinHashes = ({ before }: ShardResults) => before.map(({ hash }) => hash).join();
  if (
    shards.some((one) => one.of !== first.of || joinHashes(one) !== joinHashes(first)) ||
    shards.length > first.of
  )
    throw refusal('These results come from different runs: their code or their number of shards differs.');
  const missing = Array.from({ length: first.of }, (_, at) => at + 1).filter(
    (index) => !shards.some((one) => one.index === index),
  );
  if (missing.length > 0)
    throw refusal(`The results of shard ${missing.slice(0, 20).join(', ')} of ${first.of} are missing.`);

  const sum = (key: 'kept' | 'tokens') => shards.reduce((total, one) => total + one[key], 0);
  const surveys = shards.flatMap(({ after }) => after);
  const files = [...groupBy(surveys, ({ file }) => file).values()].map(mergeSurveys);
  const findings = new Map(shards.flatMap((one) => one.findings).map((one) => [one.id, one]));
  const stamp = shortHash(first.stamp, JSON.stringify(files));
  return {
    survey: { files, stamp, notes: [`Coverage is merged from the runs of ${first.of} shards.`] },
    before: first.before,
    kept: sum('kept'),
    tokens: sum('tokens'),
    findings: [...findings.values()],
    unchecked: shards.toSorted((a, b) => a.index - b.index).flatMap(({ unchecked }) => unchecked),
  };
}

/** A branch is covered if any shard's suite takes it. */
function mergeSurveys(versions: FileSurvey[]): FileSurvey {
  const measured = versions.filter(({ source }) => source === 'run');
  const missed = measured.map(
    ({ symbols }) => new Set(symbols.flatMap((symbol) => symbol.missed.map(({ id }) => id))),
  );
  return withCovered((measured[0] ?? versions[0]) as FileSurvey, (id) => missed.some((ids) => !ids.has(id)));
}

async function findResultFiles(path: string): Promise<string[]> {
  const stats = await stat(path).catch(() => undefined);
  if (!stats) throw refusal(`There is no file or folder ${path}.`);
  if (!stats.isDirectory()) return [path];
  const names = await readdir(path, { recursive: true });
  return names
    .filter((name) => /(^|\/)\d+-of-\d+\.json$/i.test(name))
    .sort()
    .map((name) => join(path, name));
}

async function readResults(path: string): Promise<ShardResults> {
  let data: { format?: unknown } | undefined;
  try {
    const stats = await stat(path);
    if (stats.isFile() && stats.size <= mostMegabytes * 1024 * 1024)
      data = JSON.parse(decode(await readFile(path))?.text ?? '');
  } catch {
    // It is refused below.
  }
  const results = resultsSchema.safeParse(data).data;
  if (results) return results;
  if (Number(data?.format) > 1)
    throw new GhostError('shards', `${path} is from a newer Ghost.\nUpgrade this one.`);
  throw refusal(`${path} does not hold a shard's results.`);
}

function refusal(cause: string): GhostError {
  return new GhostError(
    'shards',
    `${cause}\nGive \`ghost report\` the file that each \`ghost generate --shard I/N\` of one run left in .ghost/shards/.`,
  );
}

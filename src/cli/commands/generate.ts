// `ghost generate`: runs the affected tests once, and writes the missing ones.

import { existsSync } from 'node:fs';
import type { Shard } from '../../coverage/shards.js';
import type { WriteOptions } from '../../pipeline/write/plan-writes.js';
import { GhostError } from '../../project/error.js';
import { type LaneFlags, runLanes } from '../with-output.js';

interface GenerateFlags extends LaneFlags, WriteOptions {
  all?: boolean;
  limit?: number;
  targetCoverage?: number;
  shard?: string;
  dryRun?: boolean;
}

const mostShards = 1000;

export function run(paths: string[], flags: GenerateFlags): Promise<0 | 1 | 2> {
  const { output, into, review, force, symbol, all, since, limit, targetCoverage, dryRun } = flags;
  if (into !== undefined && !existsSync(into))
    throw new GhostError(
      'no-such-path',
      `There is no file ${into}.\nGive --into a test file of yours, or name a new one with --output.`,
    );
  const shard = flags.shard === undefined ? undefined : parseShard(flags.shard);
  const ranks = [all, limit, targetCoverage, shard, dryRun].some((flag) => flag !== undefined);
  const backfill = ranks ? { limit, targetCoverage, shard, dryRun } : undefined;
  const here = all || since !== undefined ? [] : ['.'];
  return runLanes(paths.length > 0 ? paths : here, flags, { output, into, review, force, symbol, backfill });
}

function parseShard(typed: string): Shard {
  const [index = 0, of = 0] = /^(\d+)\/(\d+)$/.exec(typed.trim())?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= of && of <= mostShards) return { index, of };
  throw new GhostError(
    'usage',
    `--shard cannot be "${typed}".\nGive I/N, such as 1/4, with I from 1 to N and N at most ${mostShards}.`,
  );
}

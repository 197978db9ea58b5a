import { type LaneFlags, runLanes } from '../with-output.js';

interface GenerateFlags extends LaneFlags {
  output?: string;
  force?: boolean;
  symbol?: string;
  all?: boolean;
}

export function run(paths: string[], flags: GenerateFlags): Promise<0 | 1 | 2> {
  const { output, force, symbol, all, since } = flags;
  const here = all || since !== undefined ? [] : ['.'];
  return runLanes(paths.length > 0 ? paths : here, flags, { output, force, symbol });
}

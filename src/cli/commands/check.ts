// `ghost check`: runs the affected tests once, and writes none.

import { type LaneFlags, runLanes } from '../with-output.js';

export function run(paths: string[], flags: LaneFlags): Promise<0 | 1 | 2> {
  return runLanes(paths, flags);
}

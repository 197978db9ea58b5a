// `ghost version`: prints Ghost's version.

import { ghostVersion } from '../../project/shipped.js';
import { printResult } from '../../report/print.js';
import type { CommonFlags } from '../parse-arguments.js';

export async function run(_args: string[], flags: CommonFlags): Promise<0> {
  const version = ghostVersion();
  printResult(flags, { type: 'version', version, node: process.versions.node }, `ghost ${version}`);
  return 0;
}

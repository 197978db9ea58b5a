// `ghost version`: prints Ghost's version.

import { ghostVersion } from '../../project/shipped.js';
import { printJson, printLine } from '../../report/print.js';
import type { CommonFlags } from '../parse-arguments.js';

export async function run(_args: string[], flags: CommonFlags): Promise<0> {
  const version = ghostVersion();
  if (flags.json) printJson({ type: 'version', version, node: process.versions.node });
  else printLine(`ghost ${version}`);
  return 0;
}

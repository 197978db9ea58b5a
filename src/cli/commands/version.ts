import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ghostRoot } from '../../project/shipped.js';
import { printJson, printLine } from '../../report/print.js';
import type { CommonFlags } from '../parse-arguments.js';

export async function run(_args: string[], flags: CommonFlags): Promise<0> {
  const { version } = JSON.parse(readFileSync(join(ghostRoot, 'package.json'), 'utf8'));
  if (flags.json) printJson({ type: 'version', version, node: process.versions.node });
  else printLine(`ghost ${version}`);
  return 0;
}

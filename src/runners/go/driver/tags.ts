/** Decides with which build tags each test file is built, and names those that no tags reach. */

import { readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { execute } from '../../driver/execute.js';
import type { DriverReport } from '../../driver/job.js';
import type { OwnFlags } from '../own-flags.js';
import { architectures, systems } from '../platforms.js';

/** What the machine decides, or by custom nothing does. No `-tags` is a remedy for these. */
const builtInTag = new RegExp(`^(${systems}|${architectures}|unix|cgo|gc|gccgo|ignore|go1\\.\\d+)$`);

export interface GoDetails extends OwnFlags {
  go: string;
  limitSeconds: number;
}

/** Gives the files of one package by the first list of tags that builds them. */
export async function groupByTags(
  { go, tagLists, knowsAllTags }: GoDetails,
  files: string[],
  report: DriverReport,
): Promise<Map<string, string[]>> {
  const groups = new Map<string, string[]>();
  let left = files;
  for (const tags of tagLists) {
    const ignored = await findIgnored(go, tags, left);
    const built = left.filter((file) => !ignored.includes(file));
    if (built.length > 0) groups.set(tags, built);
    left = ignored;
  }
  for (const file of left) leaveOut(file, knowsAllTags, report);
  return groups;
}

async function findIgnored(go: string, tags: string, files: string[]): Promise<string[]> {
  const [constrained] = files.filter(readConstraint);
  if (!constrained) return [];
  const args = ['list', '-e', '-find', `-tags=${tags}`, '-f', '{{join .IgnoredGoFiles "\\n"}}', '.'];
  const { output } = await execute(go, args, { cwd: dirname(constrained) });
  const names = output.split('\n');
  return files.filter((file) => names.includes(basename(file)));
}

function leaveOut(file: string, knowsAllTags: boolean, report: DriverReport): void {
  const constraint = readConstraint(file) ?? '';
  const tags = constraint.match(/[\w.]+/g) ?? [];
  if (tags.some((tag) => !builtInTag.test(tag))) {
    const cause = knowsAllTags ? '' : ", and Ghost cannot read all the tags of the project's test command";
    const reason = `Its tests did not run: they are behind \`//go:build ${constraint}\`${cause}.\nTo run them, spell out \`-tags\` in the Makefile's test target, or in GOFLAGS.`;
    report.send({ type: 'left-out', file, reason, excused: knowsAllTags });
  }
  report.send({ type: 'done', file });
}

function readConstraint(file: string): string | undefined {
  const [head = ''] = readFileSync(file, 'utf8').split(/^package\s/m);
  return /^\uFEFF?\/\/go:build (.*\S)/m.exec(head)?.[1];
}

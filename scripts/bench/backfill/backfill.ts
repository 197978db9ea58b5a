import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { installedGhost } from '../installed.js';
import { percent, printRows, sum, timed } from '../table.js';
import { algorithms } from './algorithms.js';
import type { Subject } from './subject.js';
import { workspace } from './workspace.js';

/** `generate --all` with no model on existing projects, measured by their own coverage tools. */
export async function run(args: string[]): Promise<void> {
  const { values } = parseArgs({ args, options: { ghost: { type: 'string' }, only: { type: 'string' } } });
  const ghost = await installedGhost(values.ghost);
  const subjects: Record<string, Subject> = { algorithms, workspace };
  for (const [name, subject] of Object.entries(subjects).filter(
    ([one]) => !values.only || values.only === one,
  )) {
    const root = await subject.prepare();
    console.error(`${name}: ${root}`);
    const before = await subject.measure(root);
    const [events, seconds] = await timed(() => ghost(root, 'generate', '--all'));
    const written = testsIn(root);
    const after = await subject.measure(root);
    const [, secondsAgain] = await timed(() => ghost(root, 'generate', '--all'));
    const findings = events.filter(({ type }) => type === 'finding');
    for (const { verdict, file, symbol, summary } of findings)
      console.error(`${verdict} ${file} ${symbol}: ${summary}`);
    const figures = {
      Lines: after.lines,
      'Covered before': percent(1 - before.missed / before.lines),
      'Covered after': percent(1 - after.missed / after.lines),
      'Uncovered lines closed': `${before.missed - after.missed} of ${before.missed}, ${percent(1 - after.missed / before.missed)}`,
      'Tests added': sum(events.map(({ type, kept = 0 }) => (type === 'tests' ? kept : 0))),
      Duplicates: (await subject.duplicates?.(root))?.length ?? '',
      'Suite is green': String(after.passed),
      Bugs: findings.filter(({ verdict }) => verdict === 'bug').length,
      'Other findings': findings.filter(({ verdict }) => verdict !== 'bug').length,
      Seconds: Math.round(seconds),
      'A second run changes files': String(testsIn(root) !== written),
      'A second run, seconds': Math.round(secondsAgain),
    };
    printRows(Object.fromEntries(Object.entries(figures).map(([what, value]) => [what, { [name]: value }])));
  }
}

function testsIn(root: string): string {
  return ['tests', 'packages']
    .filter((folder) => readdirSync(root).includes(folder))
    .flatMap((folder) =>
      readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' }).map((path) =>
        join(root, folder, path),
      ),
    )
    .filter((path) => /ghost[^/]*\.(py|tsx?)$/.test(path))
    .sort()
    .map((path) => readFileSync(path, 'utf8'))
    .join('\0');
}

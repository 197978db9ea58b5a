import { type Event, scratchFolder, writeFiles } from '../installed.js';
import { type Docs, fileOf, type Language, sourceOf, type Task, type Version } from './tasks.js';

/** The tasks of one language as a project, a file each. */
export class Workload {
  readonly root = scratchFolder('bugs');

  constructor(
    readonly tasks: Task[],
    readonly language: Language,
    readonly docs: Docs,
    settings = '',
  ) {
    const manifest: Record<string, string> =
      language === 'js' ? { 'package.json': '{ "name": "tasks" }\n' } : {};
    writeFiles(this.root, { ...manifest, 'ghost.toml': `${settings}\n[notify]\ndesktop = false\n` });
  }

  async save(version: Version, rewrite = async (source: string) => source): Promise<this> {
    for (const task of this.tasks) {
      const source = await rewrite(sourceOf(task, this.language, version, this.docs));
      writeFiles(this.root, { [fileOf(task, this.language)]: source });
    }
    return this;
  }
}

/** The files with a finding, of these verdicts if any are given. */
export function flagged(events: Event[], ...verdicts: string[]): Set<string> {
  const findings = events.filter(
    ({ type, verdict = '' }) => type === 'finding' && (verdicts.length === 0 || verdicts.includes(verdict)),
  );
  return new Set(findings.map(({ file = '' }) => file));
}

/** Found in the buggy version, and not in the correct one as well. */
export function recalled(onBuggy: Set<string>, onCorrect: Set<string>): Set<string> {
  return new Set([...onBuggy].filter((file) => !onCorrect.has(file)));
}

export function share({ size }: { size: number }, of: number): string {
  return `${size}/${of} (${((100 * size) / of).toFixed(1)}%)`;
}

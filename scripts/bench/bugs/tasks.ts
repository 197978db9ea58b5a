import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export type Language = 'python' | 'js';
export type Version = 'correct' | 'buggy';
/** `prose` is the docs without their examples. */
export type Docs = 'full' | 'prose' | 'none';

/** A row of HumanEvalPack. Its `test` is the ground truth, and is never read. */
export interface Task {
  task_id: string;
  entry_point: string;
  prompt: string;
  declaration: string;
  canonical_solution: string;
  buggy_solution: string;
}

export function readTasks(folder: string, language: Language): Task[] {
  const lines = readFileSync(join(folder, `humanevalpack-${language}.jsonl`), 'utf8').split('\n');
  return lines.filter(Boolean).map((line) => JSON.parse(line));
}

/** Evenly spaced, so that the same size is always the same tasks. */
export function sampleOf<T>(items: T[], size: number, offset = 0): T[] {
  const step = items.length / Math.min(size, items.length);
  return Array.from(
    { length: Math.min(size, items.length) },
    (_, at) => items[Math.floor((at + offset) * step)] as T,
  );
}

export function fileOf(task: Task, language: Language): string {
  return `task_${task.task_id.split('/')[1]}.${language === 'python' ? 'py' : 'js'}`;
}

export function sourceOf(task: Task, language: Language, version: Version, docs: Docs): string {
  const head = { full: task.prompt, prose: withoutExamples(task), none: task.declaration }[docs];
  const body = version === 'correct' ? task.canonical_solution : task.buggy_solution;
  // One row spells its entry point in another letter case than its code does.
  const [name] = new RegExp(String.raw`\b${task.entry_point}\b`, 'i').exec(task.declaration) ?? [];
  return language === 'python' ? head + body : `${head}${body}\nmodule.exports = { ${name} };\n`;
}

/** In this data the examples come last, so the docs are cut where the first one starts. */
function withoutExamples({ prompt, entry_point: name }: Task): string {
  const lines = prompt.split('\n');
  const closing = lines.findLastIndex((line) => /("""|'''|\*\/)\s*$/.test(line));
  const opening = lines.findLastIndex((line, at) => at < closing && /"""|'''|\/\*/.test(line));
  const example = new RegExp(
    String.raw`>>>|^\W*(for )?(examples?|e\.g)\b|^\s*for \w+ =|\b${name} ?\(.*\).*(=|>|➞|return)`,
    'i',
  );
  const first = lines.findIndex((line, at) => at > opening && at < closing && example.test(line));
  return first < 0 ? prompt : [...lines.slice(0, first), ...lines.slice(closing)].join('\n');
}

// Stores what earlier heals taught.
import { shortHash } from '../project/hash.js';
import { Records } from './records.js';

/** A fix that healed a test, for later prompts. */
export interface Lesson {
  language: string;
  packageDir: string;
  text: string;
  /** ISO 8601. */
  learntAt: string;
}

const mostKept = 20;
const records = new Records<Lesson>(
  'lessons',
  ({ text, learntAt }) => typeof text === 'string' && typeof learntAt === 'string',
);
const hashLesson = ({ language, packageDir, text }: Lesson): string => shortHash(language, packageDir, text);

/** The newest first. */
export async function readLessons(root: string): Promise<Lesson[]> {
  return (await records.all(root)).sort((a, b) => b.learntAt.localeCompare(a.learntAt));
}

export async function noteLesson(root: string, lesson: Lesson): Promise<void> {
  await records.write(root, hashLesson(lesson), lesson);
  await forgetLessons(root, mostKept);
}

/** All but the newest `keep`. */
export async function forgetLessons(root: string, keep = 0): Promise<void> {
  for (const old of (await readLessons(root)).slice(keep)) await records.remove(root, hashLesson(old));
}

import type { Analysis } from '../contracts/analysis.js';
import type { ReadLanguage } from '../contracts/language.js';
import { readerOf } from '../languages/registry.js';

const loaded = new Map<ReadLanguage | undefined, Analysis>();

export async function loadParsers(paths: Iterable<string>): Promise<void> {
  for (const language of new Set([...paths].map(readerOf)))
    if (language && !loaded.has(language)) loaded.set(language, await language.analysis());
}

export function parserOf(path: string): Analysis {
  const analysis = loaded.get(readerOf(path));
  if (!analysis) throw new Error(`No parser is loaded for ${path}.`);
  return analysis;
}

import type { Analysis } from '../languages/contract/analysis.js';
import type { Language } from '../languages/contract/language.js';
import { languageOf } from '../languages/registry.js';

const loaded = new Map<Language | undefined, Analysis>();

export async function loadParsers(paths: Iterable<string>): Promise<void> {
  for (const language of new Set([...paths].map(languageOf)))
    if (language && !loaded.has(language)) loaded.set(language, await language.analysis());
}

export function parserOf(path: string): Analysis {
  const analysis = loaded.get(languageOf(path));
  if (!analysis) throw new Error(`No parser is loaded for ${path}.`);
  return analysis;
}

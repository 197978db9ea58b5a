import { extname } from 'node:path';
import type { Language } from './contract/language.js';
import { javascript } from './javascript/index.js';
import { python } from './python/index.js';

export const languages: Language[] = [javascript, python];

export function languageOf(path: string): Language | undefined {
  const extension = extname(path).toLowerCase();
  return languages.find((language) => language.extensions.includes(extension));
}

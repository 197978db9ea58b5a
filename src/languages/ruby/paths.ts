// How a Ruby project is laid out.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { capitalise } from '../common/tests/names.js';
import { readText } from '../package-files.js';

/** lib/rack/test/ and app/models/ab_test.rb are source. */
export function isTestFile(path: string): boolean {
  const first = /(?:^|\/)(spec|tests?|lib|app)\//.exec(path)?.[1];
  if (first && first !== 'lib' && first !== 'app') return true;
  return /_(spec|ghost|ghost_test)\.rb$/.test(path) || (!first && path.endsWith('_test.rb'));
}

export const isRailsApp = (base: string): boolean =>
  ['config/application.rb', 'config/environment.rb'].every((path) => existsSync(join(base, path)));

/** The values that the .rspec in this folder gives to an option. */
export function rspecOptions(base: string, option: RegExp): string[] {
  const text = (readText(base, '.rspec') ?? '').replace(/^\s*#.*/gm, '');
  const given = new RegExp(`(?:^|\\s)(?:${option.source})[ =]*(?:"([^"]*)"|'([^']*)'|(\\S+))`, 'g');
  return Array.from(text.matchAll(given), (match) => match[1] ?? match[2] ?? match[3] ?? '');
}

export const camelised = (words: string): string =>
  (words.match(/[\p{L}\p{N}]+/gu) ?? []).map(capitalise).join('');

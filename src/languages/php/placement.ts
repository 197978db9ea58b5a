// What a PHP test file must know of its place, and how names and strings are spelt there.
import type { Import } from '../../contracts/cases.js';
import type { Dialect, Placement } from '../../contracts/test-syntax.js';

export interface PhpDialect extends Dialect {
  /** The class that the source file declares, with its namespace. */
  tested?: string;
  /** How each test class must say what it covers, where PHPUnit is told to insist. */
  covers?: 'attribute' | 'annotation';
  /** The tests have a database of their own, which each may empty. */
  refreshesDatabase?: boolean;
}

export interface PhpPlacement extends Placement {
  dialect: PhpDialect;
  /** For a controller: the request that reaches each action, by its symbol. */
  requests?: Map<string, { method: string; path: string }>;
}

export const classImport = (module: string): Import => ({ module, local: module.replace(/.*\\/, '') });

export const className = (words: string): string =>
  words.replace(/(?:^|[^\p{L}\p{N}]+)(.?)/gu, (_, first) => first.toUpperCase()).replace(/^(?=\d)/, '_');

export const quoted = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;

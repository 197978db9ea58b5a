// Which files count as source, by their language and by what ghost.toml says of languages and patterns.
import { posix } from 'node:path';
import picomatch from 'picomatch';
import type { Config } from '../contracts/config.js';
import type { ReadLanguage } from '../contracts/language.js';
import { findLanguage, findReadLanguage, readLanguages } from '../languages/registry.js';
import { isBundledConfiguration } from '../project/file-kinds.js';
import type { FileSelection } from '../project/scope.js';

/** `alsoReads` says which files count too, of the languages that have no runner of Ghost's. */
export function createSourceFilter(config: Config, alsoReads?: (path: string) => boolean): FileSelection {
  const chosen = readLanguages.filter((language) => findExcludingSettings(language, config).length === 0);
  const patterns = readPatterns(config).map((pattern) => (pattern.includes('/') ? pattern : `**/${pattern}`));
  const matches = patterns.length > 0 ? picomatch(patterns, { nocase: true, dot: true }) : () => true;
  return (path) => {
    const language = findReadLanguage(path);
    if (!language || !(findLanguage(path) || alsoReads?.(path))) return 'no-source';
    if (isBundledConfiguration(path)) return 'no-source';
    if (!chosen.includes(language)) return 'other-language';
    return matches(path) ? 'selected' : 'unmatched';
  };
}

/** One for each language of these files. */
export function leftOutNotices(paths: string[], config: Config): string[] {
  const languages = [...new Set(paths.map(findReadLanguage))].filter((language) => language !== undefined);
  return languages.map((language) => {
    const settings = findExcludingSettings(language, config);
    return (
      `Ghost leaves out this project's ${language.title} files, because ghost.toml sets ${settings.join(' and ')}. ` +
      `Remove ${settings.length > 1 ? 'those lines' : 'that line'} to include them.`
    );
  });
}

function findExcludingSettings(language: ReadLanguage, config: Config): string[] {
  const { language: name } = config.project;
  const patterns = readPatterns(config);
  const settings: string[] = [];
  if (name !== 'auto' && !language.names.includes(name))
    settings.push(`[project] language = ${JSON.stringify(name)}`);
  if (patterns.length > 0 && !patterns.some((pattern) => canMatch(pattern, language)))
    settings.push(`[watcher] patterns = ${JSON.stringify(config.watcher.patterns)}`);
  return settings;
}

function readPatterns(config: Config): string[] {
  return config.watcher.patterns.map((pattern) => pattern.replace(/^\.\//, '')).filter(Boolean);
}

function canMatch(pattern: string, language: ReadLanguage): boolean {
  const ending = posix.extname(pattern);
  const matches = picomatch(`*${ending}`, { nocase: true });
  // An ending cut out of a choice, as in `{*.py,*.ts}`, says nothing about the other choices.
  const unsure = ending.includes('}') && !ending.includes('{');
  return unsure || language.extensions.some((extension) => matches(`file${extension}`));
}

// Reads the configuration files of Python tools, and their patterns of paths.
import picomatch from 'picomatch';
import { readText } from '../../../languages/package-files.js';
import { pickValue, readToml } from '../../../languages/parsed-data.js';
import { joinPath } from '../../../languages/paths.js';

/** `[tool.<name>]` of the folder's pyproject.toml. */
export function toolTable(root: string, folder: string, name: string): unknown {
  return pickValue(readToml(root, folder, 'pyproject.toml'), 'tool', name);
}

/** By section and key. A value keeps its line breaks, which a verbose regular expression needs. */
export function readSections(...path: string[]): Map<string, Record<string, string>> {
  const sections = new Map<string, Record<string, string>>();
  let values: Record<string, string> = {};
  let key = '';
  for (const line of (readText(...path) ?? '').split('\n')) {
    const [, section] = /^\[([^\]]+)\]/.exec(line) ?? [];
    const [head, name] = /^([\w-]+)[ \t]*[=:]/.exec(line) ?? [''];
    if (section) {
      values = {};
      sections.set(section, values);
    } else if (line.trim() && !/^[#;]/.test(line.trim())) {
      key = name ?? key;
      values[key] = `${name ? '' : `${values[key]}\n`}${line.slice(head.length).trim()}`;
    }
  }
  return sections;
}

/** As Python's `re.search`. A pattern that JavaScript cannot read matches nothing. */
export function searches(pattern: string, path: string): boolean {
  const trimmed = pattern.trim();
  const source = trimmed.startsWith('(?x)')
    ? trimmed.slice(4).replace(/(\\.)|#.*|\s/g, (_, escaped = '') => escaped)
    : trimmed;
  try {
    return source !== '' && new RegExp(source).test(path);
  } catch {
    return false;
  }
}

/** Whether a list of files, folders and globs, as type checkers take them, has this file in it. */
export function matchesPaths(patterns: string[], path: string): boolean {
  const globs = patterns.flatMap((pattern) => [joinPath(pattern), joinPath(pattern, '**')]).filter(Boolean);
  return picomatch(globs, { dot: true })(path);
}

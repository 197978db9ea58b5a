// Reads the configuration files of Python tools and of pre-commit, and their patterns of paths.
import picomatch from 'picomatch';
import { readText } from '../../../languages/package-files.js';
import { pickValue, readToml } from '../../../languages/parsed-data.js';
import { joinPath } from '../../../languages/paths.js';

export interface Hook {
  /** Whether its `files` and `exclude` let the path through. */
  applies: boolean;
  args: string[];
}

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

/** A hook in the project's .pre-commit-config.yaml, which is read in the block style that pre-commit documents. */
export function findHook(root: string, path: string, ...ids: string[]): Hook | undefined {
  const lines = (readText(root, '.pre-commit-config.yaml') ?? '')
    .split('\n')
    .filter((line) => line.trim() && !line.trim().startsWith('#'));
  const hooks = lines.flatMap((line, at) => {
    const [, dash = '', id = ''] = /^( *- +)id: *['"]?([\w-]+)/.exec(line) ?? [];
    if (!ids.includes(id)) return [];
    const body = takeIndented(lines, at + 1, dash.length).map((inner) => inner.slice(dash.length));
    const args = field(body, 'args')
      .split(/[\s,'"[\]]+/)
      .filter((word) => word && word !== '-');
    return [{ applies: passesFilters(lines, path) && passesFilters(body, path), args }];
  });
  return hooks.find(({ applies }) => applies) ?? hooks[0];
}

function passesFilters(lines: string[], path: string): boolean {
  const files = field(lines, 'files');
  return (!files || searches(files, path)) && !searches(field(lines, 'exclude'), path);
}

function field(lines: string[], key: string): string {
  const at = lines.findIndex((line) => line.startsWith(`${key}:`));
  if (at < 0) return '';
  const [first = ''] = lines[at]?.slice(key.length + 1).split(' #') ?? [];
  const value = [first.trim().replace(/^[|>][+-]?$/, ''), ...takeIndented(lines, at + 1, 1)]
    .join('\n')
    .trim();
  if (value.startsWith('"')) return value.slice(1, -1).replaceAll('\\\\', '\\');
  return value.startsWith("'") ? value.slice(1, -1) : value;
}

function takeIndented(lines: string[], start: number, margin: number): string[] {
  const end = lines.findIndex((line, at) => at >= start && line.search(/\S/) < margin);
  return lines.slice(start, end < 0 ? undefined : end);
}

// Reads .pre-commit-config.yaml.
import { readText } from '../../../languages/package-files.js';
import { searches } from './config-files.js';

export interface Hook {
  /** Whether its `files` and `exclude` let the path through. */
  applies: boolean;
  args: string[];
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
  const [first = ''] = lines[at]?.slice(key.length + 1).split(' #') ?? [];
  if (at < 0) return '';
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

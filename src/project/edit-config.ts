// Changes settings in ghost.toml, and keeps its comments and layout.

import { isDeepStrictEqual } from 'node:util';
import { GhostError } from './error.js';
import { writtenSettings } from './parse-config.js';

/** By `section.key`. An undefined value comments the setting out. */
export type ConfigEdits = Record<string, string | undefined>;

const literal = String.raw`"""[^"]*"""|'''[^']*'''|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|[\w.+-]+`;

/** Changes these settings in the text of `ghost.toml`, and leaves every other character as it is. */
export function editConfig(toml: string, changes: ConfigEdits, file: string): string {
  return Object.entries(changes).reduce((text, [name, value]) => editOne(text, name, value, file), toml);
}

/** The TOML library cannot edit in place, so each likely edit is tried until it reads back as meant. */
function editOne(text: string, name: string, value: string | undefined, file: string): string {
  const wanted = writtenSettings(text, file);
  if (wanted.get(name) === value) return text;
  if (value === undefined) wanted.delete(name);
  else wanted.set(name, value);
  for (const edited of likelyEdits(text, name, value)) {
    if (hasSettings(edited, wanted)) return edited;
  }
  throw new GhostError(
    'config',
    `Ghost cannot change ${name} in ${file} without rewriting what is around it.\nPlease edit the file by hand.`,
  );
}

function* likelyEdits(text: string, name: string, value: string | undefined): Generator<string> {
  const [section = '', key = ''] = name.split('.');
  const splice = (start: number, end: number, added: string) =>
    text.slice(0, start) + added + text.slice(end);
  const all = (pattern: string) => text.matchAll(new RegExp(pattern, 'gim'));
  const quoted = JSON.stringify(value);
  for (const match of all(String.raw`(\b${key.replaceAll('_', '[_-]')}["']?[ \t]*=[ \t]*)(${literal})`)) {
    const lineStart = text.lastIndexOf('\n', match.index) + 1;
    if (value === undefined) yield splice(lineStart, lineStart, '# ');
    else yield splice(match.index, match.index + match[0].length, match[1] + quoted);
  }
  if (value === undefined) return;
  const line = `${key} = ${quoted}`;
  const header = String.raw`^[ \t]*\[[ \t]*["']?${section}["']?[ \t]*\].*`;
  for (const match of [...all(String.raw`${header}(\n(?![ \t]*\[).+)*`), ...all(header)]) {
    const end = match.index + match[0].length;
    yield splice(end, end, `\n${line}`);
  }
  const gap = text.endsWith('\n') ? '\n' : '\n\n';
  yield `${text && text + gap}[${section}]\n${line}\n`;
  for (const { index } of all(String.raw`^[ \t]*${section}\.`))
    yield splice(index, index, `${section}.${line}\n`);
  for (const match of all(String.raw`^[ \t]*${section}[ \t]*=[ \t]*\{`)) {
    const end = match.index + match[0].length;
    yield splice(end, end, ` ${line},`);
  }
}

function hasSettings(text: string, wanted: Map<string, unknown>): boolean {
  try {
    return isDeepStrictEqual(writtenSettings(text, ''), wanted);
  } catch {
    return false;
  }
}

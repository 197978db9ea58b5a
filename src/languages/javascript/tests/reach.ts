// How a JavaScript test imports and names the symbol under test.
import { posix } from 'node:path';
import type { Import } from '../../../contracts/cases.js';
import type { Subject } from '../../../contracts/test-syntax.js';
import { GhostError } from '../../../project/error.js';
import { capitalise } from '../../common/tests/names.js';
import { isIdentifier } from '../tree.js';
import { avoidReserved, usesRequire } from './framework.js';
import { quote } from './write-code.js';

export function reach(subject: Subject): { imports: Import[]; reference: string } {
  const imported = buildSubjectImport(subject);
  const members = subject.symbol.access?.members ?? [];
  return { imports: [imported], reference: imported.local + members.map(toKey).map(accessor).join('') };
}

/** The symbol as the package's entry point exports it, if tests are to go that way. */
export function throughEntry(subject: Subject): Subject {
  const { symbol, placement } = subject;
  const { entry } = placement;
  const names =
    entry?.source === symbol.file && entry.exports.find(([own]) => own === symbol.access?.exported);
  if (!names || !symbol.access) return subject;
  return {
    ...subject,
    symbol: { ...symbol, access: { ...symbol.access, exported: names[1] } },
    placement: { ...placement, module: entry.module, entry: undefined },
  };
}

export function buildSubjectImport(subject: Subject): Import {
  const { symbol, placement } = throughEntry(subject);
  if (!symbol.access) {
    throw new GhostError('unreachable', `A test cannot reach ${symbol.name} in ${symbol.file}. Export it.`);
  }
  const { exported, members } = symbol.access;
  const { module, dialect } = placement;
  if (exported !== undefined && exported !== 'default') {
    const local = avoidReserved(isIdentifier(exported) ? exported : camelCase(exported));
    return { module, name: exported, local };
  }
  // `Cart.add` names its owner. A lone `add` in `module.exports = { add }` does not, so the file lends its name.
  const parts = symbol.name.split('.');
  const own = parts.length > members.length ? (parts[0] ?? '') : '';
  const named = isIdentifier(own) && !['default', 'module', 'exports'].includes(own);
  const isClass = members.length === 0 && symbol.kind !== 'function';
  const local = avoidReserved(named ? own : nameAfterFile(symbol.file, isClass));
  if (exported === undefined && usesRequire(dialect)) return { module, local };
  return { module, name: 'default', local };
}

/** A symbol's name has `·` where its key has a dot. */
export const toKey = (member: string): string => member.replaceAll('·', '.');

export function accessor(key: string): string {
  return isIdentifier(key) ? `.${key}` : `[${quote(key)}]`;
}

function nameAfterFile(file: string, isClass: boolean): string {
  const { name, dir } = posix.parse(file);
  const folder = posix.basename(dir);
  const word = camelCase(name === 'index' && !['', 'src', 'lib'].includes(folder) ? folder : name);
  return isClass ? capitalise(word) : word;
}

function camelCase(text: string): string {
  const [first = '', ...words] = text.match(/[\p{ID_Continue}$]+/gu) ?? [];
  const joined = first + words.map(capitalise).join('');
  return isIdentifier(joined) ? joined : `subject${joined}`;
}

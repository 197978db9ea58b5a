// Reads and parses one source file, with its language's parser.

import { isUtf8 } from 'node:buffer';
import type { Analysis, Parsed, Skimmed } from '../contracts/analysis.js';
import type { FileModel } from '../contracts/code-model.js';
import type { ReadLanguage } from '../contracts/language.js';
import { findReadLanguage } from '../languages/registry.js';
import { errorMessage } from '../project/error.js';
import {
  decodeHandwritten,
  doesNotParse,
  type ReadLimits,
  type RefusedSource,
  readSource,
  refusal,
  type Stamp,
} from './read-source.js';

/** What is known of a file without reading it. */
export interface Summary {
  head: Omit<Skimmed, 'symbols'> & Pick<FileModel, 'loadsByName'>;
  symbols: number;
  /** The own names of those that other files can reach, each between spaces. */
  offers: string;
  isUtf8: boolean;
}

export type Analysed =
  | { status: 'missing' }
  | ({ stamp: Stamp } & (
      | RefusedSource
      | { status: 'parsed'; summary: Summary; bytes: Uint8Array; whole?: FileModel }
    ));

/** The file's parser must be loaded. */
export function analyseFile(limits: ReadLimits, path: string, depth: 'skim' | 'whole'): Analysed {
  const read = readSource(limits, path);
  if (read.status !== 'read') return read;
  const { bytes, stamp } = read;
  const { parse, skim = parse } = findParser(path);
  const model = parseBytes(depth === 'skim' ? skim : parse, path, bytes);
  if ('status' in model) return { ...model, stamp };
  const { language, test, modules, imports, member, holdsTests, symbols } = model;
  const loadsByName = findReadLanguage(path)?.loadsByName?.(bytes.toString(), test) || undefined;
  const summary: Summary = {
    head: { language, test, modules, imports, member, holdsTests, loadsByName },
    symbols: symbols.length,
    offers: ['', ...symbols.flatMap(({ access, ownName }) => (access ? [ownName] : [])), ''].join(' '),
    isUtf8: isUtf8(bytes) && !bytes.includes(0),
  };
  // A slice would keep alive all that it was cut from: the file's text, or Node's pool of small buffers.
  const own = { summary: JSON.parse(JSON.stringify(summary)), bytes: new Uint8Array(bytes) };
  return { status: 'parsed', stamp, ...own, ...(depth === 'whole' && { whole: model as FileModel }) };
}

function parseBytes(
  parse: (path: string, text: string) => Parsed<Skimmed>,
  path: string,
  bytes: Buffer,
): Skimmed | RefusedSource {
  const text = decodeHandwritten(path, bytes);
  if (typeof text !== 'string') return text;
  try {
    const parsed = parse(path, text);
    if (parsed.status === 'parsed') return parsed.model;
    return refusal(`${doesNotParse} at line ${parsed.line}: ${parsed.message}`, true);
  } catch (error) {
    // One odd file must not end the daemon.
    return refusal(`it could not be analysed: ${errorMessage(error)}`, false);
  }
}

/** Of a file that has been skimmed. If it cannot be parsed in full, it counts as empty. */
export function parseWholeModel(path: string, bytes: Buffer): FileModel {
  const { parse } = findParser(path);
  const model = parseBytes(parse, path, bytes);
  return ('status' in model ? parseBytes(parse, path, Buffer.of()) : model) as FileModel;
}

const parsers = new Map<ReadLanguage | undefined, Analysis>();

export async function loadParsers(paths: Iterable<string>): Promise<void> {
  for (const language of new Set([...paths].map(findReadLanguage)))
    if (language && !parsers.has(language)) parsers.set(language, await language.analysis());
}

function findParser(path: string): Analysis {
  const analysis = parsers.get(findReadLanguage(path));
  if (!analysis) throw new Error(`No parser is loaded for ${path}.`);
  return analysis;
}

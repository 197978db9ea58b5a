// Parses a version of a file that the index does not hold.

import type { ParsedText } from '../graph/diff.js';
import { decode } from '../project/decode.js';
import { findReadLanguage } from './registry.js';

export interface ParsedBytes extends ParsedText {
  bytes: Buffer;
}

/** Nothing for a file that is no source, or does not parse. */
export async function parseBytes(file: string, bytes: Buffer): Promise<ParsedBytes | undefined> {
  const text = decode(bytes)?.text;
  if (text === undefined) return undefined;
  const parsed = (await findReadLanguage(file)?.analysis())?.parse(file, text);
  return parsed?.status === 'parsed' ? { model: parsed.model, text, bytes } : undefined;
}

// Reads and writes text in the encoding and with the line ends that a file has.

import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';

export interface Decoded {
  /** Without a byte-order mark, and with `\n` line ends. */
  text: string;
  /** An iconv-lite name: `utf8`, `utf16le`, `utf16be`, the declared encoding, or `windows1252`. */
  encoding: string;
  bom: boolean;
  crlf: boolean;
}

/** Reads text as people save it. Returns nothing for a binary file. */
export function decode(bytes: Buffer): Decoded | undefined {
  const encoding = wideEncoding(bytes) ?? narrowEncoding(bytes);
  const raw = encoding === 'utf8' ? bytes.toString() : iconv.decode(bytes, encoding, { stripBOM: false });
  if (raw.includes('\0')) return undefined;
  const bom = raw.startsWith('\uFEFF');
  return { text: raw.slice(bom ? 1 : 0).replace(/\r\n?/g, '\n'), encoding, bom, crlf: raw.includes('\r\n') };
}

/** New text in the form that the file had, so that an edit changes only its own lines. */
export function encodeLike(original: Decoded | undefined, text: string): Buffer {
  if (!original) return Buffer.from(text);
  const lines = original.crlf ? text.replaceAll('\n', '\r\n') : text;
  return iconv.encode(lines, original.encoding, { addBOM: original.bom });
}

function wideEncoding(bytes: Buffer): string | undefined {
  const [a, b, c, d] = bytes;
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return 'utf16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return 'utf16be';
  return undefined;
}

function narrowEncoding(bytes: Buffer): string {
  if (isUtf8(bytes)) return 'utf8';
  const head = bytes.toString('latin1', 0, 400).split('\n', 2).join('\n');
  // Such as `# -*- coding: latin-1 -*-`.
  const declared = /^[ \t]*(?:#|\/\/).*?coding[:=][ \t]*([-\w.]+)/m.exec(head)?.[1];
  return declared && iconv.encodingExists(declared) ? declared : 'windows1252';
}

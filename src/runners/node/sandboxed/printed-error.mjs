import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const maxMessage = 8000;
const frameLine = /^\s{2,12}at (?:.*? \((?=.*\)$)|async )?(.+?)(?::(\d+):\d+)?\)?$/;
/** Bun numbers the lines that it quotes. Deno quotes one, and both point into it from below. */
const quotedCode = /^(?: *\d* \|(?: .*)?(?:\n *[~^]+ *)?|.*\n *\^+ *)(?:\n|$)/gm;

/** An error as Bun or Deno prints it, in the form that report.cjs gives one. */
export function readPrintedError(text) {
  const lines = text.split('\n');
  const said = lines
    .filter((line) => !frameLine.test(line))
    .map((line) => line.slice(0, maxMessage))
    .join('\n')
    .replace(quotedCode, '')
    .trim()
    .replace(/^error: (?:Uncaught )?(?:\(in promise\) )?/, '');
  const [head = '', type] = /^([A-Z][\w$]*)(?: \[\w+\])?: /.exec(said) ?? [];
  const message = said.slice(head.length, maxMessage);
  return {
    assertion: Boolean(type?.includes('AssertionError')) || message.startsWith('expect('),
    type,
    message,
    frames: lines.flatMap(parseFrame).slice(0, 200),
  };
}

function parseFrame(text) {
  const [, place, line] = frameLine.exec(text) ?? [];
  if (place?.startsWith('file:///') && line) return [{ file: fileURLToPath(place), line: Number(line) }];
  // The runtime's own modules have a scheme, or no extension.
  const isFile = line && !/^\w+:/.test(place) && /\.\w+$/.test(place);
  return isFile ? [{ file: resolve(place), line: Number(line) }] : [];
}

// The only code that writes to standard output and standard error.

import { Writable } from 'node:stream';
import { GhostError } from '../project/error.js';
import { escapeCiCommands, escapeControls, plainText } from './plain-text.js';

const eraseLine = '\r\x1b[2K';
const writeOut = process.stdout.write.bind(process.stdout);
let transientShown = false;

// A reader that leaves (`| head`, a closed terminal) is no failure, and must not cut the work short.
process.stderr.on('error', () => {});
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (['EPIPE', 'EIO', 'ECONNRESET'].includes(error.code ?? '')) return;
  throw new GhostError('write-failed', `Could not write the output: ${error.message}\nCheck where it goes.`);
});

/** Prints any text safely: it passes through `plainText`. Under `--json` it goes to standard error. */
export function printLine(text = ''): void {
  printStyled(plainText(text));
}

export function printError(text: string): void {
  clearTransient();
  process.stderr.write(`${escapeCiCommands(plainText(text))}\n`);
}

export function printJson(object: object): void {
  writeOut(`${escapeCiCommands(escapeControls(JSON.stringify(object)))}\n`);
}

/** A command's result: the event under `--json`, else the text. */
export function printResult({ json }: { json?: boolean }, event: object, text: string): void {
  if (json) printJson(event);
  else printLine(text);
}

/** An error or a notice: the event under `--json`, else its message on standard error. */
export function printProblem(
  { json }: { json?: boolean },
  event: { type: string; code?: string; message: string },
): void {
  if (json) printJson(event);
  else printError(event.message);
}

/** For text with Ghost's own colours, whose foreign parts have been through `plainText` already. */
export function printStyled(text: string): void {
  clearTransient();
  process.stdout.write(`${escapeCiCommands(text)}\n`);
}

/** For the workflow commands that Ghost means, which any other way of printing would disarm. */
export function printCommands(text: string): void {
  clearTransient();
  if (text) process.stdout.write(`${text}\n`);
}

/** Shows a line that the next print replaces. Wrapping is off meanwhile, or one erase would not do. */
export function showTransient(text: string): void {
  process.stdout.write(`${eraseLine}\x1b[?7l${text}\x1b[?7h`);
  transientShown = true;
}

export function clearTransient(): void {
  if (transientShown) process.stdout.write(eraseLine);
  transientShown = false;
}

/** From now on only `printJson` reaches standard output; all else, a library's logging too, is diverted. */
export function reserveOutputForJson(): void {
  process.stdout.write = process.stderr.write.bind(process.stderr);
}

/** For a server on standard output: the stream that alone reaches it from now on. */
export function reserveOutputForProtocol(): Writable {
  reserveOutputForJson();
  return new Writable({ write: (chunk: Buffer, _encoding, done) => void writeOut(chunk, () => done()) });
}

/** A pipe takes its data in its own time, and `process.exit` would drop the rest. */
export async function flushOutput(): Promise<void> {
  clearTransient();
  if (process.stdout.writableLength > 0) await new Promise<void>((done) => writeOut('', () => done()));
  if (process.stderr.writableLength > 0) await new Promise((done) => process.stderr.write('', done));
  // A write that failed says so only on a later turn.
  await new Promise((done) => setImmediate(done));
}

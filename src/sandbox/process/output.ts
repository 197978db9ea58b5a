import type { Readable } from 'node:stream';

const keptBytes = 64 * 1024;

/** Returns a way to read the end of what was printed. */
export function collectOutput(streams: Readable[], limitBytes: number, onFlood: () => void): () => string {
  let chunks: Buffer[] = [];
  let held = 0;
  let total = 0;
  const tail = () => Buffer.concat(chunks).subarray(-keptBytes);
  for (const stream of streams) {
    stream.on('data', (chunk: Buffer) => {
      chunks.push(chunk);
      held += chunk.length;
      total += chunk.length;
      if (held > 4 * keptBytes) [chunks, held] = [[tail()], keptBytes];
      if (total > limitBytes) onFlood();
    });
  }
  return () => {
    const bytes = tail();
    // The cut may fall within a character.
    const start = bytes.findIndex((byte) => (byte & 0xc0) !== 0x80);
    return bytes.toString('utf8', Math.max(start, 0));
  };
}

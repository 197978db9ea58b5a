// The format of a file in .ghost/index/.
import {
  closeSync,
  constants,
  fstatSync,
  mkdirSync,
  openSync,
  readSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { crc32 } from 'node:zlib';
import type { ByteRange, ByteSource } from './stored-file.js';

const trailerBytes = 8;
const chunkBytes = 1024 * 1024;

/** Old versions of files are read from it for as long as anything holds them, even after it was replaced or deleted. */
const descriptors = new FinalizationRegistry<number>((descriptor) => closeSync(descriptor));

/** Contents, one after another; a table of them as JSON; the table's length; and a checksum of all that. */
export class IndexFile implements ByteSource {
  private length = 0;
  private checksum = 0;

  private constructor(
    private readonly descriptor: number,
    private readonly draft?: string,
  ) {
    descriptors.register(this, descriptor);
  }

  /** Throws if it cannot be opened. There is no table if it is damaged. */
  static open(path: string): { file: IndexFile; table?: unknown } {
    const file = new IndexFile(
      openSync(path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK),
    );
    try {
      return { file, table: file.readTable() };
    } catch {
      return { file };
    }
  }

  static create(draft: string): IndexFile {
    mkdirSync(dirname(draft), { recursive: true });
    return new IndexFile(openSync(draft, 'wx+', 0o600), draft);
  }

  read(start: number, length: number): Buffer {
    const buffer = Buffer.allocUnsafe(length);
    if (readSync(this.descriptor, buffer, 0, length, start) === length) return buffer;
    throw new Error('.ghost/index/ was cut short while Ghost was reading it. Start Ghost again.');
  }

  add(content: Uint8Array): ByteRange {
    writeFileSync(this.descriptor, content);
    this.checksum = crc32(content, this.checksum);
    this.length += content.length;
    return { source: this, start: this.length - content.length, length: content.length };
  }

  /** With no fsync: after a power cut the checksum fails, and the index is built again. */
  commit(path: string, table: unknown): void {
    this.add(numberBytes(this.add(Buffer.from(JSON.stringify(table))).length));
    this.add(numberBytes(this.checksum));
    mkdirSync(dirname(path), { recursive: true });
    renameSync(this.draft as string, path);
  }

  discard(): void {
    if (this.draft) rmSync(this.draft, { force: true });
  }

  private readTable(): unknown {
    const { size } = fstatSync(this.descriptor);
    const trailer = this.read(size - trailerBytes, trailerBytes);
    const chunk = Buffer.allocUnsafe(chunkBytes);
    let checksum = 0;
    for (let at = 0; at < size - 4; at += chunkBytes) {
      const length = readSync(this.descriptor, chunk, 0, Math.min(chunkBytes, size - 4 - at), at);
      checksum = crc32(chunk.subarray(0, length), checksum);
    }
    if (checksum !== trailer.readUInt32LE(4)) return undefined;
    const length = trailer.readUInt32LE(0);
    return JSON.parse(this.read(size - trailerBytes - length, length).toString());
  }
}

function numberBytes(number: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(number);
  return bytes;
}

// One version of a source file, which takes little memory until its symbols are needed.
import type { FileModel } from '../contracts/code-model.js';
import { parseWholeModel, type Summary } from './analyse-file.js';

/** Memory, or an index file. */
export interface ByteSource {
  read(start: number, length: number): Buffer;
}

export interface ByteRange {
  source: ByteSource;
  start: number;
  length: number;
}

export function holdInMemory(content: Uint8Array): ByteRange {
  const buffer = Buffer.from(content.buffer, content.byteOffset, content.length);
  return {
    source: { read: (start, length) => buffer.subarray(start, start + length) },
    start: 0,
    length: buffer.length,
  };
}

/** Its bytes stay where they are stored, and the bulk of its model is made when it is first asked for. */
export class StoredFile {
  readonly model: FileModel;

  constructor(
    path: string,
    readonly summary: Summary,
    public range: ByteRange,
    private whole?: FileModel,
  ) {
    const details = () => this.load();
    this.model = {
      path,
      ...summary.head,
      get codeHash() {
        return details().codeHash;
      },
      get looseCodeHash() {
        return details().looseCodeHash;
      },
      get symbols() {
        return details().symbols;
      },
      get definitions() {
        return details().definitions;
      },
      get aliases() {
        return details().aliases;
      },
      get exports() {
        return details().exports;
      },
      get uses() {
        return details().uses;
      },
    };
  }

  get bytes(): Buffer {
    return this.range.source.read(this.range.start, this.range.length);
  }

  get isLoaded(): boolean {
    return this.whole !== undefined;
  }

  unload(): void {
    this.whole = undefined;
  }

  private load(): FileModel {
    this.whole ??= parseWholeModel(this.model.path, this.bytes);
    return this.whole;
  }
}

import type { FileModel } from '../contracts/code-model.js';
import { type Summary, wholeModelOf } from './analyse-file.js';

/** Memory, or an index file. */
export interface Shelf {
  read(start: number, length: number): Buffer;
}

export interface Place {
  shelf: Shelf;
  start: number;
  length: number;
}

export function inMemory(content: Uint8Array): Place {
  const buffer = Buffer.from(content.buffer, content.byteOffset, content.length);
  return {
    shelf: { read: (start, length) => buffer.subarray(start, start + length) },
    start: 0,
    length: buffer.length,
  };
}

/** One version of a file. Its bytes stay on their shelf, and the bulk of its model is made when it is first asked for. */
export class StoredFile {
  readonly model: FileModel;

  constructor(
    path: string,
    readonly summary: Summary,
    public place: Place,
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
    return this.place.shelf.read(this.place.start, this.place.length);
  }

  get isLoaded(): boolean {
    return this.whole !== undefined;
  }

  unload(): void {
    this.whole = undefined;
  }

  private load(): FileModel {
    this.whole ??= wholeModelOf(this.model.path, this.bytes);
    return this.whole;
  }
}

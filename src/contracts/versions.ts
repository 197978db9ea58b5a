// Earlier versions of files, each with how the file of today differs from it.
import type { CodeSymbol, FileModel } from './code-model.js';

export interface Version {
  model: FileModel;
  text: string;
  /** What to put in a layer to run it. */
  content: Buffer | string;
  /** Its code is not the code of today. */
  differs: boolean;
  /** The symbols that changed since, those whose own code did first. */
  changed: CodeSymbol[];
  /** For each symbol whose own code changed, today's first line that it did not have. With no name, the file's. */
  editedLines: Map<string, number>;
  /** It is code that the failing tests do not import, and may load all the same. */
  isUnlinked?: boolean;
}

/** By file. A file with no known earlier version is missing. */
export type Versions = Map<string, Version>;

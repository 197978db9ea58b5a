import type { FileImport, FileModel } from '../../graph/model.js';

export type Parsed =
  { status: 'parsed'; model: FileModel } | { status: 'broken'; line: number; message: string };

export interface Analysis {
  parse(path: string, text: string): Parsed;
  /** `files` is live: it holds the project's source files as they are now. */
  createResolver(root: string, files: ReadonlySet<string>): ImportResolver;
}

export interface ImportResolver {
  /** The project file that `name` (or else the module itself) comes from; nothing for a dependency. */
  resolve(from: string, imported: FileImport, name?: string): string | undefined;
  /** Files that load with this one although it does not name them: `__init__.py`, `conftest.py`. */
  implied(from: string): string[];
  /** Forgets cached answers, after a file or a configuration appeared, changed or went. */
  reset(): void;
}

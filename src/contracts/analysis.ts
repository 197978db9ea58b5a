// How a language reads a file into the code model, and finds the files behind its imports.
import type { CodeSymbol, FileImport, FileModel } from './code-model.js';

export type Parsed<Model = FileModel> =
  { status: 'parsed'; model: Model } | { status: 'broken'; line: number; message: string };

/** As much of a model as it takes to link files and to count symbols. */
export interface Skimmed
  extends Pick<FileModel, 'language' | 'test' | 'modules' | 'imports' | 'member' | 'holdsTests'> {
  symbols: Pick<CodeSymbol, 'ownName' | 'access'>[];
}

export interface Analysis {
  parse(path: string, text: string): Parsed;
  /** Agrees with `parse`, and is quicker. */
  skim?(path: string, text: string): Parsed<Skimmed>;
}

/** `files` is live: it holds the project's source files as they are now. */
export type CreateResolver = (root: string, files: ReadonlySet<string>) => ImportResolver;

export interface ImportResolver {
  /** The project file that `name` (or else the module itself) comes from; nothing for a dependency. */
  resolve(from: string, imported: FileImport, name?: string): string | undefined;
  /** For an import of a package: its name in `Membership`, where that is not the specifier. */
  namePackage?(from: string, specifier: string): string | undefined;
  /** Whether an import that leads to no file is known to be of a dependency, and so is no alias. */
  isDependency?(from: string, specifier: string): boolean;
  /** Files that load with this one although it does not name them: `__init__.py`, `conftest.py`. */
  implied(from: string): string[];
  /** Forgets cached answers, after a file or a configuration appeared, changed or went. */
  reset(): void;
}

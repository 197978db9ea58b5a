// Finds the tsconfig.json that checks a file, which need not exist yet.
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { ts } from 'ts-morph';
import { listFolderEntries, listFolderNames, readText } from '../../../languages/package-files.js';
import { isInside, joinPath, listAncestors } from '../../../languages/paths.js';

export interface TypeScriptConfig extends ts.ParsedCommandLine {
  /** Absolute, as are `fileNames`. */
  path: string;
}

type Entries = { files: string[]; directories: string[] };

/** The compiler's own reading of `include` and `exclude`, which its declarations leave out. */
const { matchFiles } = ts as unknown as {
  matchFiles(
    folder: string,
    extensions: readonly string[],
    excludes: readonly string[] | undefined,
    includes: readonly string[],
    caseSensitive: boolean,
    currentFolder: string,
    depth: number | undefined,
    entries: (folder: string) => Entries,
    realPath: (path: string) => string,
  ): string[];
};

/** Others, such as tsconfig.base.json, take in every file without ever being run. */
const forChecking = /^tsconfig[.-](?:tests?|spec|vitest|jest|check|typecheck)\.json$/;

/** The nearest configuration under which the file is type-checked, with all the files that it has on disk. */
export function coveringConfig(root: string, path: string): TypeScriptConfig | undefined {
  const file = join(root, path);
  const queue = listAncestors(joinPath(path, '..')).flatMap((folder) =>
    [
      'tsconfig.json',
      'jsconfig.json',
      ...listFolderNames(root, folder).filter((name) => forChecking.test(name)),
    ].map((name) => join(root, folder, name)),
  );
  const seen = new Set<string>();
  for (let next = queue.shift(); next; next = queue.shift()) {
    if (seen.has(next) || !isInside(root, next) || !existsSync(next)) continue;
    seen.add(next);
    const config = parseConfig(next, (folder) => fakeEntries(file, folder));
    if (config?.fileNames.includes(file)) {
      const checks = !config.options.noCheck && (/\.[cm]?tsx?$/.test(path) || config.options.checkJs);
      return checks ? parseConfig(next, (folder) => onDisk(root, folder)) : undefined;
    }
    queue.unshift(...(config?.projectReferences ?? []).map(ts.resolveProjectReferencePath));
  }
  return undefined;
}

function parseConfig(path: string, entries: (folder: string) => Entries): TypeScriptConfig | undefined {
  const parsed = ts.getParsedCommandLineOfConfigFile(path, undefined, {
    useCaseSensitiveFileNames: true,
    getCurrentDirectory: () => dirname(path),
    readDirectory: (folder, extensions, excludes, includes, depth) =>
      matchFiles(folder, extensions, excludes, includes, true, folder, depth, entries, (same) => same),
    fileExists: existsSync,
    readFile: (file) => readText(file),
    onUnRecoverableConfigFileDiagnostic: () => {},
  });
  return parsed && { ...parsed, path };
}

/** A folder's entries, if this were the only file anywhere. */
function fakeEntries(file: string, folder: string): Entries {
  const step = listAncestors(file).find((path) => join(folder, basename(path)) === path);
  return {
    files: step === file ? [basename(file)] : [],
    directories: step && step !== file ? [basename(step)] : [],
  };
}

function onDisk(root: string, folder: string): Entries {
  const entries = isInside(root, folder) ? listFolderEntries(folder) : [];
  return {
    files: entries.filter((entry) => entry.isFile()).map(({ name }) => name),
    directories: entries.filter((entry) => entry.isDirectory()).map(({ name }) => name),
  };
}

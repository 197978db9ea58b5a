// Chooses the file for a source file's generated tests.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readText } from '../languages/package-files.js';
import { isInside, joinPath } from '../languages/paths.js';
import { readHeader } from '../project/ghost-files.js';

/** Where the tests of one source file may be. Each list starts with the place for a new file. */
interface Choices {
  plain: string[];
  /** Names that no other source file can come to. */
  distinct: string[];
  /** Another source file comes to the same plain names. */
  contested: boolean;
  /** Whether the runner can run a file that is already there. */
  runs?(text: string): boolean;
}

export function uncollectedNotice(framework: string, outputDir: string): string {
  return (
    `The configuration of ${framework} does not collect ${outputDir}, so no test that Ghost writes there can run.\n` +
    'Change or remove `output_dir` under [tests] in ghost.toml, or the `output` of a pattern.'
  );
}

/** The user's `output_dir` is taken inside each package, unless it names a folder of that package already. */
export function outputFolder(packageDir: string, outputDir: string): string {
  return joinPath(isInside(`/${packageDir}`, `/${outputDir}`) ? '' : packageDir, outputDir);
}

/** A file that Ghost already wrote stays where it is, whatever the person's files have done since. */
export function chooseTestFile(root: string, source: string, choices: Choices): string {
  const { plain, distinct, contested, runs = () => true } = choices;
  const exists = (file: string) => existsSync(join(root, file));
  const isOwn = (file: string, unlessNamed: boolean) => {
    const text = readText(root, file) ?? '';
    const named = readHeader(text);
    return runs(text) && (named && exists(named) ? named === source : unlessNamed);
  };
  const written =
    distinct.filter(exists).find((file) => isOwn(file, true)) ??
    plain.filter(exists).find((file) => isOwn(file, !contested));
  const fresh = contested ? distinct : [...plain.slice(0, 1), ...distinct];
  return written ?? fresh.find((file) => !exists(file)) ?? (distinct[0] as string);
}

import type { CodeIndex } from '../analyse/code-index.js';
import type { CodeSymbol, FileModel } from '../contracts/code-model.js';
import { diffFiles } from '../graph/diff.js';
import { languageOf, readerOf } from '../languages/registry.js';
import { decode } from '../project/decode.js';
import { filesAt } from '../project/git.js';
import { readSnapshot } from '../state/snapshots.js';
import { dataVersions } from './data-versions.js';
import { renamedFiles } from './renamed-files.js';

/** A file's last good version. */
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
export type Past = Map<string, Version>;

export const isData = (version?: Version): boolean => version?.model.language === '';

/** Ghost's snapshot of each file, else the last commit's; or, with `since`, that commit's alone, renames included. */
export async function readPast(
  root: string,
  index: CodeIndex,
  files: string[],
  since?: string,
): Promise<Past> {
  const contents = new Map<string, Buffer>();
  for (const file of since ? [] : files) {
    const snapshot = await readSnapshot(root, file);
    if (snapshot) contents.set(file, snapshot);
  }
  const unknown = files.filter((file) => !contents.has(file));
  const isSource = (file: string) => index.scope.indexes(file) || (!since && languageOf(file));
  const committed = await filesAt(root, since ?? 'HEAD', unknown.filter(isSource));
  const past = await pastFrom(index, [...contents, ...committed]);
  const added = unknown.filter((file) => isSource(file) && !committed.has(file));
  const others = unknown.filter((file) => !isSource(file));
  return new Map([
    ...past,
    ...(since ? await pastFrom(index, await renamedFiles(root, index, added, since)) : []),
    ...(await dataVersions(root, index, others, since ?? 'HEAD')),
  ]);
}

export async function pastFrom(index: CodeIndex, contents: [file: string, bytes: Buffer][]): Promise<Past> {
  const past: Past = new Map();
  for (const [file, bytes] of contents) {
    const version = await versionOf(index, file, bytes);
    if (version) past.set(file, version);
  }
  return past;
}

/** The layer in which the files are as they were. */
export function layerOf(past: Past): Map<string, Buffer | string> {
  return new Map(
    [...past].filter(([, { differs }]) => differs).map(([file, { content }]) => [file, content]),
  );
}

async function versionOf(index: CodeIndex, file: string, bytes: Buffer): Promise<Version | undefined> {
  const now = index.graph.file(file);
  if (now && index.bytes(file)?.equals(bytes))
    return {
      model: now,
      text: index.text(file) ?? '',
      content: bytes,
      differs: false,
      changed: [],
      editedLines: new Map(),
    };
  const decoded = decode(bytes);
  const parsed = decoded && (await readerOf(file)?.analysis())?.parse(file, decoded.text);
  if (!decoded || parsed?.status !== 'parsed') return undefined;
  const { codeChanged, added, removed, affected } = diffFiles(parsed.model, now);
  const [oldLines, lines] = [decoded.text, index.text(file) ?? ''].map((text) =>
    text.split('\n').map((line) => line.trim()),
  ) as [string[], string[]];
  const editedLines = new Map(
    codeChanged.map(({ name, span }) => {
      const old = parsed.model.symbols.find((symbol) => symbol.name === name)?.span ?? span;
      const first = firstEdit(
        oldLines.slice(old.line - 1, old.endLine),
        lines.slice(span.line - 1, span.endLine),
      );
      return [name, span.line + first];
    }),
  );
  editedLines.set('', firstEdit(oldLines, lines) + 1);
  return {
    editedLines,
    model: parsed.model,
    text: decoded.text,
    content: index.transcoded().has(file) ? decoded.text : bytes,
    differs: parsed.model.codeHash !== now?.codeHash,
    changed: [...codeChanged, ...added, ...affected, ...removed],
  };
}

/** The first line that is new. Where lines only went, moved or became like another, the first that differs. */
function firstEdit(before: string[], now: string[]): number {
  const had = new Set(before);
  const firstNew = now.findIndex((line) => line && !had.has(line));
  const firstDiffering = now.findIndex((line, at) => line !== before[at]);
  return Math.max(firstNew < 0 ? firstDiffering : firstNew, 0);
}

// Reads the earlier versions of files: from Ghost's snapshots, or from a commit.

import type { CodeIndex } from '../../analyse/code-index.js';
import { isTooLarge } from '../../analyse/read-source.js';
import type { FileImport } from '../../contracts/code-model.js';
import type { Version, Versions } from '../../contracts/versions.js';
import { diffFiles } from '../../graph/diff.js';
import { parseBytes } from '../../languages/parse-bytes.js';
import { findLanguage } from '../../languages/registry.js';
import { decode } from '../../project/decode.js';
import { readFilesAtCommit } from '../../project/git.js';
import { renamedSince } from '../../project/since.js';
import { readDataVersions } from './data-versions.js';
import { readGoodVersions } from './good-versions.js';

/** The last good version of each file, which may be the last commit's; or, with `since`, that commit's alone, renames included. */
export async function readVersions(
  root: string,
  index: CodeIndex,
  files: string[],
  since?: string,
): Promise<Versions> {
  if (since) return readCommit(root, index, files, since);
  const isSource = (file: string) =>
    (index.scope.indexes(file) || findLanguage(file)) && !isUnparsed(index, file);
  const data = files.filter((file) => !isSource(file));
  const good = await readGoodVersions(root, index, files.filter(isSource));
  return new Map([
    ...(await parseVersions(index, [...good])),
    ...(await readDataVersions(root, index, data, 'HEAD')),
  ]);
}

async function readCommit(
  root: string,
  index: CodeIndex,
  files: string[],
  commit: string,
): Promise<Versions> {
  const isSource = (file: string) => index.scope.indexes(file) && !isUnparsed(index, file);
  const sources = files.filter(isSource);
  const data = files.filter((file) => !isSource(file));
  const committed = await readFilesAtCommit(root, commit, sources);
  const added = sources.filter((file) => !committed.has(file));
  const renamed = await readRenamedFiles(root, index, added, commit);
  return new Map([
    ...(await parseVersions(index, [...committed, ...renamed])),
    ...(await readDataVersions(root, index, data, commit)),
  ]);
}

/** A file that is too large to parse today is compared as data. */
function isUnparsed(index: CodeIndex, file: string): boolean {
  return isTooLarge(index.problem(file)) && !index.graph.file(file);
}

/** One that does not parse is left out. */
export async function parseVersions(
  index: CodeIndex,
  contents: [file: string, bytes: Buffer][],
): Promise<Versions> {
  const versions: Versions = new Map();
  for (const [file, bytes] of contents) {
    const version = await parseVersion(index, file, bytes);
    if (version) versions.set(file, version);
  }
  return versions;
}

/** The layer in which the files are as they were. */
export function toLayer(versions: Versions): Map<string, Buffer | string> {
  const differing = [...versions].filter(([, { differs }]) => differs);
  return new Map(differing.map(([file, { content }]) => [file, content]));
}

export function listDiffering(versions: Versions): string[] {
  return [...versions].filter(([, { differs }]) => differs).map(([file]) => file);
}

export function isData(version: Version | undefined): boolean {
  return version?.model.language === '';
}

async function parseVersion(index: CodeIndex, file: string, bytes: Buffer): Promise<Version | undefined> {
  const now = index.graph.file(file);
  const textNow = index.text(file) ?? '';
  if (now && index.bytes(file)?.equals(bytes))
    return { model: now, text: textNow, content: bytes, differs: false, changed: [], editedLines: new Map() };

  const parsed = await parseBytes(file, bytes);
  if (!parsed) return undefined;
  const { model, text } = parsed;
  const { codeChanged, added, removed, affected } = diffFiles(model, now);

  const oldLines = text.split('\n').map((line) => line.trim());
  const lines = textNow.split('\n').map((line) => line.trim());
  const editedLines = new Map<string, number>();
  for (const { name, span } of codeChanged) {
    const old = model.symbols.find((symbol) => symbol.name === name)?.span ?? span;
    const offset = findFirstEdit(
      oldLines.slice(old.line - 1, old.endLine),
      lines.slice(span.line - 1, span.endLine),
    );
    editedLines.set(name, span.line + offset);
  }
  editedLines.set('', findFirstEdit(oldLines, lines) + 1);
  return {
    model,
    text,
    content: index.transcoded().has(file) ? text : bytes,
    differs: model.codeHash !== now?.codeHash,
    changed: [...codeChanged, ...added, ...affected, ...removed],
    editedLines,
  };
}

/** The first line that is new. Where lines only went, moved or became like another, the first that differs. */
function findFirstEdit(before: string[], now: string[]): number {
  const had = new Set(before);
  const firstNew = now.findIndex((line) => line && !had.has(line));
  if (firstNew >= 0) return firstNew;
  return Math.max(
    now.findIndex((line, at) => line !== before[at]),
    0,
  );
}

/** What those of `files` that had another name at the commit held there, made to run from their new place. */
export async function readRenamedFiles(
  root: string,
  index: CodeIndex,
  files: string[],
  commit: string,
): Promise<[file: string, bytes: Buffer][]> {
  if (files.length === 0) return [];
  const renames = [...(await renamedSince(root, commit))].filter(([file]) => files.includes(file));
  const contents = await readFilesAtCommit(
    root,
    commit,
    renames.map(([, from]) => from),
  );
  const found: [string, Buffer][] = [];
  for (const [file, from] of renames) {
    const bytes = contents.get(from);
    if (bytes) found.push([file, await updateImports(index, file, bytes)]);
  }
  return found;
}

/** A relative import leads elsewhere from another folder. */
async function updateImports(index: CodeIndex, file: string, bytes: Buffer): Promise<Buffer> {
  const text = decode(bytes)?.text ?? '';
  const parsed = (await findLanguage(file)?.analysis())?.parse(file, text);
  const today = index.graph.file(file)?.imports ?? [];
  const lines = text.split('\n');
  for (const old of parsed?.status === 'parsed' ? parsed.model.imports : []) {
    const now =
      today.find(({ specifier }) => specifier === old.specifier) ??
      today.find((one) => isSameImport(old, one));
    const at = lines.findIndex((line, number) => number >= old.line - 1 && line.includes(old.specifier));
    if (now && old.specifier.startsWith('.') && at >= 0)
      lines[at] = (lines[at] as string).replace(old.specifier, () => now.specifier);
  }
  return lines.join('\n') === text ? bytes : Buffer.from(lines.join('\n'));
}

const nameModule = ({ specifier }: FileImport): string => specifier.replace(/^.*\/|^\.+/, '');

function isSameImport(old: FileImport, now: FileImport): boolean {
  return old.bindings.length === 0
    ? nameModule(old) === nameModule(now)
    : old.bindings.some(({ local }) => now.bindings.some((binding) => binding.local === local));
}

// The earlier version of a file that had another name then.
import type { CodeIndex } from '../../analyse/code-index.js';
import type { FileImport } from '../../contracts/code-model.js';
import { findLanguage } from '../../languages/registry.js';
import { decode } from '../../project/decode.js';
import { readFilesAtCommit } from '../../project/git.js';
import { renamedSince } from '../../project/since.js';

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

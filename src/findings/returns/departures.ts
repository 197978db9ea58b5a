// Notes the symbols that leave a file, before its last good version moves on without them.

import type { CodeSymbol, FileModel } from '../../contracts/code-model.js';
import { outermostSymbols } from '../../graph/outermost.js';
import { type ParsedBytes, parseBytes } from '../../languages/parse-bytes.js';
import { readCommittedFiles } from '../../project/uncommitted.js';
import { type FormerCode, noteFormerCode } from '../../state/away.js';

/** Notes what `good` has and `next` lacks, or has only as a stub, unexported or with fewer parameters. */
export async function noteDepartures(root: string, file: string, good: Buffer, next: Buffer): Promise<void> {
  if (good.equals(next)) return;
  const before = await parseBytes(file, good);
  const after = await parseBytes(file, next);
  if (!before || !after) return;
  const left = outermostSymbols(before.model).filter(
    (old) => !old.stub && !isWhole(findSymbol(after.model, old.name), old),
  );
  if (left.length === 0) return;
  const committed = await parseCommitted(root, file);
  const symbols = new Map<string, Omit<FormerCode, 'version'>>();
  for (const old of left) {
    const committedHash = findSymbol(committed?.model, old.name)?.codeHash;
    symbols.set(old.name, { codeHash: old.codeHash, parameters: listParameters(old), committedHash });
  }
  await noteFormerCode(root, file, good, symbols);
}

/** Whether `now` can be reached as `old` was, and is more than a placeholder for it. */
export function standsFor(now: CodeSymbol | undefined, old: CodeSymbol): now is CodeSymbol {
  return now !== undefined && !now.stub && (now.access !== undefined || old.access === undefined);
}

/** The same, and it takes as many arguments. */
export function isWhole(now: CodeSymbol | undefined, old: CodeSymbol): boolean {
  return standsFor(now, old) && (now.kind === 'class' || now.parameters.length >= old.parameters.length);
}

export function findSymbol(model: FileModel | undefined, name: string): CodeSymbol | undefined {
  return model?.symbols.find((symbol) => symbol.name === name);
}

export function listParameters({ parameters }: CodeSymbol): string[] {
  return parameters.map(({ name }) => name);
}

export async function parseCommitted(root: string, file: string): Promise<ParsedBytes | undefined> {
  const bytes = (await readCommittedFiles(root, [file])).get(file);
  return bytes && parseBytes(file, bytes);
}

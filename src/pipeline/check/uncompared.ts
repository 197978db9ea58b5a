// The changed symbols that a comparison of two versions leaves out, each with the reason and the remedy.

import { isTooLarge } from '../../analyse/read-source.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { UncheckedSymbol } from '../../contracts/events.js';
import type { Blame } from '../../contracts/finding.js';
import type { Version } from '../../contracts/versions.js';
import { readFilesAtCommit } from '../../project/git.js';
import { listChangedFiles } from '../../project/since.js';
import type { Session } from '../session.js';
import { findExplanation, listComparable } from './comparable-symbols.js';
import { toUnchecked } from './report-unchecked.js';

/** Gathers them over one check. */
export class Uncompared {
  readonly symbols: UncheckedSymbol[] = [];
  /** The files that keep their last good version, so that a later check takes them up. */
  readonly waiting = new Set<string>();
  /** Those of them for which time ran out. */
  readonly timedOut = new Set<string>();

  constructor(private readonly session: Session) {}

  addTimedOut(symbols: CodeSymbol[], background: boolean): void {
    const reason =
      'Time ran out while comparing it with its last version.\nRaise [tests] search_seconds in ghost.toml, and run `ghost check`.';
    for (const symbol of symbols) {
      this.symbols.push(toUnchecked(symbol, reason));
      this.waiting.add(symbol.file);
      this.timedOut.add(symbol.file);
      // A save is compared at a low priority.
      const message = `Time ran out while comparing ${symbol.name} in ${symbol.file}.\nGhost tries once more when the machine is free.`;
      if (background) this.session.emitOnce({ type: 'notice', message });
    }
  }

  /** For a file whose code could not be run. `cause` ends with the remedy. What `isTested` has its answer. */
  async addFile(
    file: string,
    version: Version,
    explained: Blame[],
    cause: string,
    isTested = (_symbol: CodeSymbol) => false,
  ): Promise<void> {
    const { project, index } = this.session;
    const reason = `${file} was not compared with its last version${cause}`;
    const changed = this.listComparable(file, version);
    if (changed.length > 0 && changed.every(isTested)) return;
    const left = changed.filter(
      (symbol) => !isTested(symbol) && !findExplanation(index.graph, symbol, explained),
    );
    this.symbols.push(...left.map((symbol) => toUnchecked(symbol, reason)));
    if (changed.length === 0) this.symbols.push({ file, symbol: '', line: 1, reason });
    // Some files never load outside their application, and would be held back for ever.
    const committed = (await readFilesAtCommit(project.root, 'HEAD', [file])).get(file);
    if (!committed || !index.bytes(file)?.equals(committed)) this.waiting.add(file);
  }

  /** A symbol that was edited itself, and uses a broken one: any difference in it would be laid on that. */
  addBehindFindings(file: string, version: Version, regressions: Blame[]): void {
    const { graph } = this.session.index;
    const isEdited = ({ name }: CodeSymbol) => version.editedLines.has(name);
    for (const symbol of this.listComparable(file, version).filter(isEdited)) {
      const blame = findExplanation(graph, symbol, regressions);
      if (!blame) continue;
      const blamed = graph.symbol({ file: blame.file, name: blame.symbol });
      const isOwnFinding =
        blame.file === file && (!blamed || [blamed.name, blamed.parent].includes(symbol.name));
      if (isOwnFinding) continue;
      const reason = `It uses ${blame.symbol || blame.file}, which has an open finding, so its own edit was not compared.\nSettle that finding, and run \`ghost check\`.`;
      this.symbols.push(toUnchecked(symbol, reason));
      this.waiting.add(file);
    }
  }

  /** Those of `files` that differ from the commit, and that Ghost does not read for their size. */
  async addTooLarge(files: string[], commit: string): Promise<void> {
    const { project, index } = this.session;
    const large = files.filter((file) => isTooLarge(index.problem(file)));
    if (large.length === 0) return;
    const changed = await listChangedFiles(project.root, commit);
    const reason =
      'It has changed, and is too large to read.\nRaise [scanner] max_file_kb in ghost.toml, or name it in .ghostignore.';
    for (const file of large)
      if (changed.includes(file)) this.symbols.push({ file, symbol: '', line: 1, reason });
  }

  private listComparable(file: string, { model, changed }: Version): CodeSymbol[] {
    const source = this.session.index.graph.file(file);
    return source ? listComparable(source, model, changed) : [];
  }
}

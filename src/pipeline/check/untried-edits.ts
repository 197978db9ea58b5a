// The edited symbols that no comparison could try, and that no test ran either.

import type { CodeSymbol, FileModel } from '../../contracts/code-model.js';
import type { UncheckedSymbol } from '../../contracts/events.js';
import type { Blame } from '../../contracts/finding.js';
import { hasBuiltinGenerator } from '../../contracts/language.js';
import type { Version, Versions } from '../../contracts/versions.js';
import { readFailingTests } from '../../findings/record-findings.js';
import { listTransitiveUses } from '../../graph/callees.js';
import { outermostSymbols } from '../../graph/outermost.js';
import { readVersions } from '../../judge/baseline/versions.js';
import { findLanguage } from '../../languages/registry.js';
import { isComponent } from '../../project/file-kinds.js';
import { readUncheckedFiles } from '../../state/unchecked.js';
import type { Session } from '../session.js';
import { explainIncomparable } from './comparable-symbols.js';
import type { ComparisonResult } from './compare-versions.js';
import { reportUnchecked, toUnchecked } from './report-unchecked.js';
import type { Check } from './request.js';
import type { WasRun } from './run-symbols.js';

const stage = 'untried';

/**
 * Gathers them over one check. Such an edit enters the last good version, since no later comparison could do more.
 * It stays unchecked until a test runs it, a comparison tries it, or it is committed.
 */
export class UntriedEdits {
  private readonly tried = new Set<string>();
  private readonly drafts: CodeSymbol[] = [];
  private readonly explained: Blame[] = [];
  private readonly obstacles = new Map<string, string>();

  private constructor(
    private readonly session: Session,
    private readonly check: Check,
    private readonly wasRun: WasRun,
    /** What earlier checks found. */
    private readonly earlier: UncheckedSymbol[],
  ) {}

  static async open(session: Session, check: Check, wasRun: WasRun): Promise<UntriedEdits> {
    const records = await readUncheckedFiles(session.project.root);
    const earlier = records.filter((record) => record.stage === stage).flatMap(({ symbols }) => symbols);
    return new UntriedEdits(session, check, wasRun, earlier);
  }

  /** `explained` were not compared because a finding answers for them, as when the edit mends a bug. */
  noteComparison(file: string, { tried, drafts, obstacles }: ComparisonResult, explained: Blame[]): void {
    this.explained.push(...explained);
    this.drafts.push(...drafts);
    const used = tried.flatMap((symbol) => listTransitiveUses(this.session.index.graph, symbol));
    for (const one of used) this.tried.add(toKey(one.file, one.name));
    for (const [name, obstacle] of obstacles) this.obstacles.set(toKey(file, name), obstacle);
  }

  /** `files` are those that the check looked at. `unchecked` were reported for another reason. */
  async report(files: string[], versions: Versions, unchecked: UncheckedSymbol[]): Promise<void> {
    const { occasion, since } = this.check;
    const found = await this.findUntried(this.addNewFiles(files, versions), unchecked);
    const known = [...found, ...unchecked];
    const earlier = this.earlier.filter(
      ({ file, symbol }) =>
        files.includes(file) && !known.some((one) => one.file === file && one.symbol === symbol),
    );
    const standing = since ? [] : await this.filterStanding(earlier);
    const cleared = this.earlier.map(({ file }) => file).filter((file) => this.isCleared(file));
    // A save answers for its own edit alone.
    const isRepeated = occasion === 'check';
    await reportUnchecked(this.session, {
      stage,
      files: [...files, ...cleared],
      unchecked: isRepeated ? [...found, ...standing] : found,
      standing: isRepeated ? [] : standing,
    });
  }

  /** A file that the commit under review lacks had no symbols before. */
  private addNewFiles(files: string[], versions: Versions): Versions {
    const all = new Map(versions);
    for (const file of this.check.since ? files : []) {
      const model = this.session.index.graph.file(file);
      if (model?.test !== false || versions.has(file)) continue;
      const changed = outermostSymbols(model).filter(({ kind }) => kind !== 'class' || isComponent(file));
      const empty = { model: { ...model, symbols: [] }, text: '', content: '' };
      all.set(file, { ...empty, differs: true, changed, editedLines: new Map() });
    }
    return all;
  }

  private async findUntried(versions: Versions, unchecked: UncheckedSymbol[]): Promise<UncheckedSymbol[]> {
    const { project, index } = this.session;
    const untried = [...versions].flatMap(([file, version]) =>
      this.listEdited(file, version)
        .filter((symbol) => !this.wasTried(symbol) && this.wasRun(symbol) === 'no')
        .map((symbol) => toUnchecked(symbol, this.explain(symbol, version))),
    );
    if (untried.length === 0) return [];
    const blames = [...this.explained, ...(await readFailingTests(project.root)).map(({ blame }) => blame)];
    const answered = [...blames, ...unchecked];
    return untried.filter(({ file, symbol: name }) => {
      const { parent } = index.graph.symbol({ file, name }) ?? {};
      return !answered.some((one) => one.file === file && ['', name, parent].includes(one.symbol));
    });
  }

  /** A new symbol counts only where no write lane follows. */
  private listEdited(file: string, { differs, changed, editedLines, model }: Version): CodeSymbol[] {
    const { index } = this.session;
    if (!differs || !index.graph.file(file) || index.problem(file)) return [];
    if (!index.scope.generates(file) && !isComponent(file)) return [];
    const countsNew = this.check.occasion === 'check';
    return changed.filter((symbol) => {
      if (symbol.stub || symbol.abstract || !index.graph.symbol(symbol)) return false;
      return this.isNew(symbol, model) ? countsNew : editedLines.has(symbol.name);
    });
  }

  private isNew(symbol: CodeSymbol, earlier: FileModel): boolean {
    return this.drafts.includes(symbol) || !earlier.symbols.some(({ name }) => name === symbol.name);
  }

  private explain(symbol: CodeSymbol, { model }: Version): string {
    const { file, name, parent = '' } = symbol;
    if (this.isNew(symbol, model))
      return 'It is new, and no test is known to run it.\nAdd one, or run `ghost generate`.';
    if (isComponent(file)) return 'No test is known to render it.\nAdd a test that does.';
    const cause = hasBuiltinGenerator(findLanguage(file))
      ? (this.obstacles.get(toKey(file, name)) ??
        explainIncomparable(symbol, model) ??
        this.obstacles.get(toKey(file, parent)))
      : 'Ghost does that only in TypeScript, JavaScript and Python';
    return `No test is known to run it, and it was not compared with its last version${cause ? `: ${cause}` : ''}.\nAdd a test that runs it.`;
  }

  private async filterStanding(earlier: UncheckedSymbol[]): Promise<UncheckedSymbol[]> {
    const { project, index } = this.session;
    if (earlier.length === 0) return [];
    const committed = await readVersions(
      project.root,
      index,
      [...new Set(earlier.map(({ file }) => file))],
      'HEAD',
    );
    return earlier.flatMap(({ file, symbol: name, reason }) => {
      const symbol = index.graph.symbol({ file, name });
      if (!symbol || this.wasTried(symbol) || this.wasRun(symbol) !== 'no') return [];
      const isCommitted = committed.get(file)?.changed.includes(symbol) === false;
      return isCommitted ? [] : toUnchecked(symbol, reason);
    });
  }

  /** As by a new test, whose save is no check of the file. */
  private isCleared(file: string): boolean {
    return this.earlier.every((one) => {
      if (one.file !== file) return true;
      const symbol = this.session.index.graph.symbol({ file, name: one.symbol });
      return symbol !== undefined && this.wasRun(symbol) !== 'no';
    });
  }

  /** A constructor is tried as its class, and a nested function with the one around it. */
  private wasTried({ file, name, kind, role, parent = '' }: CodeSymbol): boolean {
    const goesWithParent = role === 'constructor' || kind !== 'method';
    return this.tried.has(toKey(file, name)) || (goesWithParent && this.tried.has(toKey(file, parent)));
  }
}

const toKey = (file: string, name: string): string => `${file}\0${name}`;

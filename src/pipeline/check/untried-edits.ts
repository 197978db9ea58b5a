// The edited symbols that no comparison could try, and that no test ran either.

import { type CodeSymbol, type Declaration, type FileModel, isSymbol } from '../../contracts/code-model.js';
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
import { listUncommittedFiles } from '../../project/uncommitted.js';
import { readUncheckedFiles } from '../../state/unchecked.js';
import type { Session } from '../session.js';
import { explainIncomparable } from './comparable-symbols.js';
import type { ComparisonResult } from './compare-versions.js';
import { findConstant, findDeclaration, listEditedConstants, toLooseCode } from './edited-constants.js';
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

  /** Declarations that the live comparison ran in both versions. */
  noteTried(tried: Declaration[]): void {
    for (const { file, name } of tried) this.tried.add(toKey(file, name));
  }

  /** `files` are those that the check looked at. `unchecked` were reported for another reason. */
  async report(files: string[], versions: Versions, unchecked: UncheckedSymbol[]): Promise<void> {
    const { occasion, since } = this.check;
    const found = await this.findUntried(await this.addNewFiles(files, versions), unchecked);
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

  /** A file that the commit lacks had no symbols before. */
  private async addNewFiles(files: string[], versions: Versions): Promise<Versions> {
    const { project, index } = this.session;
    const added = await this.filterNew(files, versions);
    const renamed =
      added.length > 0 && !this.check.since ? await readVersions(project.root, index, added, 'HEAD') : [];
    const all = new Map([...versions, ...renamed]);
    for (const file of added) {
      const model = index.graph.file(file);
      if (!model || all.has(file)) continue;
      const changed = outermostSymbols(model).filter(({ kind }) => kind !== 'class' || isComponent(file));
      const empty = { model: { ...model, symbols: [], definitions: [] }, text: '', content: '' };
      all.set(file, { ...empty, differs: true, changed, editedLines: new Map() });
    }
    return all;
  }

  private async filterNew(files: string[], versions: Versions): Promise<string[]> {
    const { project, index } = this.session;
    const { occasion, since, isWhole } = this.check;
    const unknown = files.filter((file) => index.graph.file(file)?.test === false && !versions.has(file));
    if (since || unknown.length === 0) return unknown;
    // A project of which git holds nothing yet is not all one edit.
    if (occasion !== 'check' || (isWhole && versions.size === 0)) return [];
    const uncommitted = new Set(await listUncommittedFiles(project.root, unknown));
    return unknown.filter((file) => uncommitted.has(file));
  }

  private async findUntried(versions: Versions, unchecked: UncheckedSymbol[]): Promise<UncheckedSymbol[]> {
    const { project, index } = this.session;
    const untried = [...versions].flatMap(([file, version]) =>
      this.listEdited(file, version)
        .filter((symbol) => !this.wasTried(symbol) && this.wasRun(symbol) === 'no')
        .map((symbol) => toUnchecked(symbol, this.explain(symbol, version))),
    );
    if (untried.length === 0) return [];
    const failing = await readFailingTests(project.root);
    // A change that a constant made is laid on its file, and says nothing of the other edits there.
    const changedFiles = failing.flatMap(({ held, verdict, blame }) =>
      held?.regression && verdict === 'changed' ? blame.file : [],
    );
    const blames = [...this.explained, ...failing.map(({ blame }) => blame)].filter(
      ({ file, symbol }) => symbol !== '' || !changedFiles.includes(file),
    );
    const answered = [...blames, ...unchecked];
    return untried.filter(({ file, symbol: name }) => {
      const { parent } = index.graph.symbol({ file, name }) ?? {};
      return !answered.some((one) => one.file === file && ['', name, parent].includes(one.symbol));
    });
  }

  /** A new symbol counts only where no write lane follows. */
  private listEdited(file: string, { differs, changed, editedLines, model }: Version): Declaration[] {
    const { index } = this.session;
    const now = index.graph.file(file);
    if (!differs || !now || index.problem(file)) return [];
    if (!index.scope.generates(file) && !isComponent(file)) return [];
    const countsNew = this.check.occasion === 'check';
    const symbols = changed.filter((symbol) => {
      if (symbol.stub || symbol.abstract || !index.graph.symbol(symbol)) return false;
      return this.isNew(symbol, model) ? countsNew : editedLines.has(symbol.name);
    });
    // A component answers for its variables.
    if (isComponent(file)) return symbols;
    const declarations = [...symbols, ...listEditedConstants(model, now)];
    const isLooseEdit =
      changed.length + declarations.length === 0 && model.looseCodeHash !== now.looseCodeHash;
    return isLooseEdit ? [toLooseCode(now, editedLines.get(''))] : declarations;
  }

  private isNew(symbol: CodeSymbol, earlier: FileModel): boolean {
    return this.drafts.includes(symbol) || !earlier.symbols.some(({ name }) => name === symbol.name);
  }

  private explain(edited: Declaration, { model }: Version): string {
    const { file } = edited;
    const remedy = this.mayRunUnseen(file)
      ? 'Add a test that runs it in its own process: Ghost cannot see into those that tests start.'
      : undefined;
    if (edited.name === '') return `No test is known to load it.\n${remedy ?? 'Add a test that does.'}`;
    if (!isSymbol(edited))
      return `No test is known to run code that uses it.\n${remedy ?? 'Add a test that does.'}`;
    if (this.isNew(edited, model))
      return `It is new, and no test is known to run it.\n${remedy ?? 'Add one, or run `ghost generate`.'}`;
    if (isComponent(file))
      return `No test is known to ${edited.kind === 'class' ? 'render' : 'run'} it.\nAdd a test that does.`;
    const cause = this.findObstacle(edited, model);
    return `No test is known to run it, and it was not compared with its last version${cause ? `: ${cause}` : ''}.\n${remedy ?? 'Add a test that runs it.'}`;
  }

  private mayRunUnseen(file: string): boolean {
    const dependents = this.check.changed.get(file) ?? [];
    return dependents.some((test) => this.session.testMap.listOpaqueTests(test).length > 0);
  }

  private findObstacle(symbol: CodeSymbol, earlier: FileModel): string | undefined {
    const { file, name, parent = '' } = symbol;
    if (!hasBuiltinGenerator(findLanguage(file)))
      return 'Ghost does that only in TypeScript, JavaScript and Python';
    return (
      this.obstacles.get(toKey(file, name)) ??
      explainIncomparable(symbol, earlier) ??
      this.obstacles.get(toKey(file, parent))
    );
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
      const symbol = findDeclaration(index, { file, name });
      if (!symbol || this.wasTried(symbol) || this.wasRun(symbol) !== 'no') return [];
      const version = committed.get(file);
      return version && !differsFrom(version, symbol) ? [] : toUnchecked(symbol, reason);
    });
  }

  /** As by a new test, whose save is no check of the file. */
  private isCleared(file: string): boolean {
    return this.earlier.every((one) => {
      if (one.file !== file) return true;
      const symbol = findDeclaration(this.session.index, { file, name: one.symbol });
      return symbol !== undefined && this.wasRun(symbol) !== 'no';
    });
  }

  /** A constructor is tried as its class, and a nested function with the one around it. */
  private wasTried(edited: Declaration): boolean {
    if (!isSymbol(edited)) return this.tried.has(toKey(edited.file, edited.name));
    const { file, name, kind, role, parent = '' } = edited;
    const goesWithParent = role === 'constructor' || kind !== 'method';
    return this.tried.has(toKey(file, name)) || (goesWithParent && this.tried.has(toKey(file, parent)));
  }
}

function differsFrom({ changed, model }: Version, now: Declaration): boolean {
  if (isSymbol(now)) return changed.includes(now);
  return findConstant(model, now.name)?.codeHash !== now.codeHash;
}

const toKey = (file: string, name: string): string => `${file}\0${name}`;

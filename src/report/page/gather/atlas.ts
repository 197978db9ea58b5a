// Gathers the symbols and links that the page's map and graph show.

import { rankGaps } from '../../../coverage/risk.js';
import { describeMeasure, type FileSurvey } from '../../../coverage/survey.js';
import type { CodeGraph, GraphEdge } from '../../../graph/graph.js';
import { outermostSymbols } from '../../../graph/outermost.js';
import { describeRisk } from '../../render-gaps.js';
import type { Atlas, AtlasEntry, Link } from '../atlas.js';
import type { PageRedactor } from './redactor.js';
import type { KnownFinding } from './shown-finding.js';

interface Known {
  name: string;
  files: FileSurvey[];
  /** Gravest first. */
  findings: KnownFinding[];
  graph?: CodeGraph;
}

const linkKinds: Partial<Record<GraphEdge['kind'], Link[2]>> = {
  calls: 'calls',
  references: 'uses',
  'has-method': 'holds',
};

const symbolKey = (file: string, name: string): string => `${file}\0${name}`;

export function buildAtlas({ name, files, findings, graph }: Known, redactor: PageRedactor): Atlas {
  const table = new EntryTable(redactor, graph);
  const shown = files.filter(({ file }) => !redactor.hides(file));
  const gaps = new Map(rankGaps(shown).map((gap) => [symbolKey(gap.file, gap.name), gap]));
  for (const { file, symbols } of shown) {
    for (const { name, line, total, missed, callers } of symbols) {
      const gap = gaps.get(symbolKey(file, name));
      table.entry(file, name, line).coverage = {
        total,
        missed: missed.map(({ line, text }) => [line, redactor.words(text)]),
        callers,
        risk: gap?.risk ?? 0,
        reasons: (gap && describeRisk(gap)) || undefined,
      };
    }
  }
  const links = graph && findLinks(graph, table, redactor);
  for (const { file, symbol, verdict } of findings) {
    const entry = table.known(file, symbol);
    if (entry) entry.verdict ??= verdict;
  }
  const unit = describeMeasure(files).includes('report') ? 'lines and branches' : 'branches';
  return { name, unit, files: table.files, entries: table.entries, links };
}

function findLinks(graph: CodeGraph, table: EntryTable, { hides }: PageRedactor): Link[] {
  const models = graph.files().filter(({ path }) => !hides(path));
  const owners = new Map<string, { name: string; line: number }>();
  for (const model of models) {
    const outermost = new Set(outermostSymbols(model));
    for (const symbol of model.symbols.toSorted((a, b) => a.name.length - b.name.length)) {
      const around = outermost.has(symbol)
        ? undefined
        : owners.get(symbolKey(model.path, symbol.parent ?? ''));
      owners.set(symbolKey(model.path, symbol.name), around ?? { name: symbol.name, line: symbol.span.line });
    }
  }
  const constructors = new Map(
    models
      .flatMap(({ symbols }) => symbols.filter(({ role }) => role === 'constructor'))
      .map((symbol) => [symbolKey(symbol.file, symbol.parent ?? ''), symbol]),
  );
  const entryIndex = ({ file, name = '' }: GraphEdge['to']) => {
    const owner = owners.get(symbolKey(file, name));
    return table.place(file, owner?.name ?? '', owner?.line ?? 1);
  };
  const links = new Map<string, Link>();
  for (const edge of models.flatMap((model) => graph.listFileEdges(model))) {
    const kind = linkKinds[edge.kind];
    if (!kind || !owners.has(symbolKey(edge.to.file, edge.to.name ?? ''))) continue;
    if (kind === 'holds' && graph.file(edge.to.file)?.test) continue;
    // A call of a class is a call of its constructor too, and is counted so.
    const made = kind === 'calls' ? constructors.get(symbolKey(edge.to.file, edge.to.name ?? '')) : undefined;
    const from = entryIndex(edge.from);
    for (const to of [edge.to, ...(made ? [made] : [])].map(entryIndex))
      if (from !== to && (kind === 'calls' || !links.has(`${from} ${to}`)))
        links.set(`${from} ${to}`, [from, to, kind]);
  }
  return [...links.values()];
}

/** Numbers the files and the entries as they come. */
class EntryTable {
  readonly files: Atlas['files'] = [];
  readonly entries: AtlasEntry[] = [];
  private readonly filePlaces = new Map<string, number>();
  private readonly places = new Map<string, number>();

  constructor(
    private readonly redactor: PageRedactor,
    private readonly graph?: CodeGraph,
  ) {}

  known(file: string, name: string): AtlasEntry | undefined {
    return this.entries[this.places.get(symbolKey(file, name)) ?? -1];
  }

  entry(file: string, name: string, line: number): AtlasEntry {
    return this.entries[this.place(file, name, line)] as AtlasEntry;
  }

  place(file: string, name: string, line: number): number {
    const place =
      this.places.get(symbolKey(file, name)) ??
      this.entries.push({ file: this.placeOfFile(file), name: this.redactor.code(name), line }) - 1;
    this.places.set(symbolKey(file, name), place);
    return place;
  }

  private placeOfFile(file: string): number {
    const place =
      this.filePlaces.get(file) ??
      this.files.push({ path: this.redactor.code(file), test: this.graph?.file(file)?.test || undefined }) -
        1;
    this.filePlaces.set(file, place);
    return place;
  }
}

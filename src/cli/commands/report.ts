// `ghost report`: coverage and findings as Markdown, JSON, a page or a format for CI.

import { existsSync } from 'node:fs';
import type { CodeIndex } from '../../analyse/code-index.js';
import type { Project } from '../../contracts/project.js';
import { rankGaps } from '../../coverage/risk.js';
import { mergeShards } from '../../coverage/shards.js';
import { describeMeasure, sumCoverage } from '../../coverage/survey.js';
import { loadProject } from '../../languages/open-project.js';
import { takeSurvey } from '../../pipeline/survey/take-survey.js';
import { GhostError } from '../../project/error.js';
import { statePath } from '../../project/ghost-files.js';
import { repositoryPrefix } from '../../project/git.js';
import { changedSince } from '../../project/since.js';
import { renderAnnotations } from '../../report/ci/annotations.js';
import { renderJunit } from '../../report/ci/junit.js';
import { knownVerdict, reportAsFinding } from '../../report/ci/reported.js';
import { renderSarif } from '../../report/ci/sarif.js';
import { type Digest, renderMarkdown } from '../../report/markdown.js';
import { escapeControls } from '../../report/plain-text.js';
import { printCommands, printProblem } from '../../report/print.js';
import { byGravity, openFindings } from '../../state/findings.js';
import { readUncheckedSymbols } from '../../state/unchecked.js';
import { type CoverageFlags, fellTooFar, readSurveyFlags, recordTrend } from '../coverage-flags.js';

import { checkOutput, deliver, withSession } from '../with-session.js';

interface Flags extends CoverageFlags {
  format: 'markdown' | 'json' | 'html' | CiFormat;
  maxSize?: number;
  output?: string;
  since?: string;
}

/** Shards' results come without an index. */
type Gathered = Digest & { index?: CodeIndex };

/** The formats that hold findings alone, for a CI service to show. */
const ciFormats = { sarif: renderSarif, junit: renderJunit, github: renderAnnotations };

type CiFormat = keyof typeof ciFormats;

const isCiFormat = (format: string): format is CiFormat => Object.hasOwn(ciFormats, format);

const usualSize = 12_000;

export async function run(results: string[], flags: Flags): Promise<0 | 1> {
  if (results.length > 0 && flags.coverage)
    throw new GhostError(
      'usage',
      "Shards' results bring their own coverage.\nLeave out --coverage, or the results.",
    );
  if (flags.since !== undefined && (flags.format !== 'html' || results.length > 0))
    throw new GhostError(
      'usage',
      "--since chooses what a project's page compares the source with.\nUse it with --format html and no shards' results, or leave it out.",
    );
  checkOutput(flags);
  const project = await loadProject('.');
  const { format } = flags;
  const { findings, trend } = isCiFormat(format)
    ? await reportFindings(project, results, format, flags)
    : await reportDigest(project, results, flags);
  return (trend && fellTooFar(trend, flags)) || findings.some(({ verdict }) => verdict === 'bug') ? 1 : 0;
}

async function reportDigest(project: Project, results: string[], flags: Flags): Promise<Digest> {
  const base = flags.since === undefined ? undefined : await changedSince(project.root, flags.since);
  const digest = await gatherDigest(project, results, flags);
  const data = digestAsJson(digest);
  let text: string;
  if (flags.format === 'html') {
    const { buildPage } = await import('../../report/page/build-page.js');
    text = await buildPage(project, digest, digest.index, base?.commit);
  } else if (flags.format === 'json') text = escapeControls(JSON.stringify(data, undefined, 2));
  else text = renderMarkdown(digest, flags.maxSize ?? usualSize);
  await deliver(text, { type: 'report', ...data }, flags);
  return digest;
}

/** These formats have no place for coverage, so it is measured only if a flag needs it. */
async function reportFindings(
  project: Project,
  results: string[],
  format: CiFormat,
  flags: Flags,
): Promise<Pick<Digest, 'findings'> & Partial<Digest>> {
  const { root } = project;
  if (results.length === 0 && !existsSync(statePath(root))) {
    const message = 'Nothing has been checked here, so there are no findings.\nRun `ghost check` first.';
    printProblem(flags, { type: 'notice', message });
  }
  const needsCoverage = [flags.coverage, flags.maxDrop, flags.history].some((flag) => flag !== undefined);
  const digest = needsCoverage ? await gatherDigest(project, results, flags) : undefined;
  const { findings, unchecked = [] } = digest ?? (await readOutcome(root, results));
  const gravestFirst = findings.toSorted((a, b) =>
    byGravity({ verdict: knownVerdict(a) }, { verdict: knownVerdict(b) }),
  );
  const reported = [...gravestFirst, ...unchecked.map(reportAsFinding)];
  const text = ciFormats[format](reported, { root, prefix: repositoryPrefix(root) });
  const data = digest
    ? digestAsJson(digest)
    : { findings: findings.map(findingAsJson), ...(unchecked.length > 0 && { unchecked }) };
  await deliver(text, { type: 'report', ...data }, flags, format === 'github' ? printCommands : undefined);
  return { ...digest, findings };
}

async function readOutcome(root: string, results: string[]): Promise<Pick<Digest, 'findings' | 'unchecked'>> {
  if (results.length > 0) return mergeShards(results);
  return { findings: await openFindings(root), unchecked: await readUncheckedSymbols(root) };
}

async function gatherDigest(project: Project, results: string[], flags: Flags): Promise<Gathered> {
  if (results.length > 0) {
    const { survey, findings, unchecked, ...shards } = await mergeShards(results);
    return { survey, findings, unchecked, shards, trend: await recordTrend(project.root, survey, flags) };
  }
  const gathered = await withSession(project, flags, async (session, signal) => ({
    survey: await takeSurvey(session, { ...readSurveyFlags(flags), signal }),
    findings: await openFindings(project.root),
    unchecked: await readUncheckedSymbols(project.root),
    index: session.index,
  }));
  return { ...gathered, trend: await recordTrend(project.root, gathered.survey, flags) };
}

function digestAsJson({ survey: { files, notes }, trend, findings, unchecked = [], shards }: Digest): object {
  return {
    coverage: { source: describeMeasure(files), ...sumCoverage(files) },
    ...(shards && { before: sumCoverage(shards.before), kept: shards.kept, tokens: shards.tokens }),
    notes,
    findings: findings.map(findingAsJson),
    ...(unchecked.length > 0 && { unchecked }),
    gaps: rankGaps(files).map(({ name, ...gap }) => ({ symbol: name, ...gap })),
    pragmas: files.flatMap(({ file, pragmas }) => pragmas.map((pragma) => ({ file, ...pragma }))),
    history: trend.entries.map(({ at, commit, percent }) => ({ at, commit, percent })),
  };
}

function findingAsJson({ id, verdict, file, symbol, line, summary }: Digest['findings'][number]): object {
  return { id, verdict, file, symbol, line, summary };
}

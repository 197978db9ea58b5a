import { gapsOf } from '../../coverage/risk.js';
import { mergeShards } from '../../coverage/shards.js';
import { measureOf, totalsOf } from '../../coverage/survey.js';
import { takeSurvey } from '../../pipeline/survey/take-survey.js';
import { GhostError } from '../../project/error.js';
import { loadProject } from '../../project/load.js';
import type { Project } from '../../project/project.js';
import { type Digest, renderMarkdown } from '../../report/markdown.js';
import { escapeControls } from '../../report/plain-text.js';
import { type CoverageFlags, fellTooFar, recordTrend, surveyRequestOf } from '../coverage-flags.js';
import { openFindings } from '../open-findings.js';
import { checkOutput, deliver, withSession } from '../with-session.js';

interface Flags extends CoverageFlags {
  format: 'markdown' | 'json';
  maxSize?: number;
  output?: string;
}

const usualSize = 12_000;

export async function run(results: string[], flags: Flags): Promise<0 | 1> {
  if (results.length > 0 && flags.coverage)
    throw new GhostError(
      'usage',
      "Shards' results bring their own coverage.\nLeave out --coverage, or the results.",
    );
  checkOutput(flags);
  const project = await loadProject('.');
  const gathered = results.length > 0 ? await fromShards(results) : await fromProject(project, flags);
  const digest = { ...gathered, trend: await recordTrend(project.root, gathered.survey, flags) };
  const data = dataOf(digest);
  const text =
    flags.format === 'json'
      ? escapeControls(JSON.stringify(data, undefined, 2))
      : renderMarkdown(digest, flags.maxSize ?? usualSize);
  await deliver(text, { type: 'report', ...data }, flags);
  return fellTooFar(digest.trend, flags) || digest.findings.some(({ verdict }) => verdict === 'bug') ? 1 : 0;
}

async function fromShards(results: string[]): Promise<Omit<Digest, 'trend'>> {
  const { survey, findings, ...shards } = await mergeShards(results);
  return { survey, findings, shards };
}

async function fromProject(project: Project, flags: Flags): Promise<Omit<Digest, 'trend'>> {
  const survey = await withSession(project, flags, (session, signal) =>
    takeSurvey(session, { ...surveyRequestOf(flags), signal }),
  );
  return { survey, findings: await openFindings(project.root) };
}

function dataOf({ survey: { files, notes }, trend, findings, shards }: Digest): object {
  return {
    coverage: { source: measureOf(files), ...totalsOf(files) },
    ...(shards && { before: totalsOf(shards.before), kept: shards.kept, tokens: shards.tokens }),
    notes,
    findings: findings.map(({ id, verdict, file, symbol, line, summary }) => ({
      id,
      verdict,
      file,
      symbol,
      line,
      summary,
    })),
    gaps: gapsOf(files).map(({ name, ...gap }) => ({ symbol: name, ...gap })),
    pragmas: files.flatMap(({ file, pragmas }) => pragmas.map((pragma) => ({ file, ...pragma }))),
    history: trend.entries.map(({ at, commit, percent }) => ({ at, commit, percent })),
  };
}

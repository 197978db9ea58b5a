import { basename } from 'node:path';
import type { CodeIndex } from '../../analyse/code-index.js';
import type { Project } from '../../contracts/project.js';
import { measureOf, totalsOf } from '../../coverage/survey.js';
import { readVersions, type Versions } from '../../judge/baseline/versions.js';
import { verdictOf } from '../../report/ci/reported.js';
import type { Digest } from '../../report/markdown.js';
import { atlasOf } from '../../report/page/gather/atlas.js';
import { type Discretion, discretionFor } from '../../report/page/gather/discretion.js';
import { excerptOf } from '../../report/page/gather/excerpt.js';
import { type KnownFinding, shownFinding } from '../../report/page/gather/shown-finding.js';
import type { Excerpt } from '../../report/page/page.js';
import { renderPage } from '../../report/page/render-page.js';
import { byGravity } from '../../state/findings.js';
import { spentByDay } from '../../state/token-ledger.js';

const mostFindings = 200;
const tokenDays = 30;

/**
 * Shards' results come with no `index`, and so their page has no source and no graph. With `since`, a commit,
 * the source is shown against that.
 */
export async function pageOf(
  project: Project,
  digest: Digest,
  index?: CodeIndex,
  since?: string,
): Promise<string> {
  const { root, config } = project;
  const { survey, trend, shards } = digest;
  const findings = digest.findings.map((one) => ({ ...one, verdict: verdictOf(one) })).sort(byGravity);
  const listed = findings.slice(0, mostFindings);
  const files = [...new Set(listed.flatMap(({ file }) => file || []))];
  const past: Versions = index ? await readVersions(root, index, files, since) : new Map();
  const discretion = discretionFor(project, [
    ...(index?.graph.files().map(({ path }) => index.text(path) ?? '') ?? []),
    ...[...past.values()].map(({ text }) => text),
  ]);
  const name = discretion.code(config.project.name || basename(root));
  return renderPage({
    name,
    madeAt: new Date().toISOString(),
    findings: listed.map((finding) => ({
      ...shownFinding(finding, discretion),
      source: index && sourceOf(finding, index, past, discretion),
    })),
    verdicts: findings.map(({ verdict }) => verdict),
    coverage: {
      ...totalsOf(survey.files),
      measure: measureOf(survey.files),
      notes: survey.notes.map(discretion.words),
    },
    trend,
    atlas: atlasOf({ name, files: survey.files, findings, graph: index?.graph }, discretion),
    tokens: { days: await spentByDay(root, tokenDays), dailyLimit: config.ai.max_tokens_per_day },
    shards: shards && { ...shards, before: totalsOf(shards.before) },
  });
}

function sourceOf(
  finding: KnownFinding,
  index: CodeIndex,
  past: Versions,
  discretion: Discretion,
): Excerpt | undefined {
  const { file, verdict } = finding;
  if (!file || discretion.hides(file) || verdict === 'environment') return undefined;
  const before = past.get(file);
  if (index.problem(file)) {
    const last = excerptOf(finding, { before }, discretion);
    return last && { ...last, since: 'unreadable' };
  }
  const model = index.graph.file(file);
  const now = model && { model, text: index.text(file) ?? '' };
  return excerptOf(finding, { before, now }, discretion);
}

// `ghost report --format html`: gathers a `Page`, with no secret in it, and renders it as one HTML file.

import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { CodeIndex } from '../../analyse/code-index.js';
import type { Project } from '../../contracts/project.js';
import type { Versions } from '../../contracts/versions.js';
import { describeMeasure, sumCoverage } from '../../coverage/survey.js';
import { readVersions } from '../../judge/baseline/versions.js';
import { shipped } from '../../project/shipped.js';
import { byGravity } from '../../state/findings.js';
import { spentByDay } from '../../state/token-ledger.js';
import { knownVerdict } from '../ci/reported.js';
import type { Digest } from '../markdown.js';
import { describeUnchecked } from '../render-unchecked.js';
import { buildAtlas } from './gather/atlas.js';
import { createPageRedactor } from './gather/redactor.js';
import { excerptSource, shownFinding } from './gather/shown-finding.js';
import { dataBlock, Html, tag } from './markup.js';
import type { Page } from './page.js';
import { tokensSection, trendSection } from './sections/charts.js';
import { coverageSection, graphSection } from './sections/coverage.js';
import { findingsSection } from './sections/findings.js';
import { headline, masthead } from './sections/headline.js';

const mostFindings = 200;
const tokenDays = 30;

/**
 * Shards' results come with no `index`, and so their page has no source and no graph. With `since`, a commit,
 * the source is shown against that.
 */
export async function buildPage(
  project: Project,
  digest: Digest,
  index?: CodeIndex,
  since?: string,
): Promise<string> {
  const { root, config } = project;
  const { survey, trend, shards } = digest;
  const findings = digest.findings.map((one) => ({ ...one, verdict: knownVerdict(one) })).sort(byGravity);
  const listed = findings.slice(0, mostFindings);
  const files = [...new Set(listed.flatMap(({ file }) => file || []))];
  const versions: Versions = index ? await readVersions(root, index, files, since) : new Map();
  const redactor = createPageRedactor(project, [
    ...(index?.graph.files().map(({ path }) => index.text(path) ?? '') ?? []),
    ...[...versions.values()].map(({ text }) => text),
  ]);
  const name = redactor.code(config.project.name || basename(root));
  return renderPage({
    name,
    madeAt: new Date().toISOString(),
    findings: listed.map((finding) => ({
      ...shownFinding(finding, redactor),
      source: index && excerptSource(finding, index, versions, redactor),
    })),
    verdicts: findings.map(({ verdict }) => verdict),
    unchecked: describeUnchecked(digest.unchecked ?? []).map(redactor.words),
    coverage: {
      ...sumCoverage(survey.files),
      measure: describeMeasure(survey.files),
      notes: survey.notes.map(redactor.words),
    },
    trend,
    atlas: buildAtlas({ name, files: survey.files, findings, graph: index?.graph }, redactor),
    tokens: { days: await spentByDay(root, tokenDays), dailyLimit: config.ai.max_tokens_per_day },
    shards: shards && { ...shards, before: sumCoverage(shards.before) },
  });
}

/** One file that asks for nothing else. Only the map, the list and the graph need its script. */
function renderPage(page: Page): string {
  const built = (name: string) => readFileSync(shipped(`report/page/${name}`), 'utf8');
  const style = built('inline.css');
  const script = built('inline.js');
  const head = tag(
    'head',
    {},
    tag('meta', { charset: 'utf-8' }),
    tag('meta', { 'http-equiv': 'Content-Security-Policy', content: buildSecurityPolicy(style, script) }),
    tag('meta', { name: 'viewport', content: 'width=device-width, initial-scale=1' }),
    tag('title', {}, `${page.name} · Ghost report`),
    // Or a browser would ask the server for one.
    tag('link', { rel: 'icon', href: 'data:,' }),
    tag('style', {}, new Html(style)),
  );
  const main = tag(
    'main',
    {},
    headline(page),
    findingsSection(page),
    coverageSection(page),
    graphSection(page),
    tag('div.pair', {}, trendSection(page), tokensSection(page)),
  );
  const body = tag(
    'body',
    {},
    masthead(),
    main,
    dataBlock('atlas', page.atlas),
    tag('script', {}, new Html(script)),
  );
  return `<!doctype html>\n${tag('html', { lang: 'en' }, head, body).html}`;
}

function buildSecurityPolicy(style: string, script: string): string {
  const only = (text: string) => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
  return [
    "default-src 'none'",
    `style-src ${only(style)}`,
    `script-src ${only(script)}`,
    'img-src data:',
    "base-uri 'none'",
    "form-action 'none'",
    "require-trusted-types-for 'script'",
  ].join('; ');
}

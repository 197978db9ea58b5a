// Joins the sections, the style sheet and the script into one HTML file.

import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { shipped } from '../../project/shipped.js';
import { dataBlock, Html, tag } from './markup.js';
import type { Page } from './page.js';
import { tokensSection, trendSection } from './sections/charts.js';
import { coverageSection, graphSection } from './sections/coverage.js';
import { findingsSection } from './sections/findings.js';
import { headline, masthead } from './sections/headline.js';

/** One file that asks for nothing else. Only the map, the list and the graph need its script. */
export function renderPage(page: Page): string {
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

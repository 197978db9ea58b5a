// `ghost report --format sarif`.

import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from '../../project/decode.js';
import { shortHash } from '../../project/hash.js';
import { ghostVersion } from '../../project/shipped.js';
import { counted } from '../../project/wording.js';
import { escapeControls } from '../plain-text.js';
import {
  type Checkout,
  chooseRule,
  findingLine,
  formatMessage,
  type ReportedFinding,
  uncheckedRule,
  verdictRules,
} from './reported.js';

/** What GitHub shows of one run. Five times as many, and it refuses the file. */
const mostResults = 5000;
const mostSourceBytes = 5_000_000;
const allRules = { ...verdictRules, unchecked: uncheckedRule };

/** SARIF 2.1.0, with all that GitHub's code scanning asks for. `findings` come gravest first. */
export function renderSarif(findings: ReportedFinding[], checkout: Checkout): string {
  const hasUnchecked = findings.some(({ verdict }) => verdict === 'unchecked');
  const rules = Object.entries(hasUnchecked ? allRules : verdictRules).map(
    ([id, { level, title, meaning, remedy }]) => ({
      id,
      name: title.replace(/ (.)/g, (_, initial) => initial.toUpperCase()),
      shortDescription: { text: title },
      fullDescription: { text: meaning },
      help: { text: remedy },
      defaultConfiguration: { level },
    }),
  );
  const leftOut = findings.length - mostResults;
  const note = { level: 'warning', message: { text: `${counted(leftOut, 'finding')} did not fit.` } };
  const run = {
    tool: { driver: { name: 'Ghost', semanticVersion: ghostVersion(), rules } },
    ...(leftOut > 0 && { invocations: [{ executionSuccessful: true, toolExecutionNotifications: [note] }] }),
    columnKind: 'utf16CodeUnits',
    results: findings.slice(0, mostResults).map((finding) => buildResult(finding, checkout)),
  };
  const log = { $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] };
  return escapeControls(JSON.stringify(log, undefined, 2));
}

function buildResult(finding: ReportedFinding, { root, prefix }: Checkout): object {
  const { file, symbol, summary } = finding;
  const { id: verdict, level } = chooseRule(finding);
  // Code scanning shows no result without a line.
  const line = findingLine(finding) ?? 1;
  const source = readSourceFile(root, file);
  const lineText = source && decode(source)?.text.split(/\r\n?|\n/)[line - 1];
  const cause = shortHash(verdict, prefix + file, symbol, verdict === 'environment' ? summary : '');
  return {
    ruleId: verdict,
    ruleIndex: Object.keys(allRules).indexOf(verdict),
    level,
    message: { text: literal(formatMessage(finding)) },
    locations: [
      {
        physicalLocation: {
          artifactLocation: { uri: encodePath(prefix + file), uriBaseId: '%SRCROOT%' },
          region: { startLine: line, startColumn: 1, endLine: line, endColumn: (lineText?.length ?? 0) + 1 },
        },
        ...(symbol && { logicalLocations: [{ fullyQualifiedName: symbol }] }),
      },
    ],
    partialFingerprints: {
      primaryLocationLineHash: (source && lineHash(source.toString(), line)) ?? `${cause}:1`,
      'ghostCause/v1': cause,
    },
  };
}

/** Nothing for a file that was deleted, or that is not the project's: a shard's results can name any path. */
function readSourceFile(root: string, file: string): Buffer | undefined {
  if (file.split('/').includes('..')) return undefined;
  try {
    const stats = statSync(join(root, file));
    return stats.isFile() && stats.size <= mostSourceBytes ? readFileSync(join(root, file)) : undefined;
  } catch {
    return undefined;
  }
}

/** The trip through UTF-8 replaces half a surrogate pair, which no URI can hold. */
function encodePath(path: string): string {
  return Buffer.from(path).toString().split('/').map(encodeURIComponent).join('/') || '.';
}

/** In a message `{0}` is a placeholder, and `[text](target)` a link. */
function literal(text: string): string {
  const unlinked = text.includes('](') ? text.replace(/[\\[\]]/g, '\\$&') : text;
  return unlinked.replace(/[{}]/g, '$&$&');
}

const windowSize = 100;

/**
 * GitHub's `primaryLocationLineHash`, the only fingerprint that code scanning reads. Its upload action warns of
 * any value but this one: a base-37 hash, in 64 bits, of the hundred characters from the start of the line, without
 * spaces and tabs, then a count that tells equal stretches apart. Nothing if the text has no such line.
 */
export function lineHash(text: string, line: number): string | undefined {
  const dense = `${text.replace(/\r\n?/g, '\n').replace(/[ \t]/g, '')}\uffff`;
  const starts = [0, ...[...dense.matchAll(/\n/g)].map(({ index }) => index + 1)];
  const windows = starts
    .slice(0, line)
    .map((at) => dense.slice(at, at + windowSize).padEnd(windowSize, '\0'));
  const own = windows[line - 1];
  if (own === undefined) return undefined;
  const hash = own
    .split('')
    .reduce((sum, char) => BigInt.asUintN(64, sum * 37n + BigInt(char.charCodeAt(0))), 0n);
  return `${hash.toString(16)}:${windows.filter((window) => window === own).length}`;
}

// The tools that a coding agent can call. Their schemas ask for one form, but take any other whose meaning is plain.

import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as z from 'zod';
import type { UncheckedSymbol } from '../../contracts/events.js';
import type { Finding } from '../../contracts/finding.js';
import type { Request, RequestKind, RequestOutcome, RequestReply } from '../../pipeline/requests/contract.js';
import { GhostError } from '../../project/error.js';
import { toProjectPath, withLinksResolved } from '../../project/find-root.js';
import { isWithin } from '../../project/folders.js';
import {
  describeFindings,
  describeImpact,
  describeOutcome,
  explainFinding,
  listAdvice,
  listFirstFew,
} from '../../report/for-agents.js';
import { renderMarkdown } from '../../report/markdown.js';
import { describeUnchecked } from '../../report/render-unchecked.js';
import { noSuchFile } from '../../select/select-files.js';
import { pickFinding } from '../../state/findings.js';

export interface McpFolders {
  root: string;
  /** Where the server was started, which may be one package of the project. */
  folder: string;
}

const name = z.string().min(1).max(1000);

/** A model that must fill in every field gives null or an empty text. */
const optionalName = z.preprocess((given) => given || undefined, name.optional()).optional();

const pathList = (least: number) => z.preprocess(asList, z.array(name).min(least).max(1000));

export interface ToolContext extends McpFolders {
  findings(): Promise<Finding[]>;
  unchecked(): Promise<UncheckedSymbol[]>;
  ask<K extends RequestKind>(request: Request<K> & { kind: K }): Promise<RequestReply<K>>;
}

export interface McpTool<Input extends z.ZodObject = z.ZodObject> {
  description: string;
  input: Input;
  /** It changes test files of Ghost's. The others change nothing outside `.ghost/`. */
  writes?: true;
  run(input: z.infer<Input>, call: ToolContext): Promise<string>;
}

const tool = <Input extends z.ZodObject>(one: McpTool<Input>): McpTool => one;
const where = 'Files or folders, from the project root or absolute.';
const wholeByDefault = pathList(0).default([]).describe(`${where} The whole project if left out.`);
const digestSize = 4000;
const mostListed = 15;

// Strict, so that a misspelt `path` is an error and not a run of the whole project.
export const tools: Record<string, McpTool> = {
  check_files: tool({
    description:
      'Run the tests that these files can affect in a sandbox, try their documented examples, and compare changed functions with their last good version. Call it after editing code. It writes no test.',
    input: z.strictObject({
      paths: wholeByDefault,
      since: optionalName.describe('A git ref: check only what differs from it, and compare with it.'),
    }),
    run: async ({ paths, since }, call) =>
      describeOrThrow(await call.ask({ kind: 'check', paths: absolute(call, paths), since })),
  }),
  generate_tests: tool({
    description:
      "Write the missing tests of these source files into test files of Ghost's own, and report bugs found on the way. It never edits source or other people's tests. It takes seconds a function.",
    input: z.strictObject({
      paths: pathList(1).describe(where),
      symbol: optionalName.describe('Only this function, method or class.'),
    }),
    writes: true,
    run: async ({ paths, symbol }, call) =>
      describeOrThrow(await call.ask({ kind: 'generate', paths: absolute(call, paths), symbol })),
  }),
  list_findings: tool({
    description:
      'List the open findings, gravest first: bugs, changed behaviour and broken set-up. Then the changed functions that are unchecked. It runs nothing.',
    input: z.strictObject({ paths: wholeByDefault }),
    async run({ paths }, call) {
      const found = await listFindings(call, paths);
      return [
        ...(found.length === 0 ? ['No open findings.'] : describeFindings(found, mostListed)),
        ...listFirstFew(describeUnchecked(await listUnchecked(call, paths)), mostListed, String),
      ].join('\n');
    },
  }),
  explain_finding: tool({
    description: 'Give the evidence, a reproduction and the failing tests of one finding.',
    input: z.strictObject({ id: name.describe('As listed, such as 3f2a9c.') }),
    run: async ({ id }, { findings }) =>
      explainFinding(pickFinding(await findings(), id.replace(/^\[|]$/g, ''))),
  }),
  coverage_digest: tool({
    description: 'Give the coverage, and the untested functions and branches, riskiest first.',
    input: z.strictObject({
      paths: wholeByDefault,
      run: z
        .boolean()
        .default(true)
        .describe('Whether the suite may run when no coverage is known. If not, it is guessed.'),
    }),
    async run({ paths, run }, call) {
      const survey = await call.ask({ kind: 'survey', paths: absolute(call, paths), run });
      const findings = await listFindings(call, paths);
      return renderMarkdown({ survey, findings, unchecked: await listUnchecked(call, paths) }, digestSize);
    },
  }),
  symbol_impact: tool({
    description:
      'Give what a change to a function, method or class can break: its users, routes and tests. It runs nothing.',
    input: z.strictObject({ symbol: name.describe('A name such as Cart.total, or src/cart.ts#total.') }),
    async run({ symbol: typed }, call) {
      const symbol = typed.replace(/^.*[\\/].*?\.\w+(?=[#:])/, (file) => inProject(call, file));
      return describeImpact(await call.ask({ kind: 'impact', symbol }));
    },
  }),
};

function absolute(place: McpFolders, paths: string[]): string[] {
  return paths.map((path) => absolutePath(place, path));
}

function inProject(place: McpFolders, typed: string): string {
  return toProjectPath(place.root, withLinksResolved(absolutePath(place, typed)), typed);
}

/** A job that could not be done at all is an error, so that no agent takes it for a pass. */
function describeOrThrow(outcome: RequestOutcome): string {
  const { checked, written, findings, problems, skipped } = outcome;
  const text = [describeOutcome(outcome), ...listAdvice(findings)].join('\n');
  const isMissing = skipped.length > 0 && skipped.every(({ reason }) => reason === noSuchFile);
  if (checked.length + written.length + findings.length === 0 && (problems.length > 0 || isMissing))
    throw new GhostError(problems[0]?.code ?? 'no-such-path', text);
  return text;
}

async function listFindings(call: ToolContext, typed: string[]): Promise<Finding[]> {
  const open = await call.findings();
  const found = typed.flatMap((path) => {
    const place = inProject(call, path);
    const within = open.filter(({ file }) => isWithin(file, place));
    if (within.length > 0 || existsSync(absolutePath(call, path))) return within;
    throw new GhostError(
      'no-such-path',
      `There is no file or folder ${path}.\nPaths start from ${call.root}.`,
    );
  });
  return typed.length === 0 ? open : open.filter((finding) => found.includes(finding));
}

async function listUnchecked(call: ToolContext, typed: string[]): Promise<UncheckedSymbol[]> {
  const places = typed.length > 0 ? typed.map((path) => inProject(call, path)) : [''];
  return (await call.unchecked()).filter(({ file }) => places.some((place) => isWithin(file, place)));
}

function asList(given: unknown): unknown {
  if (typeof given !== 'string') return given ?? [];
  try {
    const parsed = JSON.parse(given);
    if (Array.isArray(parsed)) return parsed;
  } catch {
    // One path.
  }
  return given === '' ? [] : [given];
}

/** The first reading that exists. Failing that, the plainest, since a deleted file can be checked too. */
function absolutePath({ root, folder }: McpFolders, typed: string): string {
  const plain = typed.startsWith('file:/')
    ? pathOfUrl(typed)
    : typed.replaceAll('\\', '/').replace(/^~(?=\/)/, homedir);
  const withoutLine = plain.replace(/(:\d+){1,2}$/, '');
  const readings = [root, folder].flatMap((from) =>
    [typed, plain, withoutLine].map((path) => resolve(from, path)),
  );
  return readings.find(existsSync) ?? resolve(root, plain);
}

function pathOfUrl(url: string): string {
  try {
    return fileURLToPath(url);
  } catch {
    throw new GhostError(
      'no-such-path',
      `${url} names no file on this machine.\nGive a path from the project root.`,
    );
  }
}

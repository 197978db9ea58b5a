// The conversations in which a model writes tests for one symbol.

import type { SourceContext } from '../../analyse/source-context.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { Candidate } from '../../contracts/generator.js';
import type { Model, ModelReply, ModelRequest } from '../../contracts/model.js';
import type { Extracted } from '../../contracts/test-syntax.js';
import { findCalls } from '../../languages/brackets.js';
import { createRedactor } from '../../project/secrets.js';
import { redacted } from '../../providers/connect.js';
import type { Gaps, Proposal } from '../generator.js';
import { describeSymbol } from './context.js';
import { writeGuidance } from './guidance.js';
import { fenceCode, fitParts, promptFile } from './prompt.js';
import { extractCode, readTests } from './read-tests.js';
import { collaboratorImports, testTemplate, withCollaborators } from './template.js';

const mostTests = 12;
/** The `expect(` or `print(` that a model puts around a call. */
const wrappingCall = /^\s*(?:expect|print|console\.log|assert\.\w+|self\.assert\w+)\(/;

/** A class is tested through its methods, and an undocumented constructor promises nothing. */
export function goesToModel({ kind, role, docs }: CodeSymbol): boolean {
  return kind !== 'class' && (role !== 'constructor' || docs !== '');
}

/**
 * Two conversations. The first sees the body and gives only inputs. The second is given those inputs and
 * never the body, so that its expected values come from what is promised and not from what the code does.
 * A text says why the model gave nothing.
 */
export async function askForTests(
  context: SourceContext,
  model: Model,
  symbol: CodeSymbol,
  gaps: Gaps,
): Promise<Proposal[] | string> {
  const ask = (prompt: string, parts: string[], maxOutputTokens: number): Promise<ModelReply> =>
    model.ask({
      system: promptFile(`generate/model/prompts/${prompt}.md`),
      messages: [{ role: 'user', content: parts.filter(Boolean).join('\n\n') }],
      maxOutputTokens,
      signal: context.runEnvironment.signal,
    });

  // A route or a component is not called, so there are no calls to plan.
  const served = context.served?.get(symbol.name);
  let inputs: string[] = [];
  if (!served) {
    const plan = await ask('plan', [await describeSymbol(context, symbol, 'shown'), describeGaps(gaps)], 160);
    if (plan.status === 'unavailable') return [{ kind: 'unavailable' }];
    if (plan.status === 'answered') inputs = plannedCalls(plan.text, symbol);
  }
  const writer = served ? 'write-served' : 'write';
  const brief = [
    await describeSymbol(context, symbol, 'hidden'),
    await writeGuidance(context, symbol),
    await testTemplate(context, symbol),
  ];
  const listed = fitParts(250, inputs);
  const worthTesting =
    listed.length > 0
      ? `Write one test for each of these calls:\n${fenceCode(listed.join('\n'))}`
      : 'Write the tests.';
  let reply = await ask(writer, [...brief, worthTesting], 900);
  let extracted = readReply(context, symbol, reply);
  if (reply.status === 'answered' && reply.cutOff && extracted.tests.length === 0) {
    reply = await ask(writer, [...brief, 'Write only two short tests.'], 2400);
    extracted = readReply(context, symbol, reply);
  }
  if (reply.status === 'unavailable') return [{ kind: 'unavailable' }];
  if (reply.status === 'declined') return reply.reason;
  // What was cut off is no mistake to heal.
  const broken = reply.cutOff ? extracted.broken.slice(0, -1) : extracted.broken;
  if (extracted.tests.length + broken.length === 0) return 'its reply held no test';
  const collaborators = await collaboratorImports(context, symbol);
  // A reply with no imports has taken those of the prompt as given, which is no mistake.
  const imports = /\b(import|require)\b|^use /m.test(extractCode(reply.text));
  const isMistake = (repair: string) => imports || !repair.includes('import');
  const candidates = extracted.tests.slice(0, mostTests).map(
    ({ test, repairs }): Candidate => ({
      symbol,
      basis: 'inferred',
      test: withCollaborators(test, collaborators),
      healed: repairs.some(isMistake),
      ...(served?.routes[0] && { shares: 'changes' }),
    }),
  );
  return [
    { kind: 'tests', candidates },
    { kind: 'broken-tests', broken },
  ];
}

function readReply(context: SourceContext, symbol: CodeSymbol, reply: ModelReply): Extracted {
  return reply.status === 'answered' ? readTests(context, symbol, reply.text) : { tests: [], broken: [] };
}

/** Only the calls are taken, so that no result which the planner read from the body reaches the writer. */
export function plannedCalls(reply: string, symbol: CodeSymbol): string[] {
  const name = symbol.ownName;
  const lines = extractCode(reply)
    .split('\n')
    .filter((line) => line.length < 500 && !/^\s*(def|function|async|export) /.test(line));
  const calls = lines.slice(0, 200).flatMap((line) => findCalls(name, line.replace(wrappingCall, '')));
  return [...new Set(calls.map(({ code }) => code))].slice(0, 5);
}

function describeGaps({ branches, survivors }: Gaps): string {
  const unreached = branches
    .filter(({ kind }) => kind !== 'entry')
    .map(({ kind, text }) => (kind === 'block' ? `- reaches \`${text}\`` : `- makes \`${text}\` ${kind}`));
  const unnoticed = survivors.map(
    ({ original, replacement }) => `- tells \`${original}\` from \`${replacement}\``,
  );
  const lines = fitParts(200, [...unreached.slice(0, 6), ...unnoticed.slice(0, 4)]);
  return lines.length > 0 ? `No test so far has an input that:\n${lines.join('\n')}` : '';
}

/** The requests for one symbol as they would leave the machine, to a model that never answers. */
export async function previewRequests(
  context: SourceContext,
  symbol: CodeSymbol,
  gaps: Gaps,
): Promise<ModelRequest[]> {
  const redact = createRedactor(context.runEnvironment.project);
  const requests: ModelRequest[] = [];
  const listener: Model = {
    async ask(request) {
      requests.push(redacted(request, redact));
      return { status: 'declined', reason: 'nothing was sent' };
    },
  };
  await askForTests(context, listener, symbol, gaps);
  return requests;
}

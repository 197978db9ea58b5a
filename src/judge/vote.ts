import { z } from 'zod';
import { describeSymbol } from '../generate/model/context.js';
import { fenced, promptFile } from '../generate/model/prompt.js';
import type { Model } from '../providers/contract.js';
import type { Site } from '../run/site.js';
import type { Examined } from './evidence.js';
import { describe } from './wording.js';

const voteSchema = z.object({
  reasoning: z.string().default(''),
  cause: z.enum(['invented-behaviour', 'mock-fault', 'brittle-design', 'source-bug', 'intended-change']),
  quote: z.string().nullish(),
  confidence: z.number().min(0).max(1),
});
type Vote = z.infer<typeof voteSchema>;

export type Ballot = { votes: string[] } & (
  | { verdict: 'bug'; quote: string }
  | { verdict: 'test-mistake'; cause: Vote['cause'] }
  | { verdict: 'unsure' }
);

const leastConfidence = 0.7;

/**
 * Asks twice, each time in a new conversation: with the code, and with only what its author promised.
 * A model that reads the code tends to side with it, so only agreement counts.
 */
export async function vote(site: Site, model: Model, examined: Examined): Promise<Ballot> {
  const votes: string[] = [];
  const cast: Vote[] = [];
  for (const body of ['hidden', 'shown'] as const) {
    const one = await ask(site, model, examined, body);
    votes.push(
      one
        ? `With the code ${body}, the model voted ${one.cause} (${one.confidence}): ${one.reasoning.slice(0, 300)}`
        : 'The model gave no vote that could be read.',
    );
    if (!one || one.confidence < leastConfidence) return { verdict: 'unsure', votes };
    cast.push(one);
  }
  const forBug = cast.filter(({ cause }) => cause === 'source-bug');
  if (forBug.length === 0) return { verdict: 'test-mistake', cause: (cast.at(-1) as Vote).cause, votes };
  if (forBug.length < cast.length) return { verdict: 'unsure', votes };
  const quote = forBug.map((one) => one.quote ?? '').find((words) => isQuoted(words, examined.symbol.docs));
  if (quote) return { verdict: 'bug', quote, votes };
  return { verdict: 'unsure', votes: [...votes, 'It quoted nothing that stands in the docs.'] };
}

async function ask(
  site: Site,
  model: Model,
  { symbol, test, evidence }: Examined,
  body: 'hidden' | 'shown',
): Promise<Vote | undefined> {
  const content = [
    await describeSymbol(site, symbol, body),
    `The test:\n${fenced(test.code)}`,
    `How it fails:\n${fenced(describe(evidence.failure).slice(0, 800))}`,
  ].join('\n\n');
  const reply = await model.ask({
    system: promptFile('judge/prompts/vote.md'),
    messages: [{ role: 'user', content }],
    maxOutputTokens: 400,
    schema: z.toJSONSchema(
      voteSchema.extend({ reasoning: z.string(), quote: z.string(), confidence: z.number() }),
    ),
    signal: site.workplace.signal,
  });
  return reply.status === 'answered' ? readVote(reply.text) : undefined;
}

export function readVote(text: string): Vote | undefined {
  try {
    const raw = JSON.parse(text.slice(text.indexOf('{'), text.lastIndexOf('}') + 1));
    const cause = String(raw.cause).toLowerCase().replace(/[ _]/g, '-').replace('behavior', 'behaviour');
    const confidence = Number(raw.confidence);
    return voteSchema.safeParse({ ...raw, cause, confidence: confidence > 1 ? confidence / 100 : confidence })
      .data;
  } catch {
    return undefined;
  }
}

function isQuoted(quote: string, docs: string): boolean {
  const wordsOf = (text: string) => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  return (
    wordsOf(quote).length >= 3 && ` ${wordsOf(docs).join(' ')} `.includes(` ${wordsOf(quote).join(' ')} `)
  );
}

// What the judge asks a model, and how it reads the answers.
import * as z from 'zod';
import type { SourceContext } from '../../analyse/source-context.js';
import type { Call } from '../../contracts/cases.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { Model } from '../../contracts/model.js';
import { describeSymbol } from '../../generate/model/context.js';
import { fenceCode, promptFile } from '../../generate/model/prompt.js';

const voteSchema = z.object({
  quote: z.string(),
  reasoning: z.string(),
  cause: z.enum(['invented-behaviour', 'mock-fault', 'brittle-design', 'intended-change', 'source-bug']),
  confidence: z.number(),
});
export type Vote = z.infer<typeof voteSchema>;

const derivationSchema = z.object({ reasoning: z.string(), result: z.string() });

/** What the judge can ask a model about one symbol, each in a conversation of its own. An unreadable answer is none. */
export class Questions {
  constructor(
    private readonly context: SourceContext,
    private readonly model: Model,
    private readonly symbol: CodeSymbol,
  ) {}

  /** What a call should give, from a model that has seen neither the code nor the test. */
  async derive({ setup, expression }: Call): Promise<string | undefined> {
    const call = fenceCode([...setup, expression].join('\n'));
    const answer = await this.ask('derive', 'hidden', `What should this give?\n${call}`, derivationSchema);
    const result = answer?.result;
    return result === undefined || typeof result === 'string' ? result?.trim() : JSON.stringify(result);
  }

  async vote(body: 'hidden' | 'shown', test: string, failure: string): Promise<Vote | undefined> {
    const question = `The test:\n${fenceCode(test)}\n\nHow it fails:\n${fenceCode(failure.slice(0, 800))}`;
    return readVote(await this.ask('vote', body, question, voteSchema));
  }

  private async ask(
    prompt: string,
    body: 'hidden' | 'shown',
    question: string,
    schema: z.ZodType,
  ): Promise<Record<string, unknown> | undefined> {
    const reply = await this.model.ask({
      system: promptFile(`judge/prompts/${prompt}.md`),
      messages: [
        { role: 'user', content: `${await describeSymbol(this.context, this.symbol, body)}\n\n${question}` },
      ],
      maxOutputTokens: 250,
      schema: z.toJSONSchema(schema),
      signal: this.context.runEnvironment.signal,
    });
    return reply.status === 'answered' ? parseJsonObject(reply.text) : undefined;
  }
}

export function parseJsonObject(text: string): Record<string, unknown> | undefined {
  try {
    return JSON.parse(text.slice(text.indexOf('{'), text.lastIndexOf('}') + 1));
  } catch {
    return undefined;
  }
}

function readVote(answer: Record<string, unknown> = {}): Vote | undefined {
  const confidence = Number(answer.confidence);
  return voteSchema.safeParse({
    quote: answer.quote ?? '',
    reasoning: answer.reasoning ?? '',
    cause: String(answer.cause).toLowerCase().replace(/[ _]/g, '-').replace('behavior', 'behaviour'),
    confidence: confidence > 1 ? confidence / 100 : confidence,
  }).data;
}

// Talks to a program of sandboxed/. See protocol.ts.
import { createInterface } from 'node:readline';
import * as z from 'zod';
import type { Box, Exit, Running } from '../contracts/sandbox.js';
import type { ServiceReply, SetupJob, SuperviseJob, SuperviseRequest } from './protocol.js';

const replySchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('ready') }),
  z.object({ type: z.literal('used'), ports: z.array(z.number()) }),
  z.object({ type: z.literal('reads'), files: z.array(z.string()), folders: z.array(z.string()) }),
]);
const maxLines = 30;
/** `  File ".../site-packages/x.py", line 3` and the code below it, which push the project's own frames out of sight. */
const libraryFrame = /^ {2}File "[^"\n]*-packages\/.*\n( {4}.*\n)*/gm;

export class ServiceProgram {
  private readonly lines: AsyncIterator<string>;

  constructor(
    readonly running: Running,
    job: SuperviseJob | SetupJob,
  ) {
    this.lines = createInterface({ input: running.replies })[Symbol.asyncIterator]();
    running.input.on('error', () => {});
    this.send(job);
  }

  send(message: SuperviseJob | SetupJob | SuperviseRequest): void {
    this.running.input.write(`${JSON.stringify(message)}\n`);
  }

  /** Nothing once it has ended. */
  async next(): Promise<ServiceReply | undefined> {
    const { done, value } = await this.lines.next();
    try {
      return done ? undefined : replySchema.parse(JSON.parse(value));
    } catch {
      return this.next();
    }
  }
}

/** The end of what it printed, without the secrets that its box shows. */
export function lastLines({ output }: Exit, box: Box): string {
  return box.env.mask(output).replace(libraryFrame, '').trim().split('\n').slice(-maxLines).join('\n');
}

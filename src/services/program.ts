// Talks to a program of sandboxed/. See protocol.ts.

import * as z from 'zod';
import type { Box, Exit, Running } from '../contracts/sandbox.js';
import { Channel } from '../sandbox/channel.js';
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
  private readonly channel: Channel;

  constructor(
    readonly running: Running,
    job: SuperviseJob | SetupJob,
  ) {
    this.channel = new Channel(running);
    running.input.on('error', () => {});
    this.channel.send(job);
  }

  send(request: SuperviseRequest): void {
    this.channel.send(request);
  }

  /** Nothing once it has ended. */
  next(): Promise<ServiceReply | undefined> {
    return this.channel.next((message) => replySchema.safeParse(message).data);
  }
}

/** The end of what it printed, without the secrets that its box shows. */
export function lastLines({ output }: Exit, box: Box): string {
  return box.env.mask(output).replace(libraryFrame, '').trim().split('\n').slice(-maxLines).join('\n');
}

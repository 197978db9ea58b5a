import * as z from 'zod';
import type { Selection } from '../process/selection.js';

/**
 * A resident's side of this is in `resident.cjs` and `ghost_resident.py`. It says `waiting` once. Then it answers each
 * `begin` with `stale`, or with `begun` and later `ended`. In between, a runner takes `cancel`, and a worker takes
 * evaluations up to an `end`.
 */
export interface Begin {
  type: 'begin';
  root: string;
  /** For the resident to write into its own view first. One without content is to be deleted. */
  files: { path: string; base64?: string; mode: number }[];
  job: object;
}

/** Paths are absolute. */
export interface RunnerJob {
  tests: string[];
  only?: Selection;
  /** Asks, for these of the tests, which functions of these sources they leave uncalled. */
  coverage?: { tests: string[]; sources: string[] };
}

const reply = z.discriminatedUnion('type', [
  z.object({ type: z.literal('waiting') }),
  z.object({ type: z.literal('begun') }),
  /** Something that it cannot load again has changed. */
  z.object({ type: z.literal('stale'), reason: z.string() }),
  /** `spent` says what the job left behind that the next one could meet. */
  z.object({ type: z.literal('ended'), code: z.int(), spent: z.string().nullish() }),
]);

export type ResidentReply = z.infer<typeof reply>;

export const toResidentReply = (message: unknown): ResidentReply | undefined => reply.safeParse(message).data;

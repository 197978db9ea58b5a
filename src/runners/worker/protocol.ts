// How Ghost starts a worker program, and the lines of JSON that the two exchange.
import { join } from 'node:path';
import * as z from 'zod';
import type { Toolchain } from '../../contracts/runner.js';
import type { Box, Command } from '../../contracts/sandbox.js';
import type { Exploration } from '../../contracts/scenarios.js';
import type { Placement } from '../../contracts/test-syntax.js';
import type { Evaluation } from '../../contracts/worker.js';
import { runnerError } from '../process/runner-message.js';

/** A worker program's one argument, as JSON. Paths are absolute. */
export interface WorkerSettings extends Placement {
  root: string;
  /** It stays for many jobs, each with settings of its own. See `warm/warm-process.ts`. */
  warm?: boolean;
}

/** One line to a worker program. It answers with one `result` for each evaluation, in order. */
export interface WorkerRequest {
  evaluations: (Evaluation & { limitMs: number })[];
  importLimitMs: number;
}

const error = runnerError.omit({ environment: true });

const operand = z.union([z.number(), z.string()]);

const result = z.object({
  outcome: z.discriminatedUnion('status', [
    z.object({
      status: z.literal('returned'),
      shown: z.string(),
      type: z.string(),
      parameters: z.array(z.string()).optional(),
    }),
    z.object({ status: z.literal('raised'), error, deliberate: z.boolean() }),
    z.object({ status: z.literal('unusable'), stage: z.enum(['import', 'setup', 'syntax']), error }),
    z.object({
      status: z.literal('timed-out'),
      limitMs: z.number(),
      cause: z.enum(['steps', 'pending']).optional(),
    }),
    z.object({ status: z.literal('crashed'), message: z.string() }),
  ]),
  observation: z
    .object({
      expression: z.string(),
      expected: z.discriminatedUnion('kind', [
        z.object({ kind: z.literal('equals'), value: z.string() }),
        z.object({ kind: z.literal('close'), value: z.string() }),
        z.object({ kind: z.literal('raises'), error: z.string().optional() }),
      ]),
      imports: z.array(z.object({ module: z.string(), name: z.string().optional(), local: z.string() })),
    })
    .optional(),
  meets: z.boolean().optional(),
  effect: z.string().optional(),
  look: z.string().optional(),
  branches: z.array(z.number()),
  compared: z
    .array(
      z.object({
        id: z.number(),
        sides: z.number(),
        left: operand,
        right: operand,
        others: z.array(operand).optional(),
      }),
    )
    .optional(),
  patterns: z.array(z.string()).optional(),
});

const scenario = z.object({
  title: z.string(),
  kind: z.enum(['call', 'request', 'command']),
  fixtures: z.array(z.string()),
  imports: z.array(z.object({ module: z.string(), name: z.string().optional(), local: z.string() })),
  support: z.array(z.string()),
  steps: z.array(
    z.union([
      z.object({ code: z.string() }),
      z.object({
        actual: z.string(),
        matcher: z.enum(['equals', 'contains', 'is-set', 'is-true', 'raises']),
        expected: z.string(),
      }),
    ]),
  ),
  branches: z.array(z.number()),
  kills: z.array(z.number()),
  status: z.number().optional(),
});

/** The one answer to a line with `explore` in place of `evaluations`. */
const explored = z.object({
  type: z.literal('explored'),
  scenarios: z.array(scenario),
  isHarmful: z.boolean().optional(),
  reason: z.string().optional(),
});

export const toExploration = (message: unknown): Exploration | undefined => explored.safeParse(message).data;

const reply = z.discriminatedUnion('type', [
  z.object({ type: z.literal('ready') }),
  /** Lets a death be laid at the import of `module`. Without a module, the import is over. */
  z.object({ type: z.literal('importing'), module: z.string().optional() }),
  z.object({ type: z.literal('result'), result }),
  /** The limit has passed and the code cannot be interrupted: the process must go. */
  z.object({ type: z.literal('hung') }),
]);

export type WorkerResult = z.infer<typeof result>;
export type WorkerReply = z.infer<typeof reply>;

export const toWorkerReply = (message: unknown): WorkerReply | undefined => reply.safeParse(message).data;

/** Runs a worker program in the package's folder and environment, with its settings as the last argument. */
export function programCommand(
  argv: string[],
  box: Box,
  toolchain: Toolchain,
  placement: Placement & Pick<WorkerSettings, 'warm'>,
): Command {
  const [file = toolchain.interpreter, ...args] = argv;
  return {
    file,
    args: [...args, JSON.stringify(workerSettings(box, placement))],
    cwd: join(box.root, toolchain.packageDir),
    env: toolchain.environment(box),
  };
}

export function workerSettings(box: Box, placement: Placement): WorkerSettings {
  return { ...placement, root: box.root, testFile: join(box.root, placement.testFile) };
}

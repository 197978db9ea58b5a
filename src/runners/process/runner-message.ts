// What Ghost and a runner's program in the sandbox say to each other.
import * as z from 'zod';

/**
 * The single tests to run. By absolute path of a test file, each test as its suites and then its name:
 * `{ "/shop/cart.test.js": [["Cart", "adds an item"]] }`. A file that is not here runs whole.
 * A cold process finds it in the file that `GHOST_ONLY` names.
 */
export type SingleTests = Record<string, string[][]>;

/** What a warm runner is asked to do. Paths are absolute. */
export interface WarmJob {
  tests: string[];
  only?: SingleTests;
  /** Asks for `ran` and `loaded` about the files under this folder. A cold process finds it in `GHOST_RECORD`. */
  record?: string;
  /** From the runner's own `warmDetails`. */
  details?: object;
}

const frames = z.array(z.object({ file: z.string(), line: z.number() }));

export const runnerError = z.object({
  assertion: z.boolean(),
  /** The runner's own time limit ended the test. */
  timeout: z.boolean().optional(),
  /** `CompileError` for a test file that the compiler refuses, with a frame for each error. */
  type: z.string().optional(),
  message: z.string(),
  /** Innermost first. */
  frames,
  /** A remedy, where only the reporter can tell that the code is not at fault. */
  environment: z.string().optional(),
});

const file = z.string();
const suite = z.array(z.string());
const namesByFile = z.record(file, z.array(z.string()));

const runnerMessage = z.discriminatedUnion('type', [
  /** Work on a file, or on a test in it, begins. A hang or a crash is laid at what began last. */
  z.object({ type: z.literal('start'), file, name: z.string().optional(), suite: suite.optional() }),
  /** The runner turns to other files, and will come back to this one. */
  z.object({ type: z.literal('pause'), file }),
  z.object({
    type: z.literal('result'),
    file,
    name: z.string(),
    suite,
    status: z.enum(['passed', 'skipped', 'failed']),
    error: runnerError.optional(),
    /** Counts only if the file never gets `done`: the final word comes with the whole file. */
    provisional: z.boolean().optional(),
  }),
  /** A failure that belongs to no one test. */
  z.object({ type: z.literal('file-failed'), file, error: runnerError }),
  /** Some or all of the file's tests do not run. See `LeftOut`. */
  z.object({
    type: z.literal('left-out'),
    file,
    reason: z.string(),
    excused: z.boolean(),
    isFurtherRun: z.boolean().optional(),
  }),
  /** `excused`: the runner fails this file for a reason that is no failure, such as holding no test. */
  z.object({ type: z.literal('done'), file, excused: z.boolean().optional() }),
  /** A `Stretch`. With no file, it holds for every test file of the process. */
  z.object({
    type: z.literal('ran'),
    file: file.optional(),
    scopes: z.array(suite),
    functions: namesByFile,
    isOpaque: z.boolean(),
  }),
  /** The rest of a `Recording`. It comes last, and no stretch counts without it. */
  z.object({ type: z.literal('loaded'), file: file.optional(), modules: namesByFile, reads: z.array(file) }),
  /** The runner or its configuration failed. */
  z.object({ type: z.literal('broken'), message: z.string() }),
  /** Nothing can run, since the source does not compile. `frames` has the place of each error. */
  z.object({ type: z.literal('uncompiled'), message: z.string(), frames }),
  /** A build goes on, so the silence is no hang. */
  z.object({ type: z.literal('building') }),
  /** The runner finished by itself. */
  z.object({ type: z.literal('end') }),
]);

/** Ghost's reporter for each framework writes these, one a line. Paths are absolute. */
export type RunnerMessage = z.infer<typeof runnerMessage>;
export type RunnerError = z.infer<typeof runnerError>;

/** Project code can write to the report too, so whatever is no message is passed over. */
export function toRunnerMessages(lines: unknown[]): RunnerMessage[] {
  return lines.flatMap((line) => runnerMessage.safeParse(line).data ?? []);
}

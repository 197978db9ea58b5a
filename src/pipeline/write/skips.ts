// Says why a symbol has no test, and what would get it one.
import type { SourceContext } from '../../analyse/source-context.js';
import type { CodeSymbol } from '../../contracts/code-model.js';
import type { Emit } from '../../contracts/events.js';
import { shorten } from '../../project/wording.js';
import { readWritten, type SkipReason } from '../../state/written.js';
import type { OwnTest } from '../../suite/suite.js';
import { isWanted, type WantedSymbols } from './due-symbols.js';

export interface Skip extends SkipReason {
  symbol: string;
}

export interface SkipOptions {
  /** Nobody asked for these tests, so nobody waits to hear of them. */
  background?: boolean;
  /** Told how many symbols are left with no test at all. */
  onSkipped?(count: number): void;
}

/** What the write lane found out about a symbol for which it kept no test. */
export interface Shortfall {
  /** Why its last proposed test was not kept. */
  dropped?: string;
  /** Why a generator proposed none. */
  unproposed?: string;
  isDoubted: boolean;
  isTestedByPerson: boolean;
}

const longestCause = 400;

/** For each cause, by its words. The first that matches is taken. */
const remedies: [RegExp, string][] = [
  [
    /type check|does not compile/,
    'Mend or export the type that the compiler names, or leave the test files out of the check.',
  ],
  [
    /a finding .* is open/,
    'Fix, accept or dismiss what `ghost findings` lists, and run `ghost generate` again.',
  ],
  [/cannot be imported/, 'Make the import work without set-up, such as a variable or a running server.'],
  [
    /uses the network|runs other programs|starts a process|outside connection/,
    'Pass in what does that as a parameter, or move the logic around it into a function of its own.',
  ],
  [/uses the file system|outside the temporary folder/, 'Take the path as a parameter.'],
  [
    /depends on the machine|changes from one call to the next|^it reads |does not pass every time/,
    'Take what it reads as a parameter.',
  ],
  [
    /changes settings|module's state/,
    'Keep that state in an object that a test can make, or write the test with a fixture that resets it.',
  ],
  [/controls the process/, 'Move the logic into a function that returns a value.'],
  [
    /can be built|failed on every input|too large to write|hung or ended/,
    'Add an example call to its docs, or declare the types of its parameters.',
  ],
  [/neither returns nor changes|did nothing/, 'Return its result, or write a test that checks its effect.'],
];
const generalRemedy = 'Write its first test yourself, or set up a model with `ghost init`.';

/** A reason that has a second line brings its own remedy. */
export function withRemedy(reason: string): string {
  if (reason.includes('\n')) return reason;
  const remedy = remedies.find(([cause]) => cause.test(reason))?.[1] ?? generalRemedy;
  return `${shorten(reason, longestCause)}\n${remedy}`;
}

export function explainSkip(shortfall: Shortfall): SkipReason {
  const obstacle = findObstacle(shortfall);
  if (!shortfall.isTestedByPerson)
    return { reason: obstacle ?? withRemedy('no proposed test ran it and checked a result') };
  // They may take only one of its branches.
  const rest = obstacle ? `adds none, as ${obstacle}` : 'has none that would add to them';
  return { reason: `your tests run it, and Ghost ${rest}`, isRoutine: true };
}

function findObstacle({ dropped, unproposed, isDoubted }: Shortfall): string | undefined {
  if (isDoubted) return withRemedy('a finding on it, or on code that it uses, is open');
  if (dropped) return `its test was not kept: ${withRemedy(dropped)}`;
  return unproposed && withRemedy(unproposed);
}

/** A constructor is tested as its class, and a class without one has no code of its own. A helper is tested through its callers. */
export function deservesTests({ source, handlers }: SourceContext, symbol: CodeSymbol): boolean {
  const { name, kind, role, access, stub, signature } = symbol;
  if (stub || role === 'constructor' || !(access || handlers?.has(name))) return false;
  if (kind !== 'class' || !/\bclass\b/.test(signature)) return true;
  return source.symbols.some((member) => member.parent === name && member.role === 'constructor');
}

/** What earlier runs found for the wanted symbols that are not `due` again, and still have no test. */
export async function recallSkips(
  { source, runEnvironment }: SourceContext,
  own: OwnTest[],
  wanted: WantedSymbols,
  due: CodeSymbol[],
): Promise<Skip[]> {
  const written = await readWritten(runEnvironment.project.root, source.path);
  return source.symbols
    .filter((symbol) => isWanted(symbol, wanted) && !symbol.stub && !due.includes(symbol))
    .filter(({ name }) => !own.some(({ symbol }) => symbol === name))
    .flatMap(({ name }) => {
      const skip = written[name]?.skip;
      return skip ? { symbol: name, ...skip } : [];
    });
}

/** Gives how many of them have no test at all. */
export function reportSkips(
  emit: Emit,
  file: string,
  skips: Skip[],
  { background = false, onSkipped }: SkipOptions,
): number {
  for (const { symbol, reason, isRoutine = false } of skips)
    emit({ type: 'skipped', file, symbol, reason, quiet: background || isRoutine });
  const count = countUntested(skips);
  onSkipped?.(count);
  return count;
}

export function countUntested(skips: Skip[]): number {
  return skips.filter(({ isRoutine }) => !isRoutine).length;
}

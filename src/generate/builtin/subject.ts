// Prepares a symbol to be called with many inputs, or says why it must not be.
import type { Call } from '../../contracts/cases.js';
import type { CodeSymbol, Declaration } from '../../contracts/code-model.js';
import type { InstrumentedSource } from '../../gate/instrumented-source.js';
import { wordsOf } from '../../graph/words.js';
import { type Context, openInputContext } from './context.js';
import { changesModule, changesProcess, effectOf, listEffects } from './effects.js';
import { type Plan, valuesOf } from './inputs/input.js';
import { planCalls } from './inputs/plan.js';
import { type Pool, poolOf } from './inputs/pool.js';
import { startingInputs } from './inputs/propose.js';
import { findOwnedCode, joinCode, reachedFrom } from './reached.js';

/** One symbol, ready to be searched. */
export interface Subject {
  context: Context;
  plan: Plan;
  pool: Pool;
  /** The code that its tests answer for: its own, and that of its private helpers. */
  owned: Set<string>;
  /** The part of `owned` that the search goes after. */
  focus: Set<string>;
  /** It, or something that it uses, draws random numbers. */
  drawsByChance: boolean;
}

/** The first word of a name such as `setLocale` or `enable_debug`. */
const configuring =
  /^(set|use|(de)?activate|(un)?register|configure|enable|disable|reset|init(iali[sz]e)?|(un)?install|clear|stop|start|patch|override)$/;

/** The `LARGE` of `LARGE = 3`. */
const enumMember = /\b[A-Z][A-Z_]{1,24}(?= =)/g;
const effects = {
  network: 'it uses the network',
  shell: 'it runs other programs',
  files: 'it uses the file system',
  machine: 'its result depends on the machine',
  process: 'it waits for input or controls the process',
};

/** Or why the symbol cannot be called. `seeds` are its documented examples. */
export async function prepareSymbol(
  target: InstrumentedSource,
  symbol: CodeSymbol,
  seeds: Call[],
): Promise<Subject | { reason: string }> {
  const context = await openInputContext(target, symbol, seeds);
  const planned = planCalls(context, symbol);
  if ('reason' in planned) return planned;
  const { plan } = planned;
  const called = [symbol, ...plan.builders.slice(0, 1).map((builder) => builder.symbol)];
  const found = called.flatMap((one) => effectOf(context, one) ?? []);
  const effect = found.find((one) => one !== 'files' || !staysInFolder(context, plan));
  if (effect) return { reason: effects[effect] };
  // Its test would leave the setting changed for whichever test runs next. A cache changes too, and harms none.
  const configures = configuring.test(wordsOf(symbol.ownName)[0] ?? '') && changesModule(context, symbol);
  if (configures || changesProcess(context, symbol))
    return { reason: 'it changes settings that other tests would see' };
  const reached = called.flatMap((one) => reachedFrom(context, one));
  const pool = poolOf(
    [...reached.flatMap(({ constants }) => constants), ...namedValues(context, symbol, reached)],
    context.values.specialNumbers(joinCode(context, reached)),
  );
  const owned = findOwnedCode(context, plan.subject.symbol);
  const drawsByChance = reached.some((node) => listEffects(context, node).includes('chance'));
  return { context, plan, pool, owned, focus: owned, drawsByChance };
}

/** The words that the docs put in quotes, and the members of enums, which code often looks up by name. */
function namedValues({ target }: Context, { docs }: CodeSymbol, reached: Declaration[]): string[] {
  const quoted = Array.from(
    docs.slice(0, 4000).matchAll(/(["'`])([\w%.:/-]{1,24})\1/g),
    (match) => match[2] ?? '',
  );
  const enums = reached
    .filter(({ kind }) => kind === 'enum' || kind === 'class')
    .map(({ file, span }) => target.index.text(file)?.slice(span.start, span.end) ?? '');
  const members = enums
    .filter((text) => /enum\b/i.test(text.slice(0, 80)))
    .flatMap((text) => text.match(enumMember) ?? []);
  return [...quoted, ...members.map((name) => name.toLowerCase())];
}

/** Code that is told which files to use can be given some in a temporary folder. Only the sandbox makes that safe to try. */
function staysInFolder(context: Context, plan: Plan): boolean {
  const takesFile = startingInputs(context, plan).some((input) =>
    valuesOf(input).some(({ kind }) => kind === 'file'),
  );
  return takesFile && context.target.runEnvironment.sandbox.name !== 'none';
}

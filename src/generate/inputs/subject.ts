// Prepares a symbol to be called with many inputs, or says why it must not be.

import type { Call } from '../../contracts/cases.js';
import type { CodeSymbol, Declaration, FileModel } from '../../contracts/code-model.js';
import { needed } from '../../contracts/language.js';
import type { Values, WrittenCall } from '../../contracts/values.js';
import type { InstrumentedSource } from '../../gate/instrumented-source.js';
import { splitWords } from '../../graph/words.js';
import { findTestedSource } from '../../suite/suite.js';
import { prompt } from '../examples/prompts.js';
import { findReadmeBlocks } from '../examples/readme.js';
import type { InputContext, Readings } from './context.js';
import { changesModule, changesProcess, findGravestEffect } from './effects.js';
import { hasFakes } from './fakes/collaborators.js';
import { withFakeHttp } from './fakes/http.js';
import { hasUnpinnedDraw, missesEarlierClock, withPins } from './fakes/pins.js';
import { listCalledCode, listRealCode, listUnfakedEffects } from './fakes/reached.js';
import { type CallPlan, listValues } from './input.js';
import { planCalls } from './plan.js';
import { buildConstantPool, type ConstantPool } from './pool.js';
import { listStartingInputs } from './propose.js';
import { findOwnedCode, joinCode } from './reached.js';
import { readInstanceShape } from './shapes/instances.js';

/** One symbol, ready to be searched. */
export interface PreparedSymbol {
  context: InputContext;
  plan: CallPlan;
  pool: ConstantPool;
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
  earlier?: InputContext['earlier'],
): Promise<PreparedSymbol | { reason: string }> {
  const { source, index, language } = target;
  const own = index.graph.file(source.path)?.symbols.find(({ name }) => name === symbol.name) ?? symbol;
  const uncallable = (await language.scenarios?.())?.explainUncallable(
    source,
    index.text(source.path) ?? '',
    own,
  );
  if (uncallable) return { reason: uncallable };
  const context = { ...(await openInputContext(target, symbol, seeds)), earlier };
  const planned = planCalls(context, symbol);
  if ('reason' in planned) return planned;
  const unpinned = withFakeHttp(context, planned.plan);
  const found = listUnfakedEffects(context, unpinned);
  const effect = found.find((one) => one !== 'files' || !staysInFolder(context, unpinned));
  if (effect) return { reason: effects[effect] };
  // Its test would leave the setting changed for whichever test runs next. A cache changes too, and harms none.
  const configures = configuring.test(splitWords(symbol.ownName)[0] ?? '') && changesModule(context, symbol);
  if (configures || changesProcess(context, symbol))
    return { reason: 'it changes settings that other tests would see' };
  const plan = await withPins(context, unpinned);
  if (missesEarlierClock(context, plan))
    return { reason: 'its two versions read the clock in different ways' };
  const reached = listRealCode(context, plan);
  const pool = buildConstantPool(
    [...reached.flatMap(({ constants }) => constants), ...namedValues(context, symbol, reached)],
    context.values.specialNumbers(joinCode(context, reached)),
  );
  const owned = findOwnedCode(context, plan.subject.symbol);
  const drawing = hasFakes(plan) ? listCalledCode(context, plan) : reached;
  const drawsByChance = drawing.some((node) => hasUnpinnedDraw(context, plan, node));
  return { context, plan, pool, owned, focus: owned, drawsByChance };
}

/** Why no test may run the symbol, as far as reading it can tell. */
export async function explainEffect(
  target: InstrumentedSource,
  symbol: CodeSymbol,
): Promise<string | undefined> {
  const effect = findGravestEffect(await openInputContext(target, symbol, []), symbol);
  return effect && effects[effect];
}

/** The words that the docs put in quotes, and the members of enums, which code often looks up by name. */
function namedValues({ target }: InputContext, { docs }: CodeSymbol, reached: Declaration[]): string[] {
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
function staysInFolder(context: InputContext, plan: CallPlan): boolean {
  const takesFile = listStartingInputs(context, plan).some((input) =>
    listValues(input).some(({ kind }) => kind === 'file'),
  );
  return takesFile && context.target.runEnvironment.sandbox.name !== 'none';
}

const readingsByTarget = new WeakMap<InstrumentedSource, Readings>();

export async function openInputContext(
  target: InstrumentedSource,
  symbol: CodeSymbol,
  seeds: Call[],
): Promise<InputContext> {
  const values = await needed(target.language.values?.());
  const written = seeds.flatMap(({ setup, expression }) =>
    values.readCalls([...setup, expression].join('\n')),
  );
  const readings = readingsByTarget.get(target) ?? {
    usages: new Map(),
    usageTrees: new Map(),
    outerUses: new Map(),
    next: new Map(),
  };
  readingsByTarget.set(target, readings);
  const borrowed = findBorrowedCalls(target, values, symbol);
  return { target, values, placement: target.placement, written, borrowed, readings, readInstanceShape };
}

const mostFiles = 12;
const callsByFile = new WeakMap<FileModel, WrittenCall[]>();

/**
 * The calls with plain values in the README and in the files that use the symbol. Ghost's own tests are left
 * out, so that what it wrote before has no say in what it writes now.
 */
function findBorrowedCalls(target: InstrumentedSource, values: Values, symbol: CodeSymbol): WrittenCall[] {
  const { index } = target;
  const names = [symbol.ownName, ...(symbol.parent ? [symbol.parent] : [])];
  const files: FileModel[] = [];
  for (const path of [symbol.file, ...index.graph.dependents(symbol.file)]) {
    const model = index.graph.file(path);
    const mentions = names.some((name) => index.bytes(path)?.includes(name));
    const isOpen = model?.test || !index.scope.private(path);
    if (model && mentions && isOpen && !findTestedSource(index, path)) files.push(model);
    if (files.length === mostFiles) break;
  }
  const inReadme = names
    .flatMap((name) => findReadmeBlocks(target, name))
    .flatMap(({ lines }) => {
      const typed = lines.filter((line) => prompt.test(line)).map((line) => line.replace(prompt, ''));
      return values.readCalls((typed.length > 0 ? typed : lines).join('\n'));
    });
  const inFiles = files.flatMap((model) => {
    const calls = callsByFile.get(model) ?? values.readCalls(index.text(model.path) ?? '').filter(hasValue);
    callsByFile.set(model, calls);
    return calls;
  });
  // A call does not say which of two things of one name it means.
  const hasNamesake = files.some(({ symbols }) =>
    symbols.some((one) => one !== symbol && one.access && one.ownName === symbol.ownName),
  );
  return [...inReadme.filter(hasValue), ...inFiles].filter(
    ({ name }) => !hasNamesake || name !== symbol.ownName,
  );
}

const hasValue = (call: WrittenCall): boolean => call.arguments.some(({ value }) => value);

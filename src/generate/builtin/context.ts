// What is read of the project before inputs are built for a symbol.

import type { Call } from '../../contracts/cases.js';
import type { CodeSymbol, Declaration, FileModel } from '../../contracts/code-model.js';
import { needed } from '../../contracts/language.js';
import type { Clue, Effect, Values, WrittenCall } from '../../contracts/values.js';
import type { InstrumentedSource } from '../../gate/instrumented-source.js';
import type { CallSyntax } from '../../runners/worker/write-call.js';
import { sourceOf } from '../../suite/suite.js';
import { prompt } from './examples/prompts.js';
import { readmeBlocks } from './examples/readme.js';
import type { Evidence } from './shapes/evidence.js';
import { instancesOf } from './shapes/instances.js';

/** What every step of one search works from. */
export interface Context extends CallSyntax {
  target: InstrumentedSource;
  /** Calls that people wrote. They show the shapes of untyped parameters, and good values for all. */
  written: WrittenCall[];
  /** The same from callers, tests and the README, where a name can also be somebody else's. */
  borrowed: WrittenCall[];
  readings: Readings;
  /** A type may name a class, whose constructor has types in turn: this is the way back to the top. */
  instancesOf: typeof instancesOf;
}

/** Read once for each symbol, and shared by the searches of one file. */
interface Readings {
  clues: Map<CodeSymbol, Clue[]>;
  evidence: Map<CodeSymbol, Map<string, Evidence>>;
  effects: Map<Declaration, Effect[]>;
  next: Map<Declaration, { used: Declaration[]; inner: Declaration[] }>;
}

const readingsByTarget = new WeakMap<InstrumentedSource, Readings>();

export async function openInputContext(
  target: InstrumentedSource,
  symbol: CodeSymbol,
  seeds: Call[],
): Promise<Context> {
  const values = await needed(target.language.values?.());
  const written = seeds.flatMap(({ setup, expression }) =>
    values.readCalls([...setup, expression].join('\n')),
  );
  const readings = readingsByTarget.get(target) ?? {
    clues: new Map(),
    evidence: new Map(),
    effects: new Map(),
    next: new Map(),
  };
  readingsByTarget.set(target, readings);
  const borrowed = findBorrowedCalls(target, values, symbol);
  return { target, values, placement: target.placement, written, borrowed, readings, instancesOf };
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
    if (model && mentions && isOpen && !sourceOf(index, path)) files.push(model);
    if (files.length === mostFiles) break;
  }
  const inReadme = names
    .flatMap((name) => readmeBlocks(target, name))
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

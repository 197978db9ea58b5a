// What is read of the project before inputs are built for a symbol.

import type { CodeSymbol, Declaration, FileModel, Use } from '../../contracts/code-model.js';
import type { Shape, Usage, WrittenCall } from '../../contracts/values.js';
import type { InstrumentedSource } from '../../gate/instrumented-source.js';
import type { CallSyntax } from '../../runners/worker/write-call.js';

/** What every step of one search works from. */
export interface InputContext extends CallSyntax {
  target: InstrumentedSource;
  /** Calls that people wrote. They show the shapes of untyped parameters, and good values for all. */
  written: WrittenCall[];
  /** The same from callers, tests and the README, where a name can also be somebody else's. */
  borrowed: WrittenCall[];
  readings: Readings;
  /** In a comparison, the file as it was. A fake has the members that either version uses. */
  earlier?: { model: FileModel; text: string };
  /** A type may name a class, whose constructor has types in turn: this is the way back to the top. */
  readInstanceShape(context: InputContext, owner: CodeSymbol, stack?: Declaration[]): Shape;
}

/** Read once for each symbol, and shared by the searches of one file. */
export interface Readings {
  usages: Map<CodeSymbol, Usage[]>;
  usageTrees: Map<CodeSymbol, Map<string, UsageTree>>;
  outerUses: Map<Declaration, OuterUse[]>;
  next: Map<Declaration, { used: Declaration[]; inner: Declaration[] }>;
}

/** A use of something from outside the project. */
export interface OuterUse extends Pick<Use, 'path' | 'call'> {
  /** With its import spelt out. */
  name: string;
}

/** The usages of one value, and those of its fields and elements. */
export interface UsageTree {
  usages: Usage[];
  parts: Map<string, UsageTree>;
}

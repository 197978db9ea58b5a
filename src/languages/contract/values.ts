import type { CodeSymbol, Declaration, Parameter } from '../../graph/model.js';
import type { Import } from './cases.js';
import type { Placement } from './toolchain.js';

/** An expression that names something, with the imports that bring it into a test. */
export interface Reference {
  imports: Import[];
  reference: string;
}

/** A value that the built-in generator can take apart and vary, in no particular language. */
export type Value =
  | { kind: 'nothing' }
  | { kind: 'boolean'; value: boolean }
  | { kind: 'number'; value: number; form?: NumberForm }
  | { kind: 'string'; value: string; bytes?: boolean }
  | { kind: 'list'; form: ListForm; items: Value[] }
  | { kind: 'map'; form: MapForm; entries: [Value, Value][] }
  | { kind: 'instance'; maker: Reference; arguments: Argument[] }
  /** A text `body` is an expression over the parameters that reads the same in every language. */
  | { kind: 'function'; parameters: string[]; body: string | Value; async?: boolean }
  /** Used whole: an enum member, a date. `label` is its name in a title. */
  | { kind: 'source'; text: string; imports: Import[]; label: string };

export type NumberForm = 'integer' | 'float' | 'big';
export type ListForm = 'list' | 'tuple' | 'set';
/** `plain` is what the language writes with braces. */
export type MapForm = 'plain' | 'map';

/** One for each parameter, in order. No `value` leaves it out; a `rest` one holds a list. */
export interface Argument {
  name: string;
  kind: Parameter['kind'];
  value?: Value;
}

/** The values that a parameter takes. `hints` are values that the code or its documentation gives it. */
export type Shape =
  | { kind: 'unknown' }
  /** Nothing of this type can be built. */
  | { kind: 'opaque'; name: string }
  | { kind: 'boolean' }
  | { kind: 'number'; form?: NumberForm; hints?: number[] }
  | { kind: 'string'; bytes?: boolean; hints?: string[] }
  | { kind: 'choice'; values: Value[] }
  | { kind: 'list'; form: ListForm; item: Shape }
  | { kind: 'tuple'; form: ListForm; items: Shape[] }
  | { kind: 'map'; form: MapForm; key: Shape; value: Shape }
  | { kind: 'record'; slots: Slot[] }
  | { kind: 'instance'; maker: Reference; slots: Slot[] }
  | { kind: 'function'; parameters: Shape[]; returns: Shape; async?: boolean }
  | { kind: 'union'; options: Shape[] };

/** A parameter, or a field of a record. The shape of a `rest` one is a list. */
export interface Slot {
  name: string;
  kind: Parameter['kind'];
  optional: boolean;
  shape: Shape;
}

/** Where a type is written, and so what its names mean. */
export interface Scope {
  /** Of the function and the class around the type: they may declare type parameters. */
  signatures: string[];
  /** Nothing for a name from outside the project, and for a type that is nested too deep in itself. */
  find(name: string): Declared | undefined;
  /** The name with its import spelt out: `datetime.date` for `dt.date`. */
  qualify(name: string): string;
}

export interface Declared {
  node: Declaration;
  text: string;
  scope: Scope;
  /** Nothing if a test cannot import it. */
  reach(): Reference | undefined;
  /** For a class: its instances, as its constructor makes them. */
  instances(): Shape;
}

/** A variable, then fields of it. `[]` stands for any element, and `this` for the receiver. */
export type Path = string[];

/** What a body gives away about a value that it handles. */
export type Clue = { at: Path } & (
  | { kind: 'is'; shape: Shape; evidence: 'checked' | 'used' | 'hinted' }
  /** It has a length or elements: a list or a string. */
  | { kind: 'sequence' }
  | { kind: 'compared'; value: Value }
  | { kind: 'alias'; of: Path }
  /** It is assigned to, or changed in place. */
  | { kind: 'changed' }
  | { kind: 'passed'; callee: Path; position: number | string }
  /** A method that none of the language's own types has. */
  | { kind: 'method'; name: string }
);

/** A call as it is written. Arguments that are no plain values have no `value`. */
export interface WrittenCall {
  /** The last name of the callee. */
  name: string;
  arguments: { name?: string; value?: Value }[];
}

export type Effect = 'network' | 'shell' | 'files' | 'process' | 'chance';

/** What the built-in generator needs to know of a language's types and literals. Nothing here runs code. */
export interface Values {
  readType(text: string, scope: Scope): Shape;
  /** Nothing if the expression is no plain value. */
  readValue(text: string): Value | undefined;
  readCalls(code: string): WrittenCall[];
  /** `text` is the whole file's. A destructured parameter is a variable named by its pattern. */
  readClues(symbol: CodeSymbol, text: string, scope: Scope): Clue[];
  /** What using this qualified name does beyond computing a value. */
  effectOf(name: string): Effect | undefined;

  write(value: Value): string;
  /** `subject` is the receiver of an instance method, else the reference to the symbol. */
  writeCall(symbol: CodeSymbol, subject: string, given: Argument[]): string;
  writeBinding(words: string[], expression: string): { name: string; statement: string };
  /** Runs a call for its effect. */
  writeStatement(expression: string, symbol: CodeSymbol): string;
  /** The module through which the test file of `source` reaches another file. */
  moduleOf(file: string, source: string, placement: Placement): string | undefined;

  /** Whether a compiler would refuse a test that passes a value of the wrong type. */
  checksTypes(placement: Placement): boolean;
  /** The fields of its receiver that a method touches and a test may read. */
  visibleFields(method: CodeSymbol, classText: string): string[];
  /** Whether an object, written down by its fields, shows one that `code` declares private. */
  showsPrivateState(literal: string, code: string): boolean;
  /** Whether this is how a call that returns nothing is written down. */
  isNothing(literal: string): boolean;
  /** Whether a result betrays an input outside the domain, unless `code` asks for such a result. */
  isNonsense(literal: string, code: string): boolean;
}

// The values and types that the built-in generator works with, and what it asks of a language about them.
import type { Import } from './cases.js';
import type { CodeSymbol, Declaration, Parameter } from './code-model.js';
import type { FakeForm, FakeSyntax } from './fakes.js';
import type { Failure } from './results.js';
import type { Placement } from './test-syntax.js';

/** An expression that names something, with the imports that bring it into a test. */
export interface Reference {
  imports: Import[];
  reference: string;
}

/** A class, or a function that gives its instances. */
export interface Maker extends Reference {
  factory?: 'plain' | 'async';
  /** It only puts its one argument into a type of a library, such as an array or a promise. */
  wraps?: true;
  /** It is no class, and `reference` is only a name for the fake. Its arguments are its fields and its answers. */
  fake?: FakeForm;
}

/** A value that the built-in generator can take apart and vary, in no particular language. */
export type Value =
  | { kind: 'nothing' }
  | { kind: 'boolean'; value: boolean }
  | { kind: 'number'; value: number; form?: NumberForm }
  | { kind: 'string'; value: string; bytes?: boolean }
  | { kind: 'list'; form: ListForm; items: Value[] }
  | { kind: 'map'; form: MapForm; entries: [Value, Value][] }
  /** `calls` prepare it before it is used. */
  | {
      kind: 'instance';
      maker: Maker;
      arguments: Argument[];
      calls?: { name: string; arguments: Argument[] }[];
    }
  | CallbackValue
  /** A path in a temporary folder. Without `content` nothing is there yet; a folder's is that of one file in it. */
  | ({ kind: 'file'; name: string; content?: string } & FileForm)
  /** Used whole: an enum member, a date. `label` is its name in a title. */
  | { kind: 'source'; text: string; imports: Import[]; label: string };

export interface CallbackValue {
  kind: 'function';
  parameters: string[];
  /** A text is an expression over the parameters that reads the same in every language. */
  body: string | Value;
  async?: boolean;
  /** In place of the body, it calls its last parameter with these. */
  passes?: Value[];
  /** In place of the body, it fails, keeps what it is given in a list, or ends the test's wait with that. */
  role?: 'throws' | 'records' | 'settles';
}

export interface FileForm {
  folder?: boolean;
  /** The language's path object, and not a string. */
  asPath?: boolean;
}

/** The least and the most that a number, or the length of a text, is declared to be. */
export type Bounds = [least: number, most: number];

export type NumberForm = 'integer' | 'float' | 'big';
export type ListForm = 'list' | 'tuple' | 'set' | 'iterator' | 'async-iterator';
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
  | { kind: 'number'; form?: NumberForm; hints?: number[]; within?: Bounds }
  | { kind: 'string'; bytes?: boolean; hints?: string[]; within?: Bounds }
  | ({ kind: 'file' } & FileForm)
  | { kind: 'choice'; values: Value[] }
  | { kind: 'list'; form: ListForm; item: Shape }
  | { kind: 'tuple'; form: ListForm; items: Shape[] }
  | { kind: 'map'; form: MapForm; key: Shape; value: Shape }
  | { kind: 'record'; slots: Slot[] }
  /** `methods` are those that change it. */
  | {
      kind: 'instance';
      maker: Maker;
      slots: Slot[];
      methods?: { name: string; slots: Slot[] }[];
      takesAnyField?: true;
    }
  | { kind: 'function'; parameters: Shape[]; returns: Shape; async?: boolean }
  | { kind: 'union'; options: Shape[] };

/** A parameter, or a field of a record. The shape of a `rest` one is a list. */
export interface Slot {
  name: string;
  kind: Parameter['kind'];
  optional: boolean;
  /** Nothing declares it, so although it is usually there, it may be missing. */
  guessed?: boolean;
  /** Its type is written down, and says what kinds of value it takes. */
  declared?: boolean;
  /** The code never looks at it. */
  unused?: boolean;
  shape: Shape;
}

/** Where a type is written, and so what its names mean. */
export interface TypeScope {
  /** Of the function and the class around the type: they may declare type parameters. */
  signatures: string[];
  /** Nothing for a name from outside the project, and for a type that is nested too deep in itself. */
  find(name: string): DeclaredType | undefined;
  /** The name with its import spelt out: `datetime.date` for `dt.date`. */
  qualify(name: string): string;
}

/** A type that the project declares. */
export interface DeclaredType {
  node: Declaration;
  text: string;
  scope: TypeScope;
  /** Nothing if a test cannot import it. */
  reach(): Reference | undefined;
  /** For a class: its instances, as its constructor makes them. */
  instances(): Shape;
}

/** A variable, then fields of it: `order.lines[0].price` is `order`, `lines`, `[]`, `price`. The receiver is `this`. */
export type AccessPath = string[];

/** The step from a function to what a call of it gives: `repo.find(id).name` is `repo`, `find`, `()`, `name`. */
export const answerStep = '()';

/** `checked` by a type test, `used` in a way that needs the type, or `hinted` by a use that other types allow too. */
export type UsageStrength = 'checked' | 'used' | 'hinted';

/** One use that a body makes of a value, and what it shows of the value's type. */
export type Usage = { at: AccessPath } & (
  | { kind: 'is'; shape: Shape; strength: UsageStrength }
  /** It has a length or elements: a list or a string. */
  | { kind: 'sequence' }
  | { kind: 'compared'; value: Value }
  | { kind: 'alias'; of: AccessPath }
  /** It is a field that the code reads, and nothing more is known. */
  | { kind: 'read' }
  /** It is assigned to, or changed in place. */
  | { kind: 'changed' }
  | { kind: 'passed'; callee: AccessPath; position: number | string }
  /** A method that none of the language's own types has. */
  | { kind: 'method'; name: string }
  | { kind: 'called'; isAwaited: boolean; isDropped: boolean }
  /** The code asks whether it is there. */
  | { kind: 'tested' }
);

/** A call as it is written. Arguments that are no plain values have no `value`. */
export interface WrittenCall {
  /** The last name of the callee. */
  name: string;
  arguments: { name?: string; value?: Value }[];
}

/** What code does beyond computing a value. */
export type Effect = 'network' | 'shell' | 'files' | 'process' | 'machine' | 'chance';

/** Statements that a value needs, and the expression for it after them. */
export interface Prepared extends Reference {
  setup: string[];
}

/**
 * What an error that nobody raised on purpose shows: a slip that no input can excuse, one that is likely so,
 * a missing value or case that the code did not expect, or a collection that it took to have items.
 */
export type Fault = 'slip' | 'likely-slip' | 'unhandled' | 'no-items';

/** What the built-in generator needs to know of a language. Nothing here runs code. */
export interface Values extends ValueReader, CallWriter, Semantics {
  fakes: FakeSyntax;
}

/** From source text to shapes and values. */
export interface ValueReader {
  readType(text: string, scope: TypeScope): Shape;
  /** Nothing if the expression is no plain value. */
  readValue(text: string): Value | undefined;
  readCalls(code: string): WrittenCall[];
  /** `text` is the whole file's. A destructured parameter is a variable named by its pattern. */
  readUsages(symbol: CodeSymbol, text: string, scope: TypeScope): Usage[];
  /** Shapes of the library's types, each with one that suits this code better. */
  adaptShapes(code: string): [usual: Shape, adapted: Shape][];
  /** Also the calls, and the uses of what they give. What the symbol returns is an alias named `return`. */
  readUsagesThroughCalls(symbol: CodeSymbol, text: string, scope: TypeScope): Usage[];
}

/** From values to the source text of a call, and of what prepares it and looks at its result. */
export interface CallWriter {
  write(value: Value): string;
  /** `subject` is the receiver of an instance method, else the reference to the symbol. */
  writeCall(symbol: CodeSymbol, subject: string, given: Argument[]): string;
  /** A name that a test may give a variable. */
  writeName(words: string[]): string;
  writeBinding(name: string, expression: string): string;
  /** Runs a call for its effect. */
  writeStatement(expression: string, symbol: CodeSymbol): string;
  /** It begins with the temporary folder, which `fromCase` knows and cleans up. `view` shows what is there later. */
  writeFile(file: Value & { kind: 'file' }, variable: string): Prepared & { view: Reference };
  /** The callback that keeps its arguments in the list `variable`: those that it names, else all. */
  writeRecorder(callback: CallbackValue, variable: string, placement: Placement): Prepared;
  /** An async iterator over the list that `items` writes. */
  writeStream(items: string, variable: string): Prepared;
  /** What passes for a value of any type, where the code does not look at it. */
  standIn(placement: Placement): Value;
  /** A body that does nothing, in place of the symbol's. */
  writeEmptyBody(symbol: CodeSymbol): string;
  /** Where code may call back after it has returned: the callback, and the expression that waits for it. */
  settling?: { callback: string; wait(call: string): string };
  /** Ways to look at a part of a value of this `type`, the most telling first. `unordered` ones survive a shuffle. */
  writeOutlines(expression: string, type: string, unordered: boolean): string[];
  /** True if the value is of this `type`, as a worker names it. */
  writeTypeTest(expression: string, type: string): string;
  /** The module through which the test file of `source` reaches another file. */
  writeModule(file: string, source: string, placement: Placement): string | undefined;
}

/** What the language's names, errors and results mean. */
export interface Semantics {
  /** What using this qualified name does beyond computing a value. */
  findEffect(name: string): Effect | undefined;
  fileAccess: FileAccess;
  /** Matches the dotted names of what the whole process shares, such as its environment. */
  ambient: RegExp;
  /** Matches a condition that asks what type a value has, or whether there is one. */
  typeGuard: RegExp;
  /** Whether a compiler would refuse a test that passes a value of the wrong type. */
  checksTypes(placement: Placement): boolean;
  /** "Not a number" and infinity, as far as this code looks out for them. */
  specialNumbers(code: string): number[];
  classifyFailure(failure: Failure): Fault[];
  /** The fields of its receiver that a method touches and a test may read. */
  visibleFields(method: CodeSymbol, classText: string): string[];
  /** Whether an object, written down by its fields, shows one that `code` declares private. */
  showsPrivateState(literal: string, code: string): boolean;
  /** Whether this is how a call that returns nothing is written down. */
  isNothing(literal: string): boolean;
  /** Whether a result betrays an input outside the domain, unless `code` asks for such a result. */
  isNonsense(literal: string, code: string): boolean;
}

/** How code shows that it can change what is on disk, and how it hides which code it runs. */
export interface FileAccess {
  /** Matches the qualified names that write, delete, move or open a database, and a bare module that has such. */
  changingName: RegExp;
  /** Each matches code that does so through a value of unknown class, such as `path.unlink()`. */
  changingCode: RegExp[];
  /** Matches code that uses the file system through such a value, if only to read. */
  usingCode: RegExp;
  /** Matches the dotted names of the functions that make a path of their first argument. */
  pathMaker: RegExp;
  /** Each matches a call of a function that is picked at run time. */
  computedCalls: RegExp[];
  /** Matches the line that opens a block which runs only when the file is the program. */
  mainGuard: RegExp;
}

/** These values and all that they hold, at any depth. */
export function flattenValues(values: (Value | undefined)[], found: Value[] = []): Value[] {
  for (const value of values) {
    if (!value) continue;
    found.push(value);
    if (value.kind === 'list') flattenValues(value.items, found);
    if (value.kind === 'map') for (const entry of value.entries) flattenValues(entry, found);
    if (value.kind === 'function' && typeof value.body !== 'string') flattenValues([value.body], found);
    if (value.kind === 'instance') {
      const given = [value, ...(value.calls ?? [])].flatMap((call) => call.arguments);
      flattenValues(
        given.map((argument) => argument.value),
        found,
      );
    }
  }
  return found;
}

/** An iterator gives its items only once, and a test cannot look at it afterwards. */
export const isLazy = (form: ListForm): boolean => form === 'iterator' || form === 'async-iterator';

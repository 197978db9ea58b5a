// What a test puts in place of the world around a symbol: its collaborators, HTTP, the clock and chance.
import type { Import } from './cases.js';
import type { SymbolId } from './code-model.js';
import type { Dialect } from './test-syntax.js';

/** An object that has only the members which the code uses. Its methods are mocks, which record their calls. */
export interface FakeForm {
  /** By name. Every other member is a field. */
  methods: Record<string, FakeMethod>;
  /** The fields that the code assigns to. */
  changed: string[];
  /** What it is asked is no part of the behaviour, as with a logger. */
  isIgnored?: boolean;
  /** The project's class or interface that it stands for. */
  replaces?: SymbolId;
  /** How a test names that class, if it declares all of `methods`. */
  spec?: { imports: Import[]; reference: string };
}

export interface FakeMethod {
  async: boolean;
  /** The code calls it for its effect, and drops the answer. */
  isCommand: boolean;
  /** It answers with the fake itself, as the methods of a query builder do. */
  chains: boolean;
}

/** A fake whose answers and fields are source text by now. A field that is a fake too is written within it. */
export interface WrittenFake {
  form: FakeForm;
  members: { name: string; value?: string | WrittenFake }[];
}

/** The layer of an HTTP library below which a request would leave the process. */
export interface Transport {
  library: 'fetch' | 'axios' | 'requests' | 'httpx' | 'async httpx';
  /** For axios: the instance that sends. */
  client?: { imports: Import[]; reference: string };
  /** The code reads the request off the response. */
  readsRequest?: boolean;
}

/** The last slot of a symbol that sends requests holds the status and the body that they get. No parameter has this name. */
export const replySlot = 'the reply';

export interface Statements {
  imports: Import[];
  setup: string[];
}

/** An expression that a test can check after the call, with the statements that lead up to it. */
export interface Look extends Statements {
  expression: string;
  /** If it gives a mock's calls: whether each counts, or only what they ask, as with a method that only reads. */
  counts?: 'each' | 'distinct';
}

/** An argument of a recorded call, as source text. */
export interface WrittenArgument {
  name?: string;
  text: string;
}

/** Ways to look at what one mock was asked. */
export interface MockLooks {
  calls: string;
  count: string;
  /** The first arguments of its first call. */
  arguments: string[];
}

/** What is the same for every input of a symbol, and is put back after the call. */
export interface Surroundings {
  transport?: Transport;
  pins: Pin[];
}

/** A use of something that gives another value each time. */
export interface VolatileUse {
  /** With its import spelt out: `datetime.datetime.now`. */
  name: string;
  /** As the code spells it. */
  path: string[];
  /** The module that the code is in, as a test names it. */
  module?: string;
  /** The code around it. */
  code: string;
}

export interface Pin extends Statements {
  kind: 'clock' | 'chance' | 'id';
  /** The `VolatileUse` that it was written for. */
  name?: string;
  /** It holds for every way to read the clock, and not only for that use. */
  isGlobal?: boolean;
}

/** A member as a class, an interface or a protocol declares it. */
export interface DeclaredMember {
  name: string;
  async: boolean;
  /** Of a field, or of what a method gives once it is awaited. */
  type?: string;
}

/** How a language reads and writes fakes. Nothing here runs code. */
export interface FakeSyntax {
  /** `text` is one declaration. Its `bases` keep their type arguments. */
  readMembers(text: string): { members: DeclaredMember[]; bases: string[] };
  /** A fake that needs no variable, as an expression. Nothing if it needs one. */
  writeInline(fake: WrittenFake): { imports: Import[]; reference: string } | undefined;
  writeFake(fake: WrittenFake, variable: string, dialect: Dialect): Statements;
  /** The expression for a fake as an argument, which a type checker must take for the real thing. */
  writeArgument(expression: string, dialect: Dialect): string;
  writeMember(owner: string, name: string): string;
  lookAtMock(mock: string, method: FakeMethod, dialect: Dialect): MockLooks;
  /** Takes apart the literal of `MockLooks.calls`. Nothing if it is no list of calls. */
  readCalls(literal: string): WrittenArgument[][] | undefined;
  /** The library that this qualified name belongs to, if its requests can be faked. */
  findTransport(name: string): Transport['library'] | undefined;
  writeTransport(transport: Transport, reply: { status: number; body: string }, dialect: Dialect): Statements;
  /** All requests as one value, for a library that has that. It reads better in a test than the parts do. */
  lookAtWholeRequests?(transport: Transport, dialect: Dialect): Look | undefined;
  /** For each part of the request, such as its body, the ways to look at it. The first that works is taken. */
  lookAtRequest(transport: Transport, dialect: Dialect): Look[][];
  /** The variables that a transport and pins may take. */
  variables: string[];
  /** Nothing if this use needs no pin, or has none. */
  writePin(use: VolatileUse, moment: Date, dialect: Dialect): Pin | undefined;
}

/** The start of a pin that gives a value of the real type: `vi.spyOn(Math` or `mock.patch("time.time"`. */
const plainPin =
  /\b(?:(?:vi|jest)\.spyOn|mock\.method)\(\s*(?:Math|crypto|nodeCrypto)\b|\bmock\.patch\(\s*["'](?:time|uuid|random|django\.utils\.timezone)\./g;

/** Whether this test gives the code something that has less than the real thing, and on which it may therefore crash. */
export function hasPartialFake(code: string): boolean {
  return makesFake.test(code.replace(plainPin, ''));
}

/** Matches code that makes a mock or sets one in place, in any language. */
export const makesFake =
  /\b(?:(?:vi|jest|mock)\.(?:fn|spyOn|method)|sinon\.stub|mock\.(?:\w*Mock|patch))\(| as never[,)]/;

// Turns a structured call into source: for an interpreter to run, and for the test that holds the same call.

import type { Call, Case, Import } from '../../contracts/cases.js';
import { replySlot, type Statements } from '../../contracts/fakes.js';
import type { Placement } from '../../contracts/test-syntax.js';
import {
  type Argument,
  flattenValues,
  type Prepared,
  type Reference,
  type Value,
  type Values,
} from '../../contracts/values.js';
import type {
  CallState,
  CallView,
  InvocationStep,
  Observation,
  SymbolCall,
  SymbolInvocation,
} from '../../contracts/worker.js';
import { splitWords } from '../../graph/words.js';
import { FakesWriter, isFake, type WrittenMock } from './write-fakes.js';

export interface CallSyntax {
  values: Values;
  placement: Placement;
}

interface WrittenInvocation {
  call: Call;
  /** The variable that holds the receiver. */
  receiver?: string;
  /** The variable that holds the argument that was asked for. */
  argument?: string;
  /** What shows each file and each recording callback after the call. */
  scaffolds: Reference[];
  /** The methods of its fakes, and their fields that the code assigns to. */
  mocks: WrittenMock[];
  fields: string[];
}

export function writeCall(
  syntax: CallSyntax,
  { invocation, view, expected }: SymbolCall,
): Call & Partial<Case> {
  const call = view ? writeView(syntax, invocation, view) : writeInvocation(syntax, invocation).call;
  if (!expected) return call;
  if (expected.kind === 'observed') return expectObservation(call, expected.observation);
  if (expected.kind === 'raises') return { ...call, expected };
  return { ...call, expected: { kind: 'equals', value: syntax.values.write(expected.value) } };
}

export function writeCase(
  syntax: CallSyntax,
  call: SymbolCall & Required<Pick<SymbolCall, 'expected'>>,
): Case {
  const first = writeCall(syntax, call) as Case;
  if (!call.also?.length) return first;
  const later = call.also.map((one) => ({ view: one.view, written: writeCall(syntax, one) as Case }));
  return {
    ...first,
    imports: distinctImports(
      [first, ...later.map(({ written }) => written)].flatMap(({ imports }) => imports),
    ),
    also: later.map(({ view, written: { expression, expected } }) => ({
      setup: view?.kind === 'afterwards' ? view.look.setup : [],
      expression,
      expected,
    })),
  };
}

export function writeInvocation(syntax: CallSyntax, invocation: SymbolInvocation): WrittenInvocation {
  return new InvocationWriter(syntax, invocation).write();
}

/** The case that expects of a call what it was seen to do. */
export function expectObservation({ imports, setup }: Call, observation: Observation): Case {
  const added = observation.imports.filter(({ local }) => !imports.some((known) => known.local === local));
  const { expression, expected } = observation;
  return { imports: [...imports, ...added], setup, expression, expected };
}

function writeView(syntax: CallSyntax, invocation: SymbolInvocation, view: CallView): Call {
  const { values } = syntax;
  const { symbol } = invocation.call;
  if (view.kind === 'state') {
    const { call, state } = writeState(syntax, invocation, view.of);
    const before = extend(call, state.imports, state.reference);
    if (view.when === 'before') return before;
    const statement = call.expression.startsWith('await ')
      ? values.writeStatement(call.expression.slice('await '.length), { ...symbol, async: true })
      : values.writeStatement(call.expression, symbol);
    return { ...before, setup: [...call.setup, statement] };
  }
  const { call, receiver } = writeInvocation(syntax, invocation);
  if (view.kind === 'afterwards') return writeAfterwards(values, call, symbol, view);
  if (view.kind === 'outline') {
    const needsAwait = symbol.async && !call.expression.startsWith('await ');
    const whole = view.whole?.expression ?? awaitIf(needsAwait, call.expression);
    const outline = values.writeOutlines(whole, view.type, view.unordered)[view.index] ?? whole;
    return extend(call, view.whole?.imports ?? [], outline);
  }
  const result = asSource(awaitIf(symbol.async, call.expression));
  const given = view.to.arguments.map((argument, at) =>
    at === 0 ? { ...argument, value: result } : argument,
  );
  const outer = values.writeCall(view.to.symbol, receiver ?? view.reach.reference, given);
  return extend(call, view.reach.imports, awaitIf(view.to.symbol.async, outer));
}

function writeAfterwards(
  values: Values,
  call: Call,
  symbol: InvocationStep['symbol'],
  { look, isAwaited, whole }: CallView & { kind: 'afterwards' },
): Call {
  const seen = whole?.expression.replace(/^repr\((.*)\)$/s, '$1') ?? '';
  // A generator runs only when it is collected, as it was to be seen.
  const isCollected = symbol.generator && seen !== '';
  const async = symbol.async || isAwaited || seen.includes('await ');
  const statement = isCollected
    ? values.writeStatement(seen, { ...symbol, async: false })
    : values.writeStatement(call.expression.replace(/^await /, ''), { ...symbol, async });
  const imports = [...(isCollected ? (whole?.imports ?? []) : []), ...look.imports];
  return { ...extend(call, imports, look.expression), setup: [...call.setup, statement, ...look.setup] };
}

function writeState(
  syntax: CallSyntax,
  invocation: SymbolInvocation,
  state: CallState,
): { call: Call; state: Reference } {
  if (state.kind === 'argument') {
    const { call, argument = '' } = new InvocationWriter(syntax, invocation).write(state.position);
    return { call, state: { imports: [], reference: argument } };
  }
  const { call, receiver = '', scaffolds } = writeInvocation(syntax, invocation);
  const show = (reference: string) => ({ call, state: { imports: [], reference } });
  switch (state.kind) {
    case 'receiver':
      return show(receiver);
    case 'field':
      return show(`${receiver}.${state.name}`);
    case 'method':
      return show(syntax.values.writeCall(state.symbol, receiver, []));
    case 'scaffold':
      return { call, state: scaffolds[state.index] as Reference };
    case 'recorded':
      return show(syntax.values.writeName(['calls']));
  }
}

function extend(call: Call, imports: Import[], expression: string): Call {
  return { imports: distinctImports([...call.imports, ...imports]), setup: call.setup, expression };
}

function awaitIf(isAsync: boolean | undefined, expression: string): string {
  return isAsync ? `await ${expression}` : expression;
}

class InvocationWriter {
  private readonly values: Values;
  private readonly imports: Import[];
  private readonly setup: string[] = [];
  private readonly names: string[] = [];
  private readonly scaffolds: Reference[] = [];
  private readonly fakes: FakesWriter;
  private needsSetup = false;
  private waits = false;

  constructor(
    private readonly syntax: CallSyntax,
    private readonly invocation: SymbolInvocation,
  ) {
    const { reach, receiver, call, after } = invocation;
    this.values = syntax.values;
    this.imports = [...reach.imports];
    this.fakes = new FakesWriter(syntax.values, syntax.placement, {
      add: (statements) => this.add(statements),
      takeName: (wanted) => this.takeName(wanted),
      hoist: (value) => this.hoist(value),
    });
    const steps = receiver ? [receiver.built, ...receiver.prepared, call, ...after] : [call, ...after];
    const given: (Value | undefined)[] = [];
    for (const step of steps) for (const { value } of step.arguments) given.push(value);
    for (const value of flattenValues(given)) {
      if (value.kind === 'instance') this.imports.push(...value.maker.imports);
      if (value.kind === 'source') this.imports.push(...value.imports);
      if (takesStatements(value)) this.needsSetup = true;
    }
  }

  /** `kept` is the position of an argument to keep in a variable, so that a test can look at it afterwards. */
  write(kept?: number): WrittenInvocation {
    const { reach, call, after, surroundings } = this.invocation;
    if (surroundings) {
      this.names.push(...this.values.fakes.variables);
      this.fakes.writeSurroundings(
        surroundings,
        call.arguments.find(({ name }) => name === replySlot)?.value,
      );
    }
    const receiver = this.writeReceiver();
    let argument: string | undefined;
    const given = call.arguments
      .filter(({ name }) => name !== replySlot)
      .map((one, at) => {
        if (at !== kept || !one.value) return one;
        argument = this.bind(one.name, this.values.write(this.hoist(one.value)));
        return { ...one, value: asSource(argument) };
      });
    let expression = this.writeStep({ symbol: call.symbol, arguments: given }, receiver ?? reach.reference);
    for (const step of after) expression = this.writeStep(step, expression);
    if (this.waits && this.values.settling) expression = this.values.settling.wait(expression);
    return {
      call: { imports: distinctImports(this.imports), setup: this.setup, expression },
      receiver,
      argument,
      scaffolds: this.scaffolds,
      mocks: this.fakes.mocks,
      fields: this.fakes.fields,
    };
  }

  private writeReceiver(): string | undefined {
    const { reach, receiver } = this.invocation;
    if (!receiver) return undefined;
    const built = this.writeStep(receiver.built, reach.reference);
    const variable = this.bind(receiver.className, awaitIf(receiver.built.symbol.async, built));
    for (const step of receiver.prepared)
      this.setup.push(this.values.writeStatement(this.writeStep(step, variable), step.symbol));
    return variable;
  }

  private writeStep(step: InvocationStep, callee: string): string {
    return this.values.writeCall(step.symbol, callee, this.hoistAll(step.arguments));
  }

  private hoistAll(given: Argument[]): Argument[] {
    if (!this.needsSetup) return given;
    return given.map((one) => ({ ...one, value: one.value && this.hoist(one.value) }));
  }

  /** The value with a variable in place of each part that takes statements to make. */
  private hoist(value: Value): Value {
    const { values } = this;
    switch (value.kind) {
      case 'list': {
        const list = { ...value, items: value.items.map((item) => this.hoist(item)) };
        if (list.form !== 'async-iterator') return list;
        const stream = values.writeStream(values.write({ ...list, form: 'list' }), this.takeName('stream'));
        this.setup.push(...stream.setup);
        return asSource(stream.reference);
      }
      case 'map':
        return { ...value, entries: value.entries.map(([key, item]) => [key, this.hoist(item)]) };
      case 'instance':
        return value.maker.fake ? asSource(this.fakes.write(value)) : this.hoistInstance(value);
      case 'file': {
        const file = values.writeFile(value, this.takeName(value.folder ? 'directory' : 'file'));
        const [createFolder = '', ...setup] = file.setup;
        if (this.setup[0] !== createFolder) this.setup.unshift(createFolder);
        return this.addScaffold({ ...file, setup }, file.view);
      }
      case 'function': {
        this.waits ||= value.role === 'settles';
        if (value.role === 'settles' && values.settling) return asSource(values.settling.callback);
        if (value.role !== 'records') return value;
        const calls = this.takeName('calls');
        const recorder = values.writeRecorder(value, calls, this.syntax.placement);
        return this.addScaffold(recorder, { imports: [], reference: calls });
      }
      default:
        return value;
    }
  }

  private hoistInstance(value: Value & { kind: 'instance' }): Value {
    const { values } = this;
    const bare = { ...value, arguments: this.hoistAll(value.arguments), calls: undefined };
    if (!value.calls?.length) return bare;
    const variable = this.bind(value.maker.reference.split('.')[0] ?? '', values.write(bare));
    for (const { name, arguments: given } of value.calls) {
      const method = { ...this.invocation.call.symbol, ...plainMethod, ownName: name };
      const code = values.writeCall(method, variable, this.hoistAll(given));
      this.setup.push(values.writeStatement(code, method));
    }
    return asSource(variable);
  }

  private add({ imports, setup }: Statements): void {
    this.imports.push(...imports);
    this.setup.push(...setup);
  }

  private addScaffold({ reference, ...statements }: Prepared, view: Reference): Value {
    this.add(statements);
    this.scaffolds.push(view);
    return asSource(reference);
  }

  private bind(name: string, expression: string): string {
    const variable = this.takeName(name);
    this.setup.push(this.values.writeBinding(variable, expression));
    return variable;
  }

  /** `cart`, else `myCart` if that is an import and `otherCart` if it is a variable, then with a number. */
  private takeName(wanted: string): string {
    const words = [...splitWords(wanted)];
    let name = this.values.writeName(words);
    const prefix = this.names.includes(name) ? 'other' : 'my';
    for (
      let count = 1;
      this.names.includes(name) || this.imports.some(({ local }) => local === name);
      count++
    )
      name = this.values.writeName(count > 1 ? [prefix, ...words, String(count)] : [prefix, ...words]);
    this.names.push(name);
    return name;
  }
}

const plainMethod = { kind: 'method', role: 'instance', async: false, returns: '' } as const;

function takesStatements(value: Value): boolean {
  if (value.kind === 'function') return value.role !== undefined;
  if (value.kind === 'list') return value.form === 'async-iterator';
  if (isFake(value)) return true;
  return value.kind === 'file' || (value.kind === 'instance' && value.calls !== undefined);
}

function distinctImports(imports: Import[]): Import[] {
  if (imports.length < 2) return imports;
  return [...new Map(imports.map((one) => [`${one.module} ${one.name} ${one.local}`, one])).values()];
}

function asSource(text: string): Value {
  return { kind: 'source', text, imports: [], label: text };
}

import type { Call, Import } from '../../../contracts/cases.js';
import type { Argument, Prepared, Reference, Value } from '../../../contracts/values.js';
import { wordsOf } from '../../../graph/words.js';
import type { Context } from '../context.js';
import { type Input, type Plan, type Step, stepsOf, valuesOf } from './input.js';
import { argumentsOf } from './rows.js';

export interface WrittenInput {
  call: Call;
  /** The variable that holds the receiver. */
  receiver?: string;
  /** What shows a file, a recording callback or the named argument after the call. */
  views: Reference[];
}

/** `named` is the position of an argument to keep in a variable, so that a test can look at it afterwards. */
export function writeInput(context: Context, plan: Plan, input: Input, named?: number): WrittenInput {
  return new Writer(context, plan, input).write(named);
}

export function distinctImports(imports: Import[]): Import[] {
  return imports.length < 2
    ? imports
    : [...new Map(imports.map((one) => [`${one.module} ${one.name} ${one.local}`, one])).values()];
}

class Writer {
  private readonly imports: Import[];
  private readonly setup: string[] = [];
  private readonly names = new Set<string>();
  private readonly views: Reference[] = [];
  private readonly needsSetup: boolean;
  private waits = false;

  constructor(
    private readonly context: Context,
    private readonly plan: Plan,
    private readonly input: Input,
  ) {
    const held = valuesOf(input);
    const needed = held.flatMap((value) =>
      value.kind === 'instance' ? value.maker.imports : value.kind === 'source' ? value.imports : [],
    );
    this.imports = [...(input.before[0]?.reach ?? plan.reach).imports, ...needed];
    this.needsSetup = held.some(
      (value) =>
        value.kind === 'file' ||
        (value.kind === 'function' && value.role) ||
        (value.kind === 'instance' && value.calls),
    );
  }

  write(named?: number): WrittenInput {
    const {
      context: { values },
      plan,
      input,
    } = this;
    const [construction, ...preparations] = input.before;
    const built = construction && this.writeStep(construction, (construction.reach ?? plan.reach).reference);
    const receiver =
      built && this.bind(plan.owner?.ownName ?? '', construction.symbol.async ? `await ${built}` : built);
    const subject = receiver ?? plan.reach.reference;
    for (const step of preparations)
      this.setup.push(values.writeStatement(this.writeStep(step, subject), step.symbol));
    const argument = named === undefined ? undefined : input.call.row[named];
    const row = [...input.call.row];
    if (named !== undefined && argument) {
      const variable = this.bind(input.call.slots[named]?.name ?? '', values.write(this.hoisted(argument)));
      row[named] = sourceOf(variable);
      this.views.unshift({ imports: [], reference: variable });
    }
    const steps = stepsOf({ ...input, before: [], call: { ...input.call, row } });
    const called = steps.reduce((callee, step) => this.writeStep(step, callee), subject);
    const expression = this.waits ? (values.settling?.wait(called) ?? called) : called;
    return {
      call: { imports: distinctImports(this.imports), setup: this.setup, expression },
      receiver,
      views: this.views,
    };
  }

  private writeStep({ symbol, slots, row }: Step, subject: string): string {
    return this.context.values.writeCall(symbol, subject, this.hoistedAll(argumentsOf(slots, row)));
  }

  private hoistedAll(given: Argument[]): Argument[] {
    return this.needsSetup
      ? given.map((one) => ({ ...one, value: one.value && this.hoisted(one.value) }))
      : given;
  }

  /** The value with a variable in place of each part that takes statements to make. */
  private hoisted(value: Value): Value {
    const { values, target } = this.context;
    switch (value.kind) {
      case 'list':
        return { ...value, items: value.items.map((item) => this.hoisted(item)) };
      case 'map':
        return { ...value, entries: value.entries.map(([key, item]) => [key, this.hoisted(item)]) };
      case 'instance':
        return this.hoistedInstance(value);
      case 'file': {
        const written = values.writeFile(value, this.freeName(value.folder ? 'directory' : 'file'));
        const [create = '', ...setup] = written.setup;
        if (this.setup[0] !== create) this.setup.unshift(create);
        return this.use({ ...written, setup }, written.view);
      }
      case 'function': {
        this.waits ||= value.role === 'settles';
        if (value.role === 'settles' && values.settling) return sourceOf(values.settling.callback);
        if (value.role !== 'records') return value;
        const calls = this.freeName('calls');
        return this.use(values.writeRecorder(value, calls, target.placement), {
          imports: [],
          reference: calls,
        });
      }
      default:
        return value;
    }
  }

  private hoistedInstance(value: Value & { kind: 'instance' }): Value {
    const { values } = this.context;
    const bare = { ...value, arguments: this.hoistedAll(value.arguments), calls: undefined };
    if (!value.calls?.length) return bare;
    const variable = this.bind(value.maker.reference.split('.')[0] ?? '', values.write(bare));
    for (const { name, arguments: given } of value.calls) {
      const method = {
        ...this.plan.subject.symbol,
        kind: 'method',
        role: 'instance',
        ownName: name,
        async: false,
        returns: '',
      } as const;
      const hoisted = this.hoistedAll(given);
      const assigned = name.endsWith(' =') && hoisted[0]?.value;
      const code = assigned
        ? `${variable}.${name} ${values.write(assigned)}`
        : values.writeCall(method, variable, hoisted);
      this.setup.push(values.writeStatement(code, method));
    }
    return sourceOf(variable);
  }

  private use({ imports, setup, reference }: Prepared, view: Reference): Value {
    this.imports.push(...imports);
    this.setup.push(...setup);
    this.views.push(view);
    return sourceOf(reference);
  }

  private bind(name: string, expression: string): string {
    const variable = this.freeName(name);
    this.setup.push(this.context.values.writeBinding(variable, expression));
    return variable;
  }

  private freeName(wanted: string): string {
    const words = [...wordsOf(wanted)];
    const spelt = (parts: string[]) => this.context.values.writeName(parts);
    const isFree = (name: string) =>
      !this.names.has(name) && !this.imports.some(({ local }) => local === name);
    let name = spelt(words);
    for (let count = 1; !isFree(name); count++)
      name = spelt([
        this.names.has(spelt(words)) ? 'other' : 'my',
        ...words,
        ...(count > 1 ? [String(count)] : []),
      ]);
    this.names.add(name);
    return name;
  }
}

export const sourceOf = (text: string): Value => ({ kind: 'source', text, imports: [], label: text });
